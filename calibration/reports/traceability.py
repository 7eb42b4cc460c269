"""A calibration's chain of masters, down to the outside certificates."""

from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from calibration.entry.masters import certificate_number
from calibration.models import Calibration, MasterUse
from inventory.choices import VERDICTS
from inventory.timeline.loading import Timeline, timeline_of


class Link(NamedTuple):
    # From 1, for a master that the calibration itself used.
    depth: int
    use: MasterUse
    # The master's own calibration that was in force, if it has a record.
    record: Calibration | None
    text: str


def record_words(record: Calibration) -> str:
    parts = [str(VERDICTS[record.verdict]), record.performer]
    if number := certificate_number(record.pk):
        parts.append(_("certificate {number}").format(number=number))
    return ", ".join(filter(None, parts))


class Chains:
    def __init__(self) -> None:
        self._timelines: dict[int, Timeline] = {}

    def _in_force(self, use: MasterUse, user: Calibration) -> Calibration | None:
        if use.master_id not in self._timelines:
            self._timelines[use.master_id] = timeline_of(use.master)
        timeline = self._timelines[use.master_id]
        then = timeline.standing(user.date, user.placed_at)
        last = then.calibration if then.calibration and then.calibration.day == then.calibrated else None
        key = next((record.id for record in timeline.records if last and record.placed_at == last.at), None)
        return Calibration.objects.get(pk=key) if key else None

    def of(self, record: Calibration, depth: int = 1, seen: set[int] | None = None) -> Iterator[Link]:
        """Each record's own masters are listed once."""
        seen = {record.pk} if seen is None else seen
        for use in record.masters.select_related("master").order_by("id"):
            own = self._in_force(use, record)
            if own is None:
                yield Link(
                    depth, use, None, _("No record of its calibration is on file. The chain ends here.")
                )
                continue
            text = _("Calibrated on {date}: {words}.").format(date=own.date, words=record_words(own))
            if not own.outside_lab and not own.masters.exists():
                text += " " + _("That record names no master and no outside lab. The chain ends here.")
            yield Link(depth, use, own, text)
            if own.pk not in seen:
                seen.add(own.pk)
                yield from self.of(own, depth + 1, seen)

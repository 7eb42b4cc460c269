"""The whole register over a period: what was not usable, and what was calibrated in time."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from gauges import looking_back
from gauges.looking_back import Spell
from gauges.refusal import Refusal
from inventory import values
from inventory.database import bulk
from inventory.models import Gauge, Movement
from inventory.register import lookup
from inventory.timeline.loading import Timeline, timelines_of


def _timelines(since: date, until: date) -> Iterator[Timeline]:
    values.read_all({"since": values.day, "until": values.day}, {"since": since, "until": until})
    if until < since:
        raise Refusal(_("The period ends before it begins."), "until")
    for batch in bulk.batches(lookup.gauges().order_by("sort_key", "id").iterator(500), 500):
        yield from timelines_of(batch)


class Unusable(NamedTuple):
    gauge: Gauge
    spell: Spell
    # Those of the period during which the spell applied.
    issues: list[Movement]


def _was_out_within(movement: Movement, since: date, until: date) -> bool:
    back = movement.returned_at and timezone.localdate(movement.returned_at)
    return timezone.localdate(movement.issued_at) <= until and (not back or back >= since)


def unusable(since: date, until: date) -> Iterator[Unusable]:
    for timeline in _timelines(since, until):
        for spell in looking_back.unusable_spells(timeline.facts(), timeline.today):
            if spell.start <= until and (spell.end or timeline.today) >= since:
                issues = [
                    m
                    for m in timeline.movements
                    if m.issued_at in spell.issues and _was_out_within(m, since, until)
                ]
                yield Unusable(timeline.gauge, spell, issues)


class FellDue(NamedTuple):
    gauge: Gauge
    due: date
    done: date | None


@dataclass
class Punctuality:
    met: list[FellDue] = field(default_factory=list)
    late: list[FellDue] = field(default_factory=list)

    @property
    def on_time(self) -> int:
        return len(self.met)

    @property
    def due(self) -> int:
        return len(self.met) + len(self.late)


def punctuality(since: date, until: date) -> Punctuality:
    """Of the calibrations whose due date lies in the period. One that is open counts once that has passed."""
    found = Punctuality()
    for timeline in _timelines(since, until):
        for deadline in looking_back.deadlines(timeline.facts(), timeline.today):
            if since <= deadline.due <= until:
                (found.met if deadline.was_met else found.late).append(FellDue(timeline.gauge, *deadline))
    for rows in (found.met, found.late):
        rows.sort(key=lambda row: row.due)
    return found

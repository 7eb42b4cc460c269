"""The whole register over a period: what was not usable, and what was calibrated in time."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from gauges import looking_back
from gauges.looking_back import Deadline, Spell
from gauges.refusal import Refusal
from inventory import values
from inventory.database import bulk
from inventory.models import Gauge, Movement
from inventory.timeline.loading import Timeline, timelines_of

_BATCH = 500


def _gauges() -> QuerySet[Gauge]:
    """With only the columns that a report shows."""
    return Gauge.objects.only("number", "designation", "description", "status", "due")


def _timelines(since: date, until: date) -> Iterator[Timeline]:
    values.read_all({"since": values.day, "until": values.day}, {"since": since, "until": until})
    if until < since:
        raise Refusal(_("The period ends before it begins."), "until")
    for batch in bulk.batches(_gauges().order_by("sort_key", "id").iterator(_BATCH), _BATCH):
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


class DueDates:
    """In order of date. Only the gauges' ids are kept, since a year lists nearly the whole register."""

    def __init__(self) -> None:
        self._by_day: dict[date, list[tuple[int, date | None]]] = defaultdict(list)

    def add(self, gauge: Gauge, deadline: Deadline) -> None:
        self._by_day[deadline.due].append((gauge.pk, deadline.done))

    def __len__(self) -> int:
        return sum(map(len, self._by_day.values()))

    def __iter__(self) -> Iterator[FellDue]:
        rows = ((key, due, done) for due in sorted(self._by_day) for key, done in self._by_day[due])
        for batch in bulk.batches(rows, _BATCH):
            gauges = _gauges().in_bulk({key for key, _due, _done in batch})
            yield from (FellDue(gauges[key], due, done) for key, due, done in batch)


@dataclass
class Punctuality:
    met: DueDates = field(default_factory=DueDates)
    late: DueDates = field(default_factory=DueDates)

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
                (found.met if deadline.was_met else found.late).add(timeline.gauge, deadline)
    return found

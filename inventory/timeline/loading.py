"""All the facts of a gauge, gathered from its events, movements and calibrations."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Any, NamedTuple, Self

from django.db.models import F, Q
from django.utils import timezone

from gauges.doubt import Doubt
from gauges.standing import Standing, standing_on
from gauges.timeline import CALIBRATIONS, Fact, What, in_order
from inventory.database import bulk
from inventory.models import Event, EventWithdrawal, Gauge, Movement
from inventory.timeline.lab import the_lab


class OnFile(NamedTuple):
    """A calibration's record, whether or not it counts."""

    day: date
    at: datetime
    # As found or as left.
    failing: bool
    withdrawn: bool


@dataclass(eq=False)
class Timeline:
    """What `add` and `withdraw` do stays in memory until the writer saves it."""

    gauge: Gauge
    today: date
    # The withdrawn ones too, in order of entry.
    events: list[Event] = field(default_factory=list)
    movements: list[Movement] = field(default_factory=list)
    withdrawals: list[EventWithdrawal] = field(default_factory=list)
    # Saved movements that have been given their return.
    returned: list[Movement] = field(default_factory=list)
    # The lab fills these in: the calibrations that count,
    # its own brief of each, and by id, more on each and its doubts.
    calibrations: list[Fact] = field(default_factory=list)
    records: list[Any] = field(default_factory=list)
    further: dict[int, Any] = field(default_factory=dict)
    doubts: dict[int, list[Doubt]] = field(default_factory=dict)
    on_file: list[OnFile] = field(default_factory=list)

    def facts(self) -> list[Fact]:
        return in_order([*(event.fact for event in self.counting()), *self._moves(), *self.calibrations])

    def standing(self, day: date | None = None, before: datetime | None = None) -> Standing:
        return standing_on(self.facts(), day or self.today, before)

    def counting(self, *kinds: What) -> list[Event]:
        """Its events of these kinds, or of any, but for those withdrawn or replaced by their record."""
        return [
            event
            for event in self.events
            if not event.withdrawn_at and (not kinds or event.kind in kinds) and not self.has_record(event)
        ]

    def has_record(self, event: Event) -> bool:
        """Only a failing record replaces a failure, so that no edited file makes one vanish."""
        return event.kind in CALIBRATIONS and any(
            record.at == event.at and (record.failing or not event.tells_of_a_failure)
            for record in self.on_file
        )

    def _moves(self) -> Iterator[Fact]:
        for movement in self.movements:
            yield Fact(timezone.localdate(movement.issued_at), movement.issued_at, What.ISSUED)
            if back := movement.returned_at:
                yield Fact(timezone.localdate(back), back, What.RETURNED, uses=movement.uses or 0)

    def add(self, what: What, day: date | None = None, at: datetime | None = None, **details: Any) -> Event:
        event = Event.unsaved(
            day=day or self.today, at=at or timezone.now(), kind=what.value, details=details
        )
        self.events.append(event)
        return event

    def withdraw(self, event: Event, reason: str = "") -> None:
        event.withdrawn_at = timezone.now()
        self.withdrawals.append(EventWithdrawal(event=event, at=event.withdrawn_at, reason=reason))

    @property
    def added(self) -> list[Event]:
        return [event for event in self.events if event.pk is None]

    @property
    def has_changed(self) -> bool:
        moved = self.returned or any(movement.pk is None for movement in self.movements)
        return bool(self.added or self.withdrawals or moved)

    def draft(self) -> Self:
        """A copy on which to try a change."""
        return replace(self, gauge=copy(self.gauge), events=list(map(copy, self.events)), withdrawals=[])


def of_gauges(gauges: Iterable[Gauge], path: str = "gauge__pk") -> Q:
    """The range adds nothing, but keeps PostgreSQL on its index while an import outgrows its statistics."""
    keys = [gauge.pk for gauge in gauges]
    if len(keys) == 1:
        return Q(**{path: keys[0]})
    return Q(
        **{
            f"{path}__in": bulk.listed_ids(keys),
            f"{path}__range": (min(keys, default=0), max(keys, default=0)),
        }
    )


def without_calibrations(gauges: Sequence[Gauge]) -> list[Timeline]:
    if not gauges:
        return []
    today = timezone.localdate()
    found, theirs = {gauge.pk: Timeline(gauge, today) for gauge in gauges}, of_gauges(gauges)
    for event in Event.objects.filter(theirs).annotate(withdrawn_at=F("withdrawal__at")).order_by("id"):  # type: ignore[no-redef]
        found[event.gauge_id].events.append(event)
    for movement in Movement.objects.filter(theirs).order_by("id"):
        found[movement.gauge_id].movements.append(movement)
    return list(found.values())


def timelines_of(gauges: Sequence[Gauge]) -> list[Timeline]:
    timelines = without_calibrations(gauges)
    the_lab().read(timelines)
    return timelines


def timeline_of(gauge: Gauge) -> Timeline:
    return timelines_of([gauge])[0]


def standing_of(gauge: Gauge, day: date | None = None) -> Standing:
    """At the end of that day, or today, by all that is known now."""
    return timeline_of(gauge).standing(day)

"""When a gauge fails as found: where it has been since its last pass, and what it could have let through."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet
from django.utils import timezone

from calibration.models import Calibration
from gauges.decision import FAILING
from gauges.kinds import Member
from gauges.timeline import Place, What
from inventory import values
from inventory.models import Movement
from inventory.timeline.loading import Timeline, timeline_of


@dataclass(frozen=True)
class Excess:
    """A member could have accepted parts this far outside a workpiece limit. Zero or less: none outside."""

    member: Member
    limit: Decimal
    by: Decimal
    parts_too_small: bool


def excesses(calibration: Calibration) -> list[Excess]:
    limits, found = calibration.limits, []
    if not limits or not limits.workpiece or limits.kind.reference:
        return []
    for member in limits.members:
        if readings := getattr(calibration, member):
            # A plug's GO and a gap's NOT GO guard the lower limit.
            if (member is Member.GO) != limits.kind.inside:
                found.append(Excess(member, limits.workpiece.min, limits.workpiece.min - min(readings), True))
            else:
                found.append(
                    Excess(member, limits.workpiece.max, max(readings) - limits.workpiece.max, False)
                )
    return found


@dataclass(frozen=True)
class Exposure:
    last_pass: date | None
    movements: QuerySet[Movement]
    # Those made with this gauge as a master.
    calibrations: QuerySet[Calibration]


def issued_at(movement: Movement) -> Place:
    return timezone.localdate(movement.issued_at), movement.issued_at


def _window(timeline: Timeline, record: Calibration) -> tuple[date | None, Place | None]:
    """From the last day that vouches for the gauge, until it passed again, if it has."""
    place, facts = (record.date, record.placed_at), timeline.facts()
    passes = [fact.place for fact in facts if fact.what is What.PASSED and fact.at != record.placed_at]
    vouching = [at[0] for at in passes if at < place]
    vouching += [fact.day for fact in facts if fact.what is What.DATE_STATED and fact.day < record.date]
    mended = record.verdict not in FAILING
    return max(vouching, default=None), place if mended else min(
        (at for at in passes if at > place), default=None
    )


def exposed(timeline: Timeline, record: Calibration) -> list[Movement]:
    """The whole day of the last pass counts, since the order within a day is not known for certain."""
    since, until = _window(timeline, record)
    return [
        movement
        for movement in timeline.movements
        if not (since and movement.returned_at and timezone.localdate(movement.returned_at) < since)
        and not (until and issued_at(movement) > until)
    ]


def exposure(calibration: Calibration) -> Exposure:
    timeline = timeline_of(gauge := calibration.gauge)
    since, until = _window(timeline, calibration)
    movements = gauge.movements.filter(pk__in=[movement.pk for movement in exposed(timeline, calibration)])
    days = (since or values.EARLIEST, until[0] if until else timeline.today)
    made = Calibration.objects.filter(masters__master=gauge, date__range=days, withdrawal=None)
    return Exposure(since, movements.order_by("id"), made.select_related("gauge").order_by("date", "id"))

"""Forecasts for the register's gauges, from the mathematics in `gauges.forecast`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import lru_cache

from django.db.models import QuerySet
from django.utils import timezone

from calibration.models import WearModel
from calibration.records import history
from calibration.records.history import Record
from gauges import wear
from gauges.forecast import Fleet, History, NoForecast, Traits, Visit, forecast
from inventory.choices import Status
from inventory.models import Gauge, Movement
from inventory.register.movements import movements_of

# A date further off than this says only "not soon", and is left out.
HORIZON_DAYS = 50 * 365


@dataclass(frozen=True)
class Fleets:
    by_days: Fleet
    by_uses: Fleet


@lru_cache(maxsize=1)
def _fitted(_at: datetime) -> Fleets:
    row = WearModel.objects.get()
    return Fleets(Fleet.from_json(row.by_days), Fleet.from_json(row.by_uses))


def fleets() -> Fleets:
    at = WearModel.objects.values_list("fitted_at", flat=True).first()
    return _fitted(at) if at else Fleets(Fleet(), Fleet())


def by_days(gauge: Gauge, records: Sequence[Record]) -> History | None:
    """Wear in µm against the day.

    Work on a gauge shifts the visits before it, so that their slope is kept.
    """
    limits = gauge.limits
    if not limits or not limits.go:
        return None
    go, shift, visits = limits.go, 0.0, []
    for record in reversed(history.of_present_go(gauge, records)):
        if record.worn_left is not None:
            left = float(wear.worn_by(go, record.worn_left)) * 1000
            visits.append(Visit(record.date.toordinal(), left + shift))
            if record.worn_found is None:
                break
            if record.worn_found != record.worn_left:
                shift += left - float(wear.worn_by(go, record.worn_found)) * 1000
    if not visits:
        return None
    tolerance = float(limits.workpiece.width) * 1000 if limits.workpiece else 0.0
    # Wear follows the place and the job there, so an inspection gauge is no peer of the workshop's.
    traits = Traits(
        gauge.kind, gauge.material, float(limits.nominal), tolerance, f"{gauge.location_id or ''} {gauge.use}"
    )
    return History(traits, float(wear.allowance(go)) * 1000, tuple(reversed(visits)))


def by_uses(days: History, movements: Sequence[Movement]) -> History | None:
    """The same visits against the parts gauged, from the last visit before counting began."""
    counts = [
        (timezone.localdate(m.returned_at).toordinal(), m.uses) for m in movements if m.returned_at and m.uses
    ]
    if not counts:
        return None
    start = max((visit.at for visit in days.visits if visit.at < counts[0][0]), default=0)
    visits = [
        Visit(sum(uses for day, uses in counts if day <= visit.at), visit.wear)
        for visit in days.visits
        if visit.at >= start
    ]
    return replace(days, visits=tuple(visits))


def apply(gauge: Gauge, records: Sequence[Record], movements: Sequence[Movement], fitted: Fleets) -> None:
    """Set a gauge's forecast. Saves nothing."""
    gauge.wear_out_early = gauge.wear_out_expected = gauge.wear_out_late = None
    gauge.forecast = {}
    days = by_days(gauge, records) if gauge.wear_used is not None and gauge.status != Status.RETIRED else None
    if days is None:
        return
    found = forecast(days, fitted.by_days)
    if isinstance(found, NoForecast):
        gauge.forecast = {"none": found.reason.value}
    else:
        horizon = days.visits[-1].at + HORIZON_DAYS
        gauge.wear_out_early, gauge.wear_out_expected, gauge.wear_out_late = (
            date.fromordinal(round(day)) if day <= horizon else None
            for day in (found.early, found.expected, found.late)
        )
        gauge.forecast = {"rate": float(f"{found.rate * 365.25:.3g}"), "own_share": round(found.own_share, 2)}
    if (uses := by_uses(days, movements)) and not isinstance(
        counted := forecast(uses, fitted.by_uses), NoForecast
    ):
        so_far = sum(movement.uses or 0 for movement in movements)
        left = (max(0.0, point - so_far) for point in (counted.early, counted.expected, counted.late))
        gauge.forecast["uses_left"] = [int(float(f"{count:.2g}")) for count in left]


def in_batches(gauges: QuerySet[Gauge], size: int = 500) -> Iterator[list[Gauge]]:
    last = 0
    while batch := list(gauges.filter(pk__gt=last).order_by("pk")[:size]):
        yield batch
        last = batch[-1].pk


def histories(*, counted: bool = False) -> Iterator[History]:
    """Every gauge's history, by days or by uses. Retired gauges too: they are the ones that wore out."""
    gauges = Gauge.objects.exclude(wear_stage="").select_related("limit_set")
    for batch in in_batches(gauges.filter(ever_issued=True) if counted else gauges):
        records, movements = history.records_of(batch), movements_of(batch if counted else [])
        for gauge in batch:
            found = by_days(gauge, records[gauge.pk])
            if found and counted:
                found = by_uses(found, movements[gauge.pk])
            if found:
                yield found

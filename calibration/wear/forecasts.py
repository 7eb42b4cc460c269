"""Forecasts for the register's gauges, from the mathematics in `gauges.forecast`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils import timezone

from calibration.models import WearModel
from calibration.records import history
from calibration.records.history import Record
from gauges import forecast, wear
from gauges.decision import FAILING
from gauges.forecast.history import History, Traits, Visit
from inventory.choices import Status
from inventory.models import Gauge, LimitSet, Movement
from inventory.register.movements import movements_of

# A date further off than this says only "not soon", and is left out.
HORIZON_DAYS = 50 * 365
# A visit sooner than this after another repeats it, and shows the noise of reading more than any wear.
REPEAT_DAYS = 7
_DATES = ("wear_out_early", "wear_out_expected", "wear_out_late")
FIELDS = (*_DATES, "forecast")
_COLUMNS = (
    *("kind", "material", "location", "use", "limit_set", "status", "wear_used", "wear_stage", "due"),
    *(
        "go_renewed_on",
        "go_renewed_at",
        "ever_issued",
        "last_calibrated",
        "expected_back",
        "changed_at",
        "review_on",
        *FIELDS,
    ),
)


@dataclass(frozen=True)
class Fleets:
    # In quotes, so that NumPy is not loaded before a forecast needs it.
    by_days: "forecast.Fleet"
    by_uses: "forecast.Fleet"


@lru_cache(maxsize=1)
def _fitted(_at: datetime) -> Fleets:
    row = WearModel.objects.get()
    return Fleets(*map(forecast.Fleet.from_json, (row.by_days, row.by_uses)))


def fleets() -> Fleets:
    at = WearModel.objects.values_list("fitted_at", flat=True).first()
    return _fitted(at) if at else Fleets(forecast.Fleet(), forecast.Fleet())


class _End(NamedTuple):
    """A GO end as a forecast needs it."""

    middle: Decimal
    # The µm of wear for each mm that it grows.
    scale: int
    allowance: float
    size: float
    tolerance: float

    def worn_at(self, size: Decimal) -> float:
        return float(size - self.middle) * self.scale


@lru_cache(maxsize=10_000)
def _end_of(key: str) -> _End:
    limits = LimitSet.limits_for(key)
    assert limits.go
    tolerance = float(limits.workpiece.width) * 1000 if limits.workpiece else 0.0
    scale, allowance = 1000 if limits.go.kind.inside else -1000, float(wear.allowance(limits.go)) * 1000
    return _End(limits.go.zone.middle, scale, allowance, float(limits.nominal), tolerance)


# A fit holds every gauge's history at once.
_shared_traits = lru_cache(maxsize=20_000)(Traits)


def by_days(gauge: Gauge, records: Sequence[Record]) -> History | None:
    """Wear in µm against the day.

    Work on a gauge shifts the visits before it, so that their slope is kept.
    """
    if not (gauge.limit_set_id and gauge.limits and gauge.limits.go):
        return None
    end, shift, visits = _end_of(gauge.limit_set_id), 0.0, []
    for record in reversed(history.of_present_go(gauge, records)):
        if record.worn_left is not None:
            left = end.worn_at(record.worn_left)
            visits.append(Visit(record.date.toordinal(), left + shift))
            if record.worn_found is None:
                break
            if record.worn_found != record.worn_left:
                shift += left - end.worn_at(record.worn_found)
    if not visits:
        return None
    # Wear follows the place and the job there, so an inspection gauge is no peer of the workshop's.
    traits = _shared_traits(
        gauge.kind, gauge.material, end.size, end.tolerance, f"{gauge.location_id or ''} {gauge.use}"
    )
    return History(traits, end.allowance, tuple(reversed(visits)))


def by_uses(days: History, movements: Sequence[Movement], records: Sequence[Record] = ()) -> History | None:
    """The same visits against the parts gauged, from the last visit before counting began.

    The records tell whether a return on the day of a visit came after it.
    """
    counts = _counts(movements)
    if not counts:
        return None
    entered: dict[float, datetime] = {record.date.toordinal(): record.placed_at for record in records}

    def before(visit: Visit) -> int:
        return sum(
            n for day, at, n in counts if (day.toordinal(), at) <= (visit.at, entered.get(visit.at, at))
        )

    visits = [Visit(before(visit), visit.wear) for visit in days.visits]
    uncounted = sum(not visit.at for visit in visits)
    return replace(days, visits=tuple(visits[max(0, uncounted - 1) :]))


def _counts(movements: Sequence[Movement]) -> list[tuple[date, datetime, int]]:
    returned = ((m.returned_at, m.uses) for m in movements if m.returned_at and m.uses)
    return [(timezone.localdate(at), at, uses) for at, uses in returned]


def _spaced(days: History) -> History:
    """Of visits that lie close together, the last."""
    kept: list[Visit] = []
    for visit in reversed(days.visits):
        if not kept or kept[-1].at - visit.at >= REPEAT_DAYS:
            kept.append(visit)
    return days if len(kept) == len(days.visits) else replace(days, visits=tuple(reversed(kept)))


class Past(NamedTuple):
    """What a gauge's forecast is made from."""

    days: History | None = None
    uses: History | None = None
    # The uses so far, after each return that counted some.
    totals: Sequence[tuple[date, int]] = ()
    # The day of a pass with no readings, if that is its last record.
    passed_unread: date | None = None

    @classmethod
    def of(cls, gauge: Gauge, records: Sequence[Record], movements: Sequence[Movement]) -> "Past":
        if not (days := by_days(gauge, records) if gauge.wear_stage else None):
            return cls()
        counts, last = _counts(movements), records[-1]
        totals = list(
            zip((day for day, _at, _n in counts), accumulate(n for *_when, n in counts), strict=True)
        )
        unread = last.date if last.worn_left is None and last.verdict not in FAILING else None
        return cls(_spaced(days), by_uses(days, movements, records), tuple(totals), unread)


def apply(gauge: Gauge, records: Sequence[Record], movements: Sequence[Movement], fitted: Fleets) -> None:
    """Set a gauge's forecast. Saves nothing."""
    apply_all([(gauge, Past.of(gauge, records, movements))], fitted)


def apply_all(gauges: Sequence[tuple[Gauge, Past]], fitted: Fleets | None = None) -> None:
    """As `apply`. Unless others are given, the fleets are those last fitted."""
    dated, counted = [], []
    for gauge, past in gauges:
        gauge.wear_out_early = gauge.wear_out_expected = gauge.wear_out_late = None
        gauge.forecast = {}
        if past.days and gauge.wear_used is not None and gauge.status != Status.RETIRED:
            dated.append((gauge, past.days))
            counted += [(gauge, past.uses, past.totals)] if past.uses else []
    if not dated:
        return
    fitted = fitted or fleets()
    results = forecast.forecast_all([days for _gauge, days in dated], fitted.by_days)
    for (gauge, days), found in zip(dated, results, strict=True):
        if isinstance(found, forecast.NoForecast):
            gauge.forecast = {"none": found.reason.value}
        else:
            _set_dates(gauge, found, days.visits[-1].at + HORIZON_DAYS)
    results = forecast.forecast_all([uses for _gauge, uses, _totals in counted], fitted.by_uses)
    for (gauge, _uses, totals), found in zip(counted, results, strict=True):
        if isinstance(found, forecast.Forecast):
            _set_uses_left(gauge, found, totals)
    for gauge, past in gauges:
        if past.passed_unread and gauge.wear_out_early:
            _allow_for_pass(gauge, past.passed_unread)


def _set_uses_left(gauge: Gauge, found: "forecast.Forecast", totals: Sequence[tuple[date, int]]) -> None:
    """A point that its counted uses have reached has come, whatever the calendar says."""
    points = found.early, found.expected, found.late
    gauge.forecast["uses_left"] = [int(float(f"{max(0.0, point - totals[-1][1]):.2g}")) for point in points]
    for name, point in zip(_DATES, points, strict=True):
        if reached := next((day for day, total in totals if total >= point), None):
            setattr(gauge, name, min(reached, getattr(gauge, name) or reached))


def _allow_for_pass(gauge: Gauge, day: date) -> None:
    """It had not worn out by that day. A forecast that expected it to has been proved wrong."""
    if gauge.wear_out_expected and gauge.wear_out_expected <= day:
        gauge.wear_out_early = gauge.wear_out_expected = gauge.wear_out_late = None
        gauge.forecast = {"none": forecast.Reason.TOO_LITTLE.value}
    elif gauge.wear_out_early:
        gauge.wear_out_early = max(gauge.wear_out_early, day)


def _set_dates(gauge: Gauge, found: "forecast.Forecast", horizon: float) -> None:
    gauge.wear_out_early, gauge.wear_out_expected, gauge.wear_out_late = (
        date.fromordinal(round(day)) if day <= horizon else None
        for day in (found.early, found.expected, found.late)
    )
    gauge.forecast = {
        "rate": float(f"{found.rate * 365.25:.3g}"),
        "own_share": round(found.own_share, 2),
        "little_data": found.little_data,
    }


def in_batches(gauges: QuerySet[Gauge], size: int = 500) -> Iterator[list[Gauge]]:
    last = 0
    while batch := list(gauges.filter(pk__gt=last).order_by("pk")[:size]):
        yield batch
        last = batch[-1].pk


def pasts() -> Iterator[tuple[Gauge, Past]]:
    """Retired gauges too: they are the ones that wore out. Only the columns in use are read."""
    for batch in in_batches(Gauge.objects.exclude(wear_stage="").only(*_COLUMNS), 2000):
        LimitSet.by_key({gauge.limit_set_id for gauge in batch if gauge.limit_set_id})
        records, movements = history.records_of(batch), movements_of([g for g in batch if g.ever_issued])
        for gauge in batch:
            yield gauge, Past.of(gauge, records[gauge.pk], movements[gauge.pk])


def histories(*, counted: bool = False) -> Iterator[History]:
    """Every gauge's history, by days or by uses."""
    return filter(None, (past.uses if counted else past.days for _gauge, past in pasts()))

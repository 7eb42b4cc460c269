"""Fitting the fleet again, which only the alert run does. Saving a calibration uses the last fit."""

import sys
import time
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date, timedelta
from operator import attrgetter
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Max, Q
from django.utils import timezone

from calibration.alerts.causes import by_forecast
from calibration.models import Alert, AlertKind, WearModel
from calibration.timeline import following
from calibration.wear import forecasts, wear_due
from gauges import forecast
from inventory.database import bulk
from inventory.database.memory import collecting_seldom
from inventory.models import Gauge, Preferences
from inventory.register import lookup

LEASE = timedelta(minutes=15)
# After a fit, rest this many times as long as it took: a large register spends 1% of its time on fitting.
REST = 100
_BATCH = 5000
_FORESEEN = (AlertKind.WEAR_OUT, AlertKind.PROBABLY_WORN_OUT)
_forecast_of = attrgetter(*forecasts.FIELDS)


class _Moved(NamedTuple):
    """A gauge with new dates, the facts of its alerts by kind, and the coming days on which to review it."""

    gauge: Gauge
    facts: dict[str, dict[str, Any]]
    turns: list[date]


def _latest_change() -> int:
    latest = Gauge.objects.aggregate(at=Max("changed_at"))["at"]
    return round(latest.timestamp() * 10**6) if latest else 0


def _take_lease(*, wait: bool) -> bool:
    """Who waits takes over after a minute, since two fits at once only waste time."""
    for _second in range(60 if wait else 1):
        free = Q(lease_until=None) | Q(lease_until__lt=timezone.now())
        if WearModel.objects.filter(free).update(lease_until=timezone.now() + LEASE):
            return True
        time.sleep(1 if wait else 0)
    return wait


def refresh_forecasts(*, at_once: bool = False) -> bool:
    """Fit, if any gauge has changed since the last fit and nobody else is at it. Returns whether it did."""
    model = WearModel.objects.defer("by_days", "by_uses").get_or_create(pk=1)[0]
    began, latest = timezone.now(), _latest_change()
    resting = not at_once and model.rest_until is not None and began < model.rest_until
    stale = latest != model.as_of_entry and not resting
    if not (stale or model.backtest_asked):
        return False
    row = WearModel.objects.filter(pk=1)
    if not _take_lease(wait=at_once):
        return False
    try:
        if stale:
            _refit()
            bulk.update_statistics()
            row.update(as_of_entry=latest, rest_until=began + REST * (timezone.now() - began))
        if model.backtest_asked:
            run_backtest()
    finally:
        row.update(lease_until=None)
    return stale


def _lightened(gauge: Gauge) -> Gauge:
    """All gauges are held at once, so they share the words that most of them have in common."""
    for name in ("kind", "material", "use", "status", "wear_stage", "limit_set_id"):
        if word := getattr(gauge, name):
            setattr(gauge, name, sys.intern(word))
    gauge.forecast = {sys.intern(name): figure for name, figure in gauge.forecast.items()}
    return gauge


@collecting_seldom()
def _refit() -> None:
    every = [(_lightened(gauge), past) for gauge, past in forecasts.pasts()]
    fitted = {
        name: forecast.fit_fleet(histories).as_json() if histories else {}
        for name, histories in (
            ("by_days", [past.days for _gauge, past in every if past.days]),
            ("by_uses", [past.uses for _gauge, past in every if past.uses]),
        )
    }
    WearModel.objects.update(**fitted, fitted_at=timezone.now())
    while every:
        _forecast_anew(every[:_BATCH])
        # The reviews need the room.
        del every[:_BATCH]
        WearModel.objects.update(lease_until=timezone.now() + LEASE)


def _may_move_due(gauge: Gauge, policy: Preferences) -> bool:
    early = gauge.wear_out_early if policy.wear_brings_due_forward else None
    return bool(early and (not gauge.due or early <= gauge.due + wear_due.SLACK))


def _forecast_anew(batch: Sequence[tuple[Gauge, forecasts.Past]]) -> None:
    """A timeline is read only where an alert begins or ends, or the due date may move."""
    today, policy = timezone.localdate(), Preferences.current()
    before = [
        (_forecast_of(gauge), by_forecast(gauge, policy, today)[0].keys(), _may_move_due(gauge, policy))
        for gauge, _past in batch
    ]
    forecasts.apply_all(batch)
    to_review, to_store = [], []
    for (gauge, _past), (dates, alerts, moved_due) in zip(batch, before, strict=True):
        if _forecast_of(gauge) == dates:
            continue
        facts, turns = by_forecast(gauge, policy, today)
        # After an import, the alert run is about to review it in any case.
        awaits_review = gauge.review_on is not None and gauge.review_on <= today
        if not awaits_review and (facts.keys() != alerts or moved_due or _may_move_due(gauge, policy)):
            to_review.append(gauge.pk)
        else:
            to_store.append(_Moved(gauge, facts, [day for day in turns if day > today]))
    _store(to_store)
    for keys in bulk.batches(to_review, 500):
        with transaction.atomic():
            following.review_unless_busy(keys)


@transaction.atomic
def _store(moved: Sequence[_Moved]) -> None:
    """A gauge that someone has changed since it was read is left to the review that follows each change."""
    free = lookup.for_update(skip_locked=True).filter(pk__in=bulk.listed_ids(m.gauge.pk for m in moved))
    now = {key: rest for key, *rest in free.values_list("pk", "changed_at", "review_on")}
    moved = [m for m in moved if now.get(m.gauge.pk) == [m.gauge.changed_at, m.gauge.review_on]]
    for gauge, _facts, turns in moved:
        gauge.review_on = min(filter(None, (gauge.review_on, *turns)), default=None)
    bulk.update([m.gauge for m in moved], [*forecasts.FIELDS, "review_on"])
    facts = {m.gauge.pk: m.facts for m in moved if m.facts}
    alerts = list(
        Alert.objects.filter(gauge__pk__in=bulk.listed_ids(facts), kind__in=_FORESEEN, closed_at=None)
    )
    for alert in alerts:
        alert.facts |= facts[alert.gauge_id].get(alert.kind, {})
    bulk.update(alerts, ["facts"])


def run_backtest() -> None:
    result = asdict(forecast.backtest(list(forecasts.histories()))) | {"on": timezone.localdate().isoformat()}
    WearModel.objects.update_or_create(pk=1, defaults={"backtest": result, "backtest_asked": False})


def ask_for_backtest() -> None:
    """At once where that takes a moment; for a large register, by the next alert run."""
    if Gauge.objects.all()[5000:].exists():
        WearModel.objects.update_or_create(pk=1, defaults={"backtest_asked": True})
    else:
        run_backtest()

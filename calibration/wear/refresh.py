"""Fitting the fleet again, which only the alert run does. Saving a calibration uses the last fit."""

import time
from dataclasses import asdict
from datetime import timedelta

from django.db import transaction
from django.db.models import Max, Q
from django.utils import timezone

from calibration.models import WearModel
from calibration.timeline import following
from calibration.wear import forecasts
from gauges.forecast import backtest, fit_fleet
from inventory.choices import Status
from inventory.database import bulk
from inventory.models import Gauge

LEASE = timedelta(minutes=15)
# After a fit, rest this many times as long as it took: a large register spends 1% of its time on fitting.
REST = 100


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


def _refit() -> None:
    by_days, by_uses = (
        fit_fleet(forecasts.histories(counted=counted)).as_json() for counted in (False, True)
    )
    WearModel.objects.update(by_days=by_days, by_uses=by_uses, fitted_at=timezone.now())
    worn = Gauge.objects.filter(wear_used__isnull=False).exclude(status=Status.RETIRED).only("pk")
    for batch in forecasts.in_batches(worn):
        with transaction.atomic():
            following.review_unless_busy([gauge.pk for gauge in batch])
        WearModel.objects.update(lease_until=timezone.now() + LEASE)


def run_backtest() -> None:
    result = asdict(backtest(list(forecasts.histories()))) | {"on": timezone.localdate().isoformat()}
    WearModel.objects.update_or_create(pk=1, defaults={"backtest": result, "backtest_asked": False})


def ask_for_backtest() -> None:
    """At once where that takes a moment; for a large register, by the next alert run."""
    if Gauge.objects.all()[5000:].exists():
        WearModel.objects.update_or_create(pk=1, defaults={"backtest_asked": True})
    else:
        run_backtest()

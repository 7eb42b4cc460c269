"""The alert run. Celery beat, the thread of `serve` and `send_alerts` all call it, as often as they like."""

from collections import Counter
from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from calibration.alerts import audience, delivery
from calibration.models import Scheduler
from calibration.timeline import following
from calibration.wear.refresh import refresh_forecasts
from inventory.models import Gauge


def review_due_gauges() -> None:
    due = Gauge.objects.filter(review_on__lte=timezone.localdate()).order_by("review_on")
    while keys := list(due.values_list("pk", flat=True)[:500]):
        with transaction.atomic():
            # Taking turns, no run sends while another is still closing an alert.
            audience.take_turn()
            if not following.review_unless_busy(keys):
                return


def send_alerts(*, at_once: bool = False) -> Counter[str]:
    """Bring forecasts and alerts up to date and send what is pending. Returns the mails by outcome."""
    failure = None
    try:
        refresh_forecasts(at_once=at_once)
    except Exception as error:
        # Mail about failed and overdue gauges must not wait on a forecast.
        failure = error
    review_due_gauges()
    audience.notify()
    delivery.gather()
    outcomes = delivery.deliver(at_once=at_once)
    if failure:
        raise failure
    if not Scheduler.objects.update(last_success=timezone.now()):
        Scheduler.objects.get_or_create(pk=1, defaults={"last_success": timezone.now()})
    return outcomes


def last_success() -> datetime | None:
    return Scheduler.objects.values_list("last_success", flat=True).first()


def has_stopped(last: datetime | None) -> bool:
    return last is None or timezone.now() - last > timedelta(
        seconds=max(600, 4 * settings.GAUGEBOOK_TICK_SECONDS)
    )

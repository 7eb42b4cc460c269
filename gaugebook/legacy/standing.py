"""`inventory.standing`, and `inventory.choices.Recall`."""

from collections.abc import Sequence
from datetime import date, datetime
from functools import partial

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from gaugebook.legacy import changes
from gauges.timeline import What
from inventory import values
from inventory.choices import Status, status_for
from inventory.models import Gauge, Movement
from inventory.timeline import requests, writer
from inventory.timeline.loading import Timeline
from inventory.timeline.wording import why_not_use

# As a `review_on`: the next alert run must look at this gauge.
AT_ONCE = date(2000, 1, 1)
_SETTLED = ("status", "bars", "unusable_from", "doubted_since", "due")


class Recall(models.TextChoices):
    """Why a gauge is barred until its next calibration."""

    FOUND = "found", _("It was lost and has turned up.")
    RENEWED = "renewed", _("An end was replaced or reset.")
    USED_UP = "used-up", _("Its uses or days out were used up before it was imported.")


RECALLS: dict[str, What] = {
    Recall.FOUND.value: What.FOUND,
    Recall.RENEWED.value: What.RENEWED,
    Recall.USED_UP.value: What.USES_CARRIED_OVER,
}


def follows(day: date, entered_at: datetime, event_day: date, event_at: datetime | None) -> bool:
    """The later date governs. Within one day, the order of entry does."""
    return (day, entered_at) >= (event_day, event_at or entered_at)


def settle(gauge: Gauge, today: date) -> None:
    """Set its status and due date. Saves nothing.

    An interval, limits, a loss or a retirement that was set on the instance is recorded when that is saved.
    """
    timeline = changes.as_edited(gauge)
    if timeline.added:
        changes.when_saved(gauge, requests.take_particulars)
    if gauge.status in (Status.LOST, Status.RETIRED) and gauge.status != status_for(
        timeline.standing().since
    ):
        requests.ask_for_status(timeline, gauge.status)
        changes.when_saved(gauge, partial(requests.ask_for_status, wanted=gauge.status))
    writer.cache(timeline)
    changes.copy_columns(timeline.gauge, gauge, _SETTLED)
    gauge.review_on = AT_ONCE


def add_recall(timeline: Timeline, why: str, on: date | None, at: datetime | None = None) -> None:
    event = timeline.add(RECALLS[why], on, at)
    if why == Recall.RENEWED:
        # A recall did not say which end, and left the wear history alone.
        event.details["member"] = ""


def recall(gauge: Gauge, why: Recall, on: date) -> None:
    """Bar a gauge until a pass follows."""
    values.refuse_future(on, timezone.localdate(), "on")
    changes.carry_out(gauge, partial(add_recall, why=why, on=on))


def _ask_on(timeline: Timeline, wanted: str, day: date) -> None:
    """What may be asked is judged by all that is known now."""
    known = len(timeline.events)
    requests.ask_for_status(timeline, wanted)
    for event in timeline.events[known:]:
        event.day = day


def ask_for_status(gauge: Gauge, wanted: str, today: date) -> None:
    """What a person asks for. A failed or found gauge stays quarantined."""
    values.read_all({"status": values.Choice(Status.values)}, {"status": wanted or "?"})
    values.refuse_future(today, timezone.localdate(), "today")
    changes.carry_out(gauge, partial(_ask_on, wanted=wanted, day=today))


def status_on(gauge: Gauge, day: date) -> str:
    """At the end of that day. Empty for a day before it was registered."""
    return "" if day < gauge.registered else status_for(changes.on_record(gauge).standing(day).reasons)


def count_use(gauge: Gauge, movements: Sequence[Movement]) -> None:
    """Set its uses and days out since the last calibration. Saves nothing."""
    timeline = changes.as_edited(gauge)
    timeline.movements = list(movements)
    writer.cache(timeline)
    changes.copy_columns(timeline.gauge, gauge, ("first_issued", "days_out", "uses"))


def bar(gauge: Gauge, today: date) -> str:
    """Why a gauge must not be used on that day, or nothing."""
    return why_not_use(gauge.number, changes.on_record(gauge).standing(today))

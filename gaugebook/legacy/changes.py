"""In 1.0.0 a function set a gauge's columns, and its caller saved them. Here the request becomes events."""

from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import dataclass, field
from typing import Any

from django.db import transaction
from django.db.models.signals import post_save
from django.utils import timezone
from django.utils.translation import gettext_noop

from inventory.accounts import audit
from inventory.accounts.access import SYSTEM
from inventory.choices import Status
from inventory.former_names import WAITING
from inventory.models import Gauge
from inventory.register import lookup
from inventory.timeline import requests, writer
from inventory.timeline.loading import Timeline, timeline_of

Request = Callable[[Timeline], None]


@dataclass(frozen=True)
class _Waiting:
    requests: tuple[Request, ...] = ()
    # The timeline with those requests, of a gauge that has no row yet.
    preview: Timeline | None = field(default=None, repr=False)


def on_record(gauge: Gauge) -> Timeline:
    """To read, or to try a change on. A gauge that has no row yet is taken at its word."""
    if gauge.pk:
        return timeline_of(copy(gauge))
    if preview := vars(gauge).get(WAITING, _Waiting()).preview:
        draft: Timeline = preview.draft()
        draft.gauge = copy(gauge)
        return draft
    timeline = Timeline(copy(gauge), timezone.localdate())
    requests.take_particulars(timeline)
    if gauge.last_calibrated:
        requests.state_date(timeline, gauge.last_calibrated)
    if gauge.status != Status.IN_SERVICE:
        requests.ask_for_status(timeline, gauge.status)
    return timeline


def as_edited(gauge: Gauge) -> Timeline:
    """With the interval and limits that this instance has, saved or not."""
    timeline = on_record(gauge)
    requests.take_particulars(timeline)
    return timeline


def copy_columns(source: Gauge, target: Gauge, names: Iterable[str] = writer.DERIVED) -> None:
    for name in names:
        setattr(target, name, getattr(source, name))


def carry_out(gauge: Gauge, request: Request) -> None:
    """At once, or as soon as a new gauge has its row. Saving `gauge` afterwards undoes nothing."""
    if gauge.pk:
        _record(gauge, [request])
        return
    preview = as_edited(gauge)
    request(preview)
    writer.cache(preview)
    copy_columns(preview.gauge, gauge)
    when_saved(gauge, request, preview)


def when_saved(gauge: Gauge, request: Request, preview: Timeline | None = None) -> None:
    waiting = vars(gauge).get(WAITING, _Waiting())
    vars(gauge)[WAITING] = _Waiting((*waiting.requests, request), preview or waiting.preview)
    post_save.connect(_after_save, Gauge)


def _after_save(instance: Gauge, **_arguments: Any) -> None:
    carry_out_waiting(instance)


def carry_out_waiting(gauge: Gauge) -> None:
    if waiting := vars(gauge).pop(WAITING, None):
        _record(gauge, waiting.requests)


@transaction.atomic
def _record(gauge: Gauge, asked: Iterable[Request]) -> None:
    timeline = timeline_of(lookup.locked(gauge))
    if not timeline.events:
        requests.take_particulars(timeline)
    for request in asked:
        request(timeline)
    reason = gettext_noop("Asked for by a program written for release 1.0.0.")
    if happened := ", ".join(event.kind for event in timeline.added):
        audit.record(SYSTEM, "changed", timeline.gauge, {"timeline": [None, happened]}, reason)
    writer.restate(SYSTEM, [timeline], reason)
    copy_columns(timeline.gauge, gauge)

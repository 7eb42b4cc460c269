"""`inventory.carried_over`: why a gauge may not be used, as the cells of an export say it."""

from collections.abc import Mapping
from datetime import date, datetime, timedelta
from functools import partial
from typing import Any

from django.utils.translation import gettext_noop

from gaugebook.legacy import changes
from gaugebook.legacy.standing import add_recall
from gauges.standing import Reason
from gauges.timeline import What
from inventory import values
from inventory.models import Gauge
from inventory.register.gauge_values import CARRIED_OVER
from inventory.spreadsheets import gauges_out
from inventory.timeline import requests, writer
from inventory.timeline.from_files import UNKNOWN_LIMITS
from inventory.timeline.loading import Timeline

OUTDATED = Reason.LIMITS_CHANGED.value
READERS = {name: CARRIED_OVER[name] for name in gauges_out.BAR_COLUMNS}


def bar_of(gauge: Gauge) -> dict[str, Any]:
    timeline = changes.on_record(gauge)
    writer.cache(timeline)
    return dict(zip(READERS, gauges_out.bar_of(timeline), strict=True))


def take_up(gauge: Gauge, clean: Mapping[str, Any], today: date) -> None:
    """What would have released it where it came from releases it here, and nothing else does."""
    why, on, at = (clean.get(name) for name in READERS)
    values.refuse_future(on, today, "quarantined_on")
    if why or on:
        changes.carry_out(gauge, partial(_take_up, why=why, on=on, at=at))


def _take_up(timeline: Timeline, why: str | None, on: date | None, at: datetime | None) -> None:
    standing = timeline.standing()
    if on and (held := standing.since.get(Reason.HELD)):
        for event in timeline.counting(What.HELD):
            if event.day >= held:
                timeline.withdraw(event, gettext_noop("The date was corrected to {date}.").format(date=on))
        timeline.add(What.HELD, on, at)
    if why and why != OUTDATED:
        add_recall(timeline, why, on, at if on else None)
    elif why and Reason.LIMITS_CHANGED not in standing.reasons:
        _outdate(timeline)


def _outdate(timeline: Timeline) -> None:
    """Its stated date stood for limits that are not known. A record names its own, so it takes a hold."""
    standing = timeline.standing()
    if standing.calibration:
        timeline.add(What.HELD)
    elif standing.calibrated:
        eve = standing.calibrated - timedelta(1)
        timeline.add(What.LIMITS_SET, eve, limits=UNKNOWN_LIMITS, limit_set=None, designation="")
        requests.take_particulars(timeline)

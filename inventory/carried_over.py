"""Why a gauge may not be used, as an export says it and an import of a new gauge takes it up."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.utils import timezone

from inventory import values
from inventory.choices import Recall, Status
from inventory.models import Gauge

OUTDATED = "limits-changed"
READERS: dict[str, values.Reader] = {
    "awaits_calibration_as": values.Choice((*Recall.values, OUTDATED)),
    "quarantined_on": values.day,
    "quarantined_place_in_day": values.moment,
}


def _awaits_calibration_as(gauge: Gauge) -> str:
    if gauge.recall_open:
        return gauge.recall
    if gauge.outdated_on:
        return OUTDATED
    return Recall.USED_UP.value if gauge.used_up_on else ""


def bar_of(gauge: Gauge) -> dict[str, Any]:
    """Of several causes of a quarantine the latest is dated, since what follows it follows them all."""
    causes = [
        (gauge.recalled_on, gauge.recalled_at) if gauge.recall_open else None,
        (gauge.held_on, gauge.held_at) if gauge.hold_open else None,
        (gauge.last_calibrated, gauge.last_entered_at) if gauge.last_entered_at else None,
    ]
    dated = [cause for cause in causes if cause and gauge.status == Status.QUARANTINED]
    on, at = max(
        dated, key=lambda cause: (cause[0], cause[1].timestamp() if cause[1] else 0), default=(None, None)
    )
    return dict(zip(READERS, (_awaits_calibration_as(gauge), on, at), strict=True))


def take_up(gauge: Gauge, clean: Mapping[str, Any], today: date) -> None:
    """What would have released it where it came from releases it here, and nothing else does."""
    why, on, at = (clean.get(name) for name in READERS)
    values.refuse_future(on, today, "quarantined_on")
    if on and gauge.hold_open:
        gauge.held_on, gauge.held_at = on, at
    if why == OUTDATED:
        gauge.prior_limit_set, gauge.outdated_on = "", today
    elif why:
        gauge.recall, gauge.recall_open = why, True
        gauge.recalled_on, gauge.recalled_at = (on, at) if on else (today, timezone.now())

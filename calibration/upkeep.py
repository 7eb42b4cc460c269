"""Keeping what is stored about gauges true: standing, forecast and alerts, in one step."""

from collections.abc import Sequence
from operator import attrgetter

from django.utils import timezone

from calibration.alerts import raising
from calibration.records import history
from calibration.wear import forecasts
from inventory import standing
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.database import bulk
from inventory.models import Gauge, Preferences
from inventory.register import lookup

SYSTEM = Actor("(Gaugebook)", "admin")
STANDING = (
    "status",
    "status_since",
    "due",
    "prior_calibration",
    "last_calibrated",
    "last_entered_at",
    "last_verdict",
    "outdated_on",
    "recall_open",
    "hold_open",
    "review_on",
    "worn_size",
    "wear_used",
    "wear_stage",
    "wear_out_early",
    "wear_out_expected",
    "wear_out_late",
    "forecast",
    "first_issued",
    "days_out",
    "uses",
    "used_up_on",
)
_standing = attrgetter(*STANDING)


def review(gauges: Sequence[Gauge], actor: Actor = SYSTEM) -> None:
    """The gauges are locked, in an open transaction. Forecasts use the fleet as last fitted."""
    today, policy, fleets = timezone.localdate(), Preferences.current(), forecasts.fleets()
    records, movements = history.records_of(gauges), standing.movements_of(gauges)
    before = [(gauge.status, _standing(gauge)) for gauge in gauges]
    for gauge in gauges:
        history.restate(gauge, records[gauge.pk], movements[gauge.pk], policy.near_limit, today)
        forecasts.apply(gauge, records[gauge.pk], movements[gauge.pk], fleets)
    raising.reconcile(gauges, records, policy, today)
    store(
        actor, [(g, status) for g, (status, was) in zip(gauges, before, strict=True) if _standing(g) != was]
    )


def review_unless_busy(keys: Sequence[int]) -> int:
    """For background work, which waits for nobody: whoever is changing a gauge also has it reviewed."""
    gauges = lookup.loaded(lookup.for_update(skip_locked=True).filter(pk__in=keys))
    review(gauges)
    return len(gauges)


def store(actor: Actor, changed: Sequence[tuple[Gauge, str]]) -> None:
    """Write the standing of gauges, each given with the status that it had before."""
    bulk.update([gauge for gauge, _status in changed], STANDING)
    bulk.insert(
        [
            audit.entry(actor, "status-changed", g, {"status": [status, g.status]})
            for g, status in changed
            if g.status != status
        ]
    )

"""Forecasts and alerts follow a gauge's standing: at once after the lab's own changes, else in the alert run.

The gauges are locked, in an open transaction.
"""

from collections.abc import Sequence

from calibration.alerts import raising
from calibration.wear import forecasts, wear_due
from inventory.accounts.access import SYSTEM, Actor
from inventory.models import Gauge, Preferences
from inventory.register import lookup
from inventory.timeline import writer
from inventory.timeline.loading import Timeline, timeline_of, timelines_of


def forecast_and_alert(timelines: Sequence[Timeline]) -> None:
    """Forecasts use the fleet as last fitted."""
    policy = Preferences.current()
    forecasts.apply_all([(t.gauge, forecasts.Past.of(t.gauge, t.records, t.movements)) for t in timelines])
    wear_due.bring_forward(timelines, policy)
    raising.reconcile(
        [timeline.gauge for timeline in timelines],
        {timeline.gauge.pk: timeline.records for timeline in timelines},
        policy,
        timelines[0].today,
        {record: doubts for timeline in timelines for record, doubts in timeline.doubts.items()},
    )


def restate(actor: Actor, gauge: Gauge) -> None:
    """After a change to its records."""
    writer.restate(actor, [timeline_of(gauge)], then=forecast_and_alert)


def review(gauges: Sequence[Gauge], actor: Actor = SYSTEM) -> None:
    """Where no fact has changed. It may be run at any time."""
    writer.refresh(actor, timelines_of(gauges), forecast_and_alert)


def review_unless_busy(keys: Sequence[int]) -> int:
    """For background work, which waits for nobody: whoever is changing a gauge also has it reviewed."""
    gauges = lookup.loaded(lookup.for_update(skip_locked=True).filter(pk__in=keys))
    review(gauges)
    return len(gauges)

"""Bringing a due date forward to the day on which the gauge may be worn out.

The date is an event on the timeline, so that a later fit changes no past day's standing.
"""

from collections.abc import Sequence
from datetime import date, timedelta

from gauges.standing import Standing
from gauges.timeline import What
from inventory.accounts.access import SYSTEM
from inventory.models import Preferences
from inventory.timeline import writer
from inventory.timeline.loading import Timeline

LEAST_NOTICE_DAYS = 7
# Each fit moves the dates a little. The due date follows only a larger move than this.
SLACK = timedelta(14)


def _wanted(timeline: Timeline, standing: Standing, notice: timedelta) -> date | None:
    early, given = timeline.gauge.wear_out_early, standing.due_by_wear
    planned, record = standing.due_by_calendar, _last_record(timeline)
    said = [e for e in timeline.events if e.kind == What.WEAR_DUE and e.details["record"] == record]
    is_sealed = standing.interval.from_first_issue and not standing.first_issued
    if any(event.withdrawn_at for event in said) or standing.interval.reference_only or is_sealed:
        return None
    if given and said and (given < timeline.today or (early and abs(early - given) <= SLACK)):
        # No new fit releases a gauge that is overdue.
        return given
    if not early:
        return None
    # A date that is known already has had its notice.
    due = max(early, min(filter(None, (given, timeline.today + notice))))
    return due if planned is None or due < planned else None


def _last_record(timeline: Timeline) -> int | None:
    return timeline.records[-1].id if timeline.records else None


def bring_forward(timelines: Sequence[Timeline], policy: Preferences) -> None:
    """Their forecasts are up to date. Saves the events, and sets the gauges' columns."""
    notice, moved = timedelta(max(LEAST_NOTICE_DAYS, policy.due_soon_days)), []
    for timeline in timelines:
        is_open = policy.wear_brings_due_forward and timeline.gauge.wear_out_early
        if not (is_open or any(event.kind == What.WEAR_DUE for event in timeline.events)):
            continue
        standing = timeline.standing()
        due = _wanted(timeline, standing, notice) if policy.wear_brings_due_forward else None
        if due != standing.due_by_wear and standing.calibrated:
            timeline.add(
                What.WEAR_DUE,
                due=due and due.isoformat(),
                after=standing.calibrated.isoformat(),
                record=_last_record(timeline),
            )
            writer.cache(timeline)
            moved.append(timeline)
    writer.store_facts(SYSTEM, moved)

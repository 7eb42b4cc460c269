"""Bringing a due date forward to the day on which the gauge may be worn out.

The date is an event on the timeline, so that a later fit changes no past day's standing.
"""

from collections.abc import Sequence
from datetime import date, timedelta

from gauges.lengths import plain
from gauges.standing import Standing
from gauges.timeline import What
from inventory.accounts import audit
from inventory.accounts.access import SYSTEM
from inventory.database import bulk
from inventory.models import Preferences
from inventory.timeline import writer
from inventory.timeline.loading import Timeline

LEAST_NOTICE_DAYS = 7
# Each fit moves the dates a little. The due date follows only a larger move than this.
SLACK = timedelta(14)


def _wanted(timeline: Timeline, standing: Standing, notice: timedelta) -> date | None:
    early, given = timeline.gauge.wear_out_early, standing.due_by_wear
    planned, size = standing.due_by_calendar, _last_size(timeline)
    # What was said since its last calibration. An amended reading makes that obsolete.
    since = timeline.records[-1].date if timeline.records else date.max
    given_since = (e for e in timeline.events if e.kind == What.WEAR_DUE and e.day >= since)
    said = [event for event in given_since if event.details["due"] and event.details["size"] == size]
    is_sealed = standing.interval.from_first_issue and not standing.first_issued
    if (said and said[-1].withdrawn_at) or standing.interval.reference_only or is_sealed:
        return None
    if given and said and (given < timeline.today or (early and abs(early - given) <= SLACK)):
        # No new fit releases a gauge that is overdue.
        return given
    if not early:
        return None
    # A date that is known already has had its notice.
    due = max(early, min(filter(None, (given, timeline.today + notice))))
    return due if planned is None or due < planned else None


def _last_size(timeline: Timeline) -> str | None:
    size = timeline.records[-1].worn_left if timeline.records else None
    return None if size is None else plain(size)


def bring_forward(timelines: Sequence[Timeline], policy: Preferences) -> None:
    """Their forecasts are up to date. Saves the events, and sets the gauges' columns."""
    notice, moved, entries = timedelta(max(LEAST_NOTICE_DAYS, policy.due_soon_days)), [], []
    for timeline in timelines:
        is_open = policy.wear_brings_due_forward and timeline.gauge.wear_out_early
        if not (is_open or any(event.kind == What.WEAR_DUE for event in timeline.events)):
            continue
        standing = timeline.standing()
        due = _wanted(timeline, standing, notice) if policy.wear_brings_due_forward else None
        if due != standing.due_by_wear:
            timeline.add(What.WEAR_DUE, due=due and due.isoformat(), size=_last_size(timeline))
            writer.cache(timeline)
            moved.append(timeline)
            change = {"due": [standing.due, timeline.gauge.due]}
            entries.append(audit.entry(SYSTEM, "due-moved-by-wear", timeline.gauge, change))
    writer.store_facts(SYSTEM, moved)
    bulk.insert(entries)

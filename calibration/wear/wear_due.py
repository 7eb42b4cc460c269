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
from inventory.models import Event, Preferences
from inventory.timeline import writer
from inventory.timeline.loading import Timeline

LEAST_NOTICE_DAYS = 7
# Each fit moves the dates a little. The due date follows only a larger move than this.
SLACK = timedelta(14)


def _said(timeline: Timeline) -> list[tuple[Event, date]]:
    """The dates given for its present readings, each with the day until which it stood."""
    since, size = timeline.records[-1].date if timeline.records else date.max, _last_size(timeline)
    events = [event for event in timeline.events if event.kind == What.WEAR_DUE and event.day >= since]
    ends = [*(event.day for event in events[1:]), timeline.today]
    pairs = zip(events, ends, strict=False)
    return [(event, end) for event, end in pairs if event.details["due"] and event.details["size"] == size]


def _wanted(timeline: Timeline, standing: Standing, notice: timedelta) -> date | None:
    early, given, planned = timeline.gauge.wear_out_early, standing.due_by_wear, standing.due_by_calendar
    said = _said(timeline)
    is_sealed = standing.interval.from_first_issue and not standing.first_issued
    if (said and said[-1][0].withdrawn_at) or standing.interval.reference_only or is_sealed:
        return None
    for event, end in said:
        # Once these readings have made it overdue, no fit releases it, nor a record that is taken back.
        if (due := date.fromisoformat(event.details["due"])) < end and not event.withdrawn_at:
            return due
    if given and said and early and abs(early - given) <= SLACK:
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
        if due != standing.due_by_wear or (due and not _said(timeline)):
            timeline.add(What.WEAR_DUE, due=due and due.isoformat(), size=_last_size(timeline))
            writer.cache(timeline)
            moved.append(timeline)
            if standing.due != timeline.gauge.due:
                change = {"due": [standing.due, timeline.gauge.due]}
                entries.append(audit.entry(SYSTEM, "due-moved-by-wear", timeline.gauge, change))
    writer.store_facts(SYSTEM, moved)
    bulk.insert(entries)

"""The one writer of a gauge's standing. Its columns are a cache of `gauges.standing`, for lists and filters.

The gauges are locked, in an open transaction.
"""

from collections.abc import Callable, Sequence
from datetime import date
from operator import attrgetter

from django.utils import timezone

from gauges.kinds import Member
from gauges.standing import Reason, Standing
from gauges.timeline import What
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import status_for
from inventory.database import bulk
from inventory.models import Event, EventWithdrawal, Gauge, Movement
from inventory.register import lookup
from inventory.timeline.lab import the_lab
from inventory.timeline.loading import Timeline, timelines_of

DERIVED = (
    *("status", "bars", "unusable_from", "doubted_since", "due", "last_calibrated", "last_verdict"),
    *("ever_issued", "holder", "out_since", "first_issued", "days_out", "uses"),
    *("go_renewed_on", "go_renewed_at", "at_lab", "expected_back", "ordered_on", "changed_at", "review_on"),
    # The lab sets these, in `follow` or in a `Then`.
    *("worn_size", "wear_used", "wear_stage", "wear_out_early", "wear_out_expected", "wear_out_late"),
    *("forecast", "not_go_worn_size", "not_go_wear_used", "not_go_wear_stage"),
)
_derived = attrgetter(*DERIVED)
_WITH_COLUMNS = (What.RENEWED, What.REPLACEMENT_ORDERED, What.SENT_TO_LAB)
# What is to be done with timelines whose standing is set, before their gauges are saved.
Then = Callable[[Sequence[Timeline]], None]


def leave_to_the_alert_run(timelines: Sequence[Timeline]) -> None:
    for timeline in timelines:
        timeline.gauge.review_on = timeline.today


def cache(timeline: Timeline) -> Standing:
    """Set the gauge's columns from its facts alone. Saves nothing."""
    gauge, standing = timeline.gauge, timeline.standing()
    since, last = standing.since, standing.calibration
    gauge.status = status_for(since)
    gauge.bars = {str(reason): day.isoformat() for reason, day in since.items()}
    gauge.unusable_from, gauge.doubted_since = min(since.values(), default=None), since.get(Reason.IN_DOUBT)
    gauge.due, gauge.last_calibrated = standing.due, standing.calibrated
    governs = last and (last.day == standing.calibrated or Reason.FAILED in since)
    gauge.last_verdict = last.verdict if last and governs else ""
    gauge.first_issued, gauge.days_out, gauge.uses = standing.first_issued, standing.days_out, standing.uses

    out = next((movement for movement in timeline.movements if not movement.returned_at), None)
    gauge.ever_issued = bool(timeline.movements)
    gauge.holder, gauge.out_since = (out.holder, timezone.localdate(out.issued_at)) if out else ("", None)
    _cache_events(timeline, standing)
    return standing


def _cache_events(timeline: Timeline, standing: Standing) -> None:
    gauge = timeline.gauge
    gauge.go_renewed_on = gauge.go_renewed_at = gauge.ordered_on = gauge.expected_back = None
    gauge.at_lab = ""
    for event in sorted(timeline.counting(*_WITH_COLUMNS), key=attrgetter("day", "at")):
        if event.kind == What.RENEWED:
            gauge.ordered_on = None
            if event.details["member"] == Member.GO:
                gauge.go_renewed_on, gauge.go_renewed_at = event.day, event.at
        elif event.kind == What.REPLACEMENT_ORDERED:
            gauge.ordered_on = event.day
        elif Reason.AT_LAB in standing.since:
            gauge.at_lab = event.details["lab"]
            gauge.expected_back = date.fromisoformat(event.details["expected_back"])


def store_facts(actor: Actor, timelines: Sequence[Timeline], reason: str = "") -> None:
    """What was added to the timelines. A fact that another installation recorded keeps its author."""
    events: list[Event] = []
    movements: list[Movement] = []
    returned: list[Movement] = []
    withdrawals: list[EventWithdrawal] = []
    for timeline in timelines:
        for event in timeline.added:
            event.gauge_id = timeline.gauge.pk
            events.append(event)
        for movement in timeline.movements:
            if movement.pk is None:
                movement.gauge_id = timeline.gauge.pk
                movements.append(movement)
        withdrawals += timeline.withdrawals
        returned += timeline.returned
        timeline.withdrawals, timeline.returned = [], []
    signed: list[Event | EventWithdrawal] = [*events, *withdrawals]
    for row in signed:
        if not row.by:
            row.by, row.reason = actor.name, row.reason or reason
    bulk.insert(events)
    bulk.update(returned, ["returned_at", "returned_by", "uses"])
    bulk.insert(movements)
    for withdrawal in withdrawals:
        withdrawal.event_id = withdrawal.event.pk
    bulk.insert(withdrawals)


def restate(
    actor: Actor, timelines: Sequence[Timeline], reason: str = "", then: Then = leave_to_the_alert_run
) -> None:
    """After a change: save what was added to the timelines, and all that follows from their facts."""
    now = timezone.now()

    def note_the_change(timelines: Sequence[Timeline]) -> None:
        then(timelines)
        # The alert run looks once more in any case. By then it sees what others saved at the same time, such
        # as a calibration with a master that was just failing.
        leave_to_the_alert_run(timelines)
        for timeline in timelines:
            timeline.gauge.changed_at = now

    the_lab().complete(timelines)
    store_facts(actor, timelines, reason)
    refresh(actor, timelines, note_the_change)


def refresh(actor: Actor, timelines: Sequence[Timeline], then: Then) -> None:
    """Bring these gauges in line with their facts, and then those that were calibrated with them."""
    # One of these may rest on another, and was read before that one changed. So it may come up once more.
    waiting, done = _write(actor, timelines, then), set[int]()
    while waiting:
        keys = sorted(waiting)[:500]
        done.update(keys)
        # Whoever holds a gauge's lock is restating it. Waiting for them could end in a deadlock.
        gauges = lookup.loaded(lookup.for_update(skip_locked=True).filter(pk__in=keys))
        waiting = (waiting | _write(actor, timelines_of(gauges), then)) - done


def _write(actor: Actor, timelines: Sequence[Timeline], then: Then) -> set[int]:
    if not timelines:
        return set()
    gauges: list[Gauge] = [timeline.gauge for timeline in timelines]
    # Only to tell which rows to write, and what to say in the audit trail.
    before = list(map(_derived, gauges))
    for timeline in timelines:
        cache(timeline)
    the_lab().follow(actor, timelines)
    then(timelines)
    after = list(map(_derived, gauges))
    # A column that is left out of the statement spares the database its index.
    columns = zip(DERIVED, zip(*before, strict=True), zip(*after, strict=True), strict=True)
    bulk.update(
        [gauge for gauge, was, now in zip(gauges, before, after, strict=True) if was != now],
        [name for name, was, now in columns if was != now],
    )
    bulk.insert(
        [
            audit.entry(actor, "status-changed", gauge, {"status": [status, gauge.status]})
            for gauge, (status, *_others) in zip(gauges, before, strict=True)
            if gauge.status != status
        ]
    )
    return the_lab().resting_on(timelines)

"""What a row's cells about status and dates add to a timeline. They are held to the rules of the forms."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from gauges.kinds import Member
from gauges.refusal import Refusal
from gauges.standing import Reason
from gauges.timeline import What
from inventory import values
from inventory.choices import REASONS, Status, status_for
from inventory.languages.choice import in_english
from inventory.languages.retelling import retold
from inventory.timeline import requests
from inventory.timeline.loading import Timeline

# As the limits that a gauge had before a change of which only the fact is known.
UNKNOWN_LIMITS = "unknown"
_CALIBRATED = (What.PASSED, What.FAILED, What.DATE_STATED)
_BARRING = (What.HELD, What.FAILED, What.RENEWED, What.FOUND)


def take_cells(timeline: Timeline, cells: Mapping[str, Any]) -> list[str]:
    """Returns notes on the cells that were not taken as they stand."""
    is_new = not timeline.events
    for name in ("go_renewed", "quarantined_on"):
        values.refuse_future(cells.get(name), timeline.today, name)
    requests.take_particulars(timeline)
    notes: list[str] = []
    if stated := cells.get("last_calibrated"):
        notes += _take_date(timeline, stated)
    if renewed := cells.get("go_renewed"):
        _take_renewal(timeline, renewed, cells)
    if is_new and cells.get("awaits_calibration_as"):
        _take_call(timeline, cells)
    if cells.get("status"):
        notes += _take_status(timeline, cells, is_new=is_new)
    # Beside a call for calibration, an export's due date is the day of that call.
    if cells.get("due") and not cells.get("awaits_calibration_as"):
        notes += _take_due(timeline, cells["due"], stated, is_new=is_new)
    return notes


def hold_if_barred_in(other: Timeline, timeline: Timeline, where: str) -> Iterator[str]:
    """For a new gauge that was copied from an older export of the other."""
    own = timeline.standing().reasons
    with in_english():
        unheeded = [str(REASONS[reason]) for reason in other.standing().reasons if reason not in own]
    if unheeded and Reason.HELD not in own:
        hold = timeline.add(What.HELD)
        hold.reason = " ".join([where, *unheeded])
        yield " ".join([retold(hold.reason), _("So it is held here.")])


def _take_date(timeline: Timeline, stated: date) -> Iterator[str]:
    was_known = any(record.day == stated for record in timeline.on_file) or any(
        event.day == stated and event.kind in _CALIBRATED for event in timeline.events
    )
    if was_known and not any(fact.day == stated and fact.what in _CALIBRATED for fact in timeline.facts()):
        yield _("The last calibration in this row is left out: it is withdrawn, or awaits approval.")
    else:
        requests.state_date(timeline, stated)


def _take_renewal(timeline: Timeline, day: date, cells: Mapping[str, Any]) -> None:
    known = [event for event in timeline.events if event.kind == What.RENEWED]
    if not any(event.day == day and event.details["member"] == Member.GO for event in known):
        timeline.add(What.RENEWED, day, cells.get("go_renewed_place_in_day"), member=Member.GO.value)


def _take_call(timeline: Timeline, cells: Mapping[str, Any]) -> None:
    """An export with no timeline says only why the gauge awaits calibration, and since when."""
    reason, place = (
        cells["awaits_calibration_as"],
        (cells.get("quarantined_on"), cells.get("quarantined_place_in_day")),
    )
    if reason == Reason.LIMITS_CHANGED:
        timeline.events[0].details |= {"limits": UNKNOWN_LIMITS, "limit_set": None}
        requests.take_particulars(timeline)
    elif reason == Reason.RENEWED:
        timeline.add(What.RENEWED, *place, member="")
    else:
        timeline.add(What.FOUND if reason == Reason.FOUND else What.USES_CARRIED_OVER, *place)


def _take_status(timeline: Timeline, cells: Mapping[str, Any], *, is_new: bool) -> Iterator[str]:
    wanted, standing = cells["status"], timeline.standing()
    day, at = cells.get("quarantined_on"), cells.get("quarantined_place_in_day")
    if wanted == Status.IN_SERVICE and status_for(standing.since) == Status.QUARANTINED:
        if is_new:
            yield _("It is quarantined until a pass from after its renewal is imported or entered.")
        else:
            yield _("It stays quarantined: a file releases no gauge.")
    elif wanted == Status.QUARANTINED and day:
        # An export dates the quarantine, so what has released the gauge since still does.
        known = [
            *(r.day for r in timeline.on_file if r.failing),
            *(e.day for e in timeline.events if e.kind in _BARRING),
        ]
        if is_new or day not in known:
            timeline.add(What.HELD, day, at)
    elif (
        wanted != Status.QUARANTINED
        or status_for(standing.since) != wanted
        or Reason.HELD not in standing.since
    ):
        requests.ask_for_status(timeline, wanted)


def _take_due(timeline: Timeline, due: date, stated: date | None, *, is_new: bool) -> Iterator[str]:
    standing = timeline.standing()
    if standing.interval.reference_only:
        yield _("The due date in this row is left out: the item is for reference only.")
        return
    if stated and due < stated:
        raise Refusal(_("This due date lies before the last calibration."), "due")
    if due in (standing.due, standing.due_by_calendar):
        return
    if any(e.withdrawn_at and e.kind == What.DUE_SET and e.fact.due == due for e in timeline.events):
        yield _("The due date in this row is left out: it has been withdrawn.")
        return
    if not is_new:
        calibrated = standing.calibrated
        if calibrated and (
            (stated or calibrated) < calibrated or due <= calibrated or due in _former(timeline)
        ):
            yield _("The due date in this row is left out: it belongs to an earlier calibration or interval.")
            return
        if calibrated and not standing.due_by_interval and any(standing.interval[:2]):
            raise Refusal(
                _("This is a sealed spare, which has no due date until it is issued. Empty the cell."), "due"
            )
        if calibrated and standing.due_by_interval and due > (standing.due_by_calendar or due):
            requests.check_extension(standing, due, "due")
    requests.set_due(timeline, standing, due, stated if is_new else None)
    if standing.calibrated:
        yield _("The file's due date is kept until the next calibration, though the interval gives another.")


def _former(timeline: Timeline) -> Iterator[date | None]:
    """Its due dates before it was first calibrated, and before each new interval or stated date."""
    yield timeline.gauge.registered
    for change in timeline.events:
        if change.kind in (What.INTERVAL_SET, What.DATE_STATED):
            then = timeline.draft()
            then.events = [event for event in then.events if event.at < change.at]
            for event in then.events:
                # A corrected date is withdrawn just before its correction is added.
                if event.kind == What.DATE_STATED and event.withdrawn_at and event.day > change.day:
                    event.withdrawn_at = None
            yield then.standing().due_by_calendar

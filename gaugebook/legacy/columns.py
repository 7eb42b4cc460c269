"""The columns that a gauge had in 1.0.0, read from its timeline."""

from collections.abc import Callable
from datetime import date, datetime

from gaugebook.legacy.standing import RECALLS
from gauges.standing import Reason, standing_on
from gauges.timeline import CALIBRATIONS, Fact, What
from inventory.choices import status_for
from inventory.models import Event
from inventory.timeline.loading import Timeline


def _latest(timeline: Timeline, *kinds: What) -> Event | None:
    return max(reversed(timeline.counting(*kinds)), key=lambda event: (event.day, event.at), default=None)


def _hold(timeline: Timeline) -> Event | None:
    """A release by hand cleared these columns, and a pass did not."""
    event = _latest(timeline, What.HELD, What.RELEASED)
    return event if event and event.kind == What.HELD else None


def _recall(timeline: Timeline) -> Event | None:
    return _latest(timeline, *RECALLS.values())


def _why_recalled(timeline: Timeline) -> str:
    event = _recall(timeline)
    return next((why for why, what in RECALLS.items() if event and event.kind == what), "")


def _recall_open(timeline: Timeline) -> bool:
    standing = timeline.standing()
    return standing.carried_over or Reason.FOUND in standing.since or Reason.RENEWED in standing.since


def _prior_calibration(timeline: Timeline) -> date | None:
    """The last stated date, until the record behind it arrives."""
    stated = _latest(timeline, What.DATE_STATED)
    recorded = {fact.day for fact in timeline.facts() if fact.what in CALIBRATIONS}
    return stated.day if stated and stated.day not in recorded else None


def _prior_limit_set(timeline: Timeline) -> str:
    if not (stated := _latest(timeline, What.DATE_STATED)):
        return ""
    then = standing_on(timeline.facts(), stated.day, stated.at).limits
    setting = reversed(timeline.counting(What.REGISTERED, What.LIMITS_SET))
    return next((e.details["limit_set"] or "" for e in setting if e.details["limits"] == then), "")


def _last_entered_at(timeline: Timeline) -> datetime | None:
    standing = timeline.standing()
    last = standing.calibration
    return last.at if last and last.day == standing.calibrated else None


def _status_since(timeline: Timeline) -> date:
    facts, registered = timeline.facts(), timeline.gauge.registered
    status = status_for(timeline.standing().since)
    for fact in reversed(facts):
        if status_for(standing_on(facts, *fact.place).since) != status:
            return max(fact.day, registered)
    return registered


def _extension(timeline: Timeline) -> Fact | None:
    """The latest since its interval was set, whether or not it still applies."""
    facts = [fact for fact in timeline.facts() if fact.what in (What.DUE_SET, What.INTERVAL_SET)]
    return facts[-1] if facts and facts[-1].what is What.DUE_SET else None


READERS: dict[str, Callable[[Timeline], object]] = {
    "due_set_after": lambda timeline: getattr(_extension(timeline), "after", None),
    "due_set_to": lambda timeline: getattr(_extension(timeline), "due", None),
    "held_at": lambda timeline: getattr(_hold(timeline), "at", None),
    "held_on": lambda timeline: getattr(_hold(timeline), "day", None),
    "hold_open": lambda timeline: Reason.HELD in timeline.standing().since,
    "last_entered_at": _last_entered_at,
    "outdated_on": lambda timeline: timeline.standing().since.get(Reason.LIMITS_CHANGED),
    "prior_calibration": _prior_calibration,
    "prior_limit_set": _prior_limit_set,
    "recall": _why_recalled,
    "recall_open": _recall_open,
    "recalled_at": lambda timeline: getattr(_recall(timeline), "at", None),
    "recalled_on": lambda timeline: getattr(_recall(timeline), "day", None),
    "status_since": _status_since,
    "used_up_on": lambda timeline: timeline.standing().used_up_on,
}

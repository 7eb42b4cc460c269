"""What an auditor asks of a gauge's past: when it was not usable, and whether it was calibrated in time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from gauges.standing import Reason, Standing, steps
from gauges.timeline import CALIBRATIONS, Fact, What

# A calibration within this share of the time allowed since the last one repeats it, and meets no due date.
REPEAT = 0.25


@dataclass
class Spell:
    reason: Reason
    start: date
    # The day on which it ended, if it has.
    end: date | None = None
    # The moments of those issues during which it applied.
    issues: set[datetime] = field(default_factory=set)


def unusable_spells(facts: Sequence[Fact], today: date) -> list[Spell]:
    """Retirement is no such spell, and ends all others."""
    found: list[Spell] = []
    lasting: dict[Reason, Spell] = {}
    since: dict[Reason, date] = {}
    issued: datetime | None = None

    def note(day: date, earliest: date) -> None:
        applying = {} if Reason.RETIRED in since else {r: start for r, start in since.items() if start <= day}
        for reason in lasting.keys() - applying.keys():
            lasting.pop(reason).end = day
        for reason, start in applying.items():
            if reason not in lasting:
                lasting[reason] = Spell(reason, max(start, earliest))
                found.append(lasting[reason])
            lasting[reason].issues |= {issued} if issued else set()

    for fact, standing in steps(facts, today):
        if fact:
            # First what the passing of time brought, and then what this fact did.
            note(fact.day, date.min)
            issued = fact.at if fact.what is What.ISSUED else None if fact.what is What.RETURNED else issued
        since = dict(standing.since)
        if fact:
            note(fact.day, fact.day)
    note(today, date.min)
    # A gauge that is registered and calibrated on one day was never at anyone's disposal.
    return [s for s in found if s.reason is not Reason.NEVER_CALIBRATED or s.start != s.end or s.issues]


class Deadline(NamedTuple):
    due: date
    # None while it is open, or if the gauge was retired or lost instead.
    done: date | None

    @property
    def was_met(self) -> bool:
        return self.done is not None and self.done <= self.due


def _deadline(standing: Standing) -> date | None:
    """A gauge that was never calibrated, has failed or is gone has none."""
    gone = {Reason.FAILED, Reason.RETIRED, Reason.LOST}.intersection(standing.since)
    if gone or not standing.calibrated or standing.interval.reference_only:
        return None
    return min(filter(None, (standing.due_by_date, standing.due_by_use)), default=None)


def deadlines(facts: Sequence[Fact], today: date) -> Iterator[Deadline]:
    """Each due date that was met or has passed. One that has passed stays, whatever is changed afterwards."""
    due: date | None = None
    last: date | None = None
    for fact, standing in steps(facts, today):
        if fact and (fact.what in CALIBRATIONS or fact.what is What.DATE_STATED):
            if due and not (last and fact.day - last < REPEAT * (due - last)):
                yield Deadline(due, fact.day)
            due, last = _deadline(standing), fact.day
        elif fact and not (due and due < fact.day):
            # No change makes a gauge due before the day of that change.
            due = (found := _deadline(standing)) and max(found, fact.day)
    if due and due < today:
        yield Deadline(due, None)

"""Whether a gauge may be used on a day, by its facts. This is the only place that decides so."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from enum import StrEnum

from gauges.due_dates import Interval, due_after
from gauges.timeline import CALIBRATIONS, Fact, What

ONE_DAY = timedelta(1)


class Reason(StrEnum):
    """Why a gauge may not be used, the gravest first."""

    RETIRED = "retired"
    LOST = "lost"
    FAILED = "failed"
    RENEWED = "renewed"
    FOUND = "found"
    HELD = "held"
    IN_DOUBT = "in-doubt"
    AT_LAB = "at-lab"
    NEVER_CALIBRATED = "never-calibrated"
    LIMITS_CHANGED = "limits-changed"
    USED_UP = "used-up"
    OVERDUE = "overdue"


STARTS = {
    What.FAILED: Reason.FAILED,
    What.HELD: Reason.HELD,
    What.LOST: Reason.LOST,
    What.FOUND: Reason.FOUND,
    What.RETIRED: Reason.RETIRED,
    What.RENEWED: Reason.RENEWED,
    What.SENT_TO_LAB: Reason.AT_LAB,
}
ENDS = {
    What.PASSED: (Reason.FAILED, Reason.HELD, Reason.RENEWED, Reason.LOST, Reason.FOUND),
    What.RELEASED: (Reason.HELD,),
    What.FOUND: (Reason.LOST,),
    What.REINSTATED: (Reason.RETIRED,),
    What.BACK_FROM_LAB: (Reason.AT_LAB,),
}
# These make a gauge due at once.
CALLS = (Reason.RENEWED, Reason.FOUND, Reason.LIMITS_CHANGED)
# These never apply to an item that is for reference only.
DUES = (Reason.NEVER_CALIBRATED, Reason.USED_UP, Reason.OVERDUE)


@dataclass(slots=True)
class Standing:
    day: date
    # From which day each reason applies. Those that only time will bring have a day that lies ahead.
    since: dict[Reason, date] = field(default_factory=dict)
    registered: date | None = None
    interval: Interval = field(default=Interval())
    limits: str = ""
    # The last calibration, the limits that it vouches for, and the date that the calendar runs from.
    calibration: Fact | None = None
    judged_by: str = ""
    calibrated: date | None = None
    # Due dates that were set, by the date of the calibration that each belongs to.
    extensions: dict[date | None, date | None] = field(default_factory=dict)
    # The due date that the wear forecast has given since the last calibration.
    due_by_wear: date | None = None
    # Use since the last calibration.
    out_from: date | None = None
    first_issued: date | None = None
    days_out: int = 0
    uses: int = 0
    used_up_on: date | None = None
    carried_over: bool = False

    @property
    def reasons(self) -> list[Reason]:
        return [reason for reason in Reason if reason in self.since and self.since[reason] <= self.day]

    @property
    def usable(self) -> bool:
        return not self.reasons

    @property
    def due_by_interval(self) -> date | None:
        """Before any extension. A sealed spare has no date until it is first issued."""
        if not self.calibrated:
            return self.registered
        start = self.first_issued if self.interval.from_first_issue else self.calibrated
        return start and due_after(start, self.interval)

    @property
    def extended_to(self) -> date | None:
        return self.extensions.get(self.calibrated)

    @property
    def due_by_calendar(self) -> date | None:
        return self.extended_to or self.due_by_interval

    @property
    def due_by_date(self) -> date | None:
        """The last day before it is overdue."""
        return min(filter(None, (self.due_by_calendar, self.due_by_wear)), default=None)

    @property
    def due_by_use(self) -> date | None:
        if self.used_up_on or not (self.out_from and self.interval.days_out):
            return self.used_up_on
        return self.out_from + timedelta(self.interval.days_out - self.days_out)

    @property
    def due(self) -> date | None:
        dates = (self.due_by_date, self.due_by_use, *map(self.since.get, CALLS))
        never = Reason.RETIRED in self.since or self.interval.reference_only
        return None if never else min(filter(None, dates), default=None)


def standing_on(facts: Sequence[Fact], day: date, before: datetime | None = None) -> Standing:
    """At the end of `day`, or just `before` what was entered for it at that moment. `facts` are in order."""
    standing = _at_first(facts, day)
    for fact in facts:
        if fact.day > day or (before and fact.day == day and fact.at >= before):
            break
        _take(standing, fact, facts)
    return standing


def spells(facts: Sequence[Fact], reason: Reason, today: date) -> Iterator[tuple[date, date | None]]:
    """Each time that a reason applied: from which day, and on which day it ended, if it has."""
    standing = _at_first(facts, today)
    for fact in facts:
        began = standing.since.get(reason)
        _take(standing, fact, facts)
        if began and began <= fact.day and standing.since.get(reason) != began:
            yield began, fact.day
    if reason in standing.reasons:
        yield standing.since[reason], None


def steps(facts: Sequence[Fact], today: date) -> Iterator[tuple[Fact | None, Standing]]:
    """The standing at first, and after each fact. It is one object, which changes from step to step."""
    standing = _at_first(facts, today)
    yield None, standing
    for fact in facts:
        _take(standing, fact, facts)
        yield fact, standing


def _at_first(facts: Sequence[Fact], day: date) -> Standing:
    """History from before the registration is read with the first interval and limits."""
    for fact in facts:
        if fact.what is What.REGISTERED:
            since = {} if fact.interval.reference_only else {Reason.NEVER_CALIBRATED: min(day, fact.day)}
            return Standing(day, since, fact.day, fact.interval, fact.limits)
    return Standing(day, {Reason.NEVER_CALIBRATED: day})


def _take(s: Standing, fact: Fact, facts: Sequence[Fact]) -> None:
    what, day = fact.what, fact.day
    if what is What.REGISTERED:
        return
    if what is What.FAILED and Reason.LOST in s.since:
        # It lay on the bench.
        del s.since[Reason.LOST]
        s.since.setdefault(Reason.FOUND, day)
    if what in STARTS:
        s.since.setdefault(STARTS[what], day)
    for reason in ENDS.get(what, ()):
        s.since.pop(reason, None)

    if what in CALIBRATIONS:
        s.calibration, s.judged_by = fact, fact.limits or s.limits
        s.days_out, s.uses, s.carried_over, s.due_by_wear = 0, 0, False, None
        # A gauge that is out across its calibration counts from there.
        s.calibrated = day
        s.out_from = s.first_issued = day if s.out_from else None
        _apply(s, Reason.IN_DOUBT, day, day if fact.in_doubt else None)
        # Entered late, it may have been judged by limits that were set only after its date.
        outdated = s.judged_by != s.limits and not any(
            later.what is What.LIMITS_SET and later.limits == s.judged_by and later.place > fact.place
            for later in facts
        )
        _apply(s, Reason.LIMITS_CHANGED, day, day if outdated else None)
    elif what is What.DATE_STATED:
        s.calibrated, s.first_issued = day, day if s.out_from else None
        if not s.calibration:
            s.judged_by = s.limits
            s.since.pop(Reason.LIMITS_CHANGED, None)
    elif what is What.LIMITS_SET:
        s.limits = fact.limits
        if s.calibrated:
            # An item that had no limits takes its first ones as they come.
            s.judged_by = s.judged_by or s.limits
            _apply(s, Reason.LIMITS_CHANGED, day, day if s.judged_by != s.limits else None)
    elif what is What.INTERVAL_SET:
        s.interval, s.extensions = fact.interval, {}
    elif what is What.DUE_SET:
        s.extensions[fact.after] = fact.due
    elif what is What.WEAR_DUE:
        s.due_by_wear = fact.due
    elif what is What.USES_CARRIED_OVER:
        s.carried_over = True
    elif what is What.ISSUED:
        s.out_from, s.first_issued = day, s.first_issued or day
    elif what is What.RETURNED and s.out_from:
        # Out and back within one day is a day's work.
        s.days_out += max(1, (day - s.out_from).days)
        s.uses += fact.uses
        s.out_from = None

    _count_use(s, day)
    if s.interval.reference_only:
        for reason in DUES:
            s.since.pop(reason, None)
    elif not s.calibrated:
        s.since.setdefault(Reason.NEVER_CALIBRATED, day)
    else:
        s.since.pop(Reason.NEVER_CALIBRATED, None)
        due = s.due_by_date
        _apply(s, Reason.OVERDUE, day, due and due + ONE_DAY)


def _count_use(s: Standing, day: date) -> None:
    most_days, most_uses = s.interval.days_out, s.interval.uses
    if most_days and s.days_out >= most_days:
        s.used_up_on = s.used_up_on or day - timedelta(s.days_out - most_days)
    elif s.carried_over or (most_uses and s.uses >= most_uses):
        s.used_up_on = s.used_up_on or day
    else:
        s.used_up_on = None
    due = s.due_by_use
    _apply(s, Reason.USED_UP, day, s.used_up_on or (due and due + ONE_DAY))


def _apply(s: Standing, reason: Reason, day: date, start: date | None) -> None:
    """As of `day`, the reason applies from `start` on, or not at all. The days before stay as they were."""
    if start is None:
        s.since.pop(reason, None)
    elif start > day:
        s.since[reason] = start
    else:
        s.since[reason] = min(day, s.since.get(reason, day))

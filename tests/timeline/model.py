"""The rules of docs/timeline.md, written a second time and in another shape.

No state is carried from fact to fact. Each reason is a question about the facts, such as "is there a hold
with no later pass or release?". A request that the rules forbid raises `Refused`.
"""

import calendar
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from itertools import zip_longest
from math import inf
from typing import Any, NamedTuple

CALIBRATED = ("pass", "fail")
QUARANTINING = {"failed", "held", "renewed", "found", "in-doubt"}
DUE_AT_ONCE = {"renewed", "found", "limits-changed"}
LONGEST_EXTENSION = timedelta(30)


class Refused(Exception):
    pass


def require(condition):
    if not condition:
        raise Refused


def month_end(day):
    return day.replace(day=calendar.monthrange(day.year, day.month)[1])


class Interval(NamedTuple):
    months: int | None = None
    days: int | None = None
    days_out: int | None = None
    uses: int | None = None
    to_month_end: bool = False
    from_first_issue: bool = False

    def after(self, start):
        ends = [start + timedelta(self.days)] if self.days else []
        if self.months:
            year, month = divmod(start.year * 12 + start.month - 1 + self.months, 12)
            last = month_end(date(year, month + 1, 1))
            ends.append(last.replace(day=min(start.day, last.day)))
        end = min(ends, default=None)
        return month_end(end) if end and self.to_month_end else end


@dataclass(eq=False)
class Fact:
    kind: str
    day: date
    # The order of entry. A correction has the turn of the record that it corrects.
    turn: float
    value: Any = None
    withdrawn: bool = False

    @property
    def place(self):
        return self.day, self.turn


@dataclass(eq=False)
class Record(Fact):
    """Its value is `pass`, `fail`, or `repair`, which failed as found and passed as left."""

    limits: str = ""
    has_readings: bool = True
    masters: tuple = ()
    pending: bool = False
    corrects: "Record | None" = None
    superseded: bool = False

    @property
    def earlier(self):
        return [self.corrects, *self.corrects.earlier] if self.corrects else []

    def counted(self):
        """Until it is approved only a new failure counts, and what it corrects must not outdate that."""
        if not self.pending:
            return [self]
        standing = [record for record in self.earlier if not record.withdrawn]
        if self.value == "pass" or (self.value == "repair" and any(r.value != "pass" for r in standing)):
            return []
        days = {max(self.day, record.day) for record in (self, *standing)}
        return [replace(self, kind="fail", day=day) for day in days]


@dataclass(eq=False)
class Gauge:
    number: str
    registered: date
    first_limits: str
    first_interval: Interval
    events: list = field(default_factory=list)
    records: list = field(default_factory=list)

    def happened(self, *kinds):
        return [event for event in self.events if event.kind in kinds and not event.withdrawn]

    def facts(self):
        facts = [event for event in self.events if not event.withdrawn]
        facts += [fact for record in self.records if not record.withdrawn for fact in record.counted()]
        return sorted(facts, key=lambda fact: (fact.day, fact.turn, fact.kind == "fail"))

    def on(self, day, turn=inf):
        """At the end of a day, or before a turn of that day."""
        return Standing(self, day, [fact for fact in self.facts() if fact.place < (day, turn)])

    def doubts(self, record):
        """All that is known against the masters of one of its records, and not yet accepted."""
        found = set()
        for master in record.masters:
            then = master.on(*record.place)
            found |= {(master.number, reason, then.onset(reason)) for reason in then.reasons}
            later = [f for f in master.facts() if f.kind in CALIBRATED and f.place > record.place]
            if any(fact.value != "pass" for fact in later if fact.place == later[0].place):
                found.add((master.number, "failed next", later[0].day))
        answers = (event.value for event in self.happened("record-accepted"))
        return found.difference(*(doubts for turn, doubts in answers if turn == record.turn))


class Standing:
    def __init__(self, gauge, day, facts):
        self.gauge, self.day, self.facts = gauge, day, facts
        self.record = self.last(*CALIBRATED)
        self.start = self.last(*CALIBRATED, "date-stated")
        self.limits = getattr(self.last("limits-set"), "value", gauge.first_limits)
        self.interval = getattr(self.last("interval-set"), "value", gauge.first_interval)
        self.is_out = self.is_open("issued", "returned")

    def since(self, start, *kinds):
        return [f for f in self.facts if f.kind in kinds and (not start or f.place > start.place)]

    def last(self, *kinds):
        for fact in reversed(self.facts):
            if fact.kind in kinds:
                return fact
        return None

    def is_open(self, kind, *endings):
        last = self.last(kind, *endings)
        return bool(last) and last.kind == kind

    def loans_since(self, start):
        """The first day and the day of return, if any, of each time out."""
        for out, back in zip_longest(self.since(None, "issued"), self.since(None, "returned")):
            if not (start and back and back.place < start.place):
                yield max(out.day, start.day) if start else out.day, back and back.day

    @cached_property
    def reasons(self):
        due = self.due_by_calendar
        answers = {
            "never-calibrated": not self.start,
            "failed": self.is_open("fail", "pass"),
            "held": self.is_open("held", "pass", "released"),
            "renewed": self.is_open("renewed", "pass"),
            "lost": self.is_open("lost", "found", *CALIBRATED),
            "found": self.is_open("found", "pass") or self.was_lost_and_failed,
            "retired": self.is_open("retired", "reinstated"),
            "limits-changed": self.start and self.have_limits_changed,
            "overdue": self.start and due and due < self.day,
            "used-up": self.is_spent or (self.last_day_out or date.max) < self.day,
            "in-doubt": self.record and self.gauge.doubts(self.record),
        }
        return {reason for reason, applies in answers.items() if applies}

    @property
    def was_lost_and_failed(self):
        return any(self.since(lost, "fail") for lost in self.since(self.last("pass"), "lost"))

    @property
    def have_limits_changed(self):
        """An item that had no limits is taken as judged by the first that it was given."""
        basis = self.record or self.start
        changes = [fact.value for fact in self.since(basis, "limits-set")]
        then = self.gauge.on(*basis.place).limits if changes else self.limits
        judged_by = next(filter(None, [self.record and self.record.limits, then, *changes]), "")
        to_come = [fact.value for fact in self.gauge.happened("limits-set") if fact.place > basis.place]
        # Readings that are entered late are judged by limits that came after their date.
        return judged_by != self.limits and bool(changes or judged_by not in to_come)

    @property
    def status(self):
        otherwise = "quarantined" if self.reasons & QUARANTINING else "in-service"
        return next((status for status in ("retired", "lost") if status in self.reasons), otherwise)

    @property
    def due_by_interval(self):
        if not self.start:
            return self.gauge.registered
        if self.interval.from_first_issue:
            return next((self.interval.after(out) for out, _back in self.loans_since(self.start)), None)
        return self.interval.after(self.start.day)

    @property
    def due_by_calendar(self):
        """An extension knows its calibration by the date."""
        granted = self.since(self.last("interval-set"), "due-set")
        its_own = [
            due for due, after in (f.value for f in granted) if after == (self.start and self.start.day)
        ]
        return its_own[-1] if its_own else self.due_by_interval

    @property
    def uses(self):
        return sum(fact.value for fact in self.since(self.record, "returned"))

    @cached_property
    def days_left(self):
        spent = sum(max(1, (back - out).days) for out, back in self.loans_since(self.record) if back)
        return (self.interval.days_out or inf) - spent

    @property
    def is_spent(self):
        return self.days_left <= 0 or self.uses >= (self.interval.uses or inf)

    @property
    def last_day_out(self):
        if not (self.is_out and self.interval.days_out):
            return None
        *_, (out, _back) = self.loans_since(self.record)
        return out + timedelta(self.days_left)

    @property
    def due_by_use(self):
        if not self.is_spent:
            return self.last_day_out
        first = self.back_to(lambda before: not before.is_spent)
        return first.day + timedelta(min(0, first.days_left))

    @property
    def due(self):
        dates = [self.due_by_calendar, self.due_by_use, *map(self.onset, self.reasons & DUE_AT_ONCE)]
        return None if "retired" in self.reasons else min(filter(None, dates), default=None)

    def back_to(self, condition):
        """The standing just after the latest fact before which the condition held."""
        for n, fact in reversed(list(enumerate(self.facts))):
            if condition(Standing(self.gauge, fact.day, self.facts[:n])):
                return Standing(self.gauge, fact.day, self.facts[: n + 1])
        raise AssertionError("It has never been otherwise.")

    def onset(self, reason):
        """The day from which the reason has applied without a break."""
        if reason == "never-calibrated":
            return min(self.day, self.gauge.registered)
        for n in range(len(self.facts), 0, -1):
            day = self.facts[n - 1].day
            after = Standing(self.gauge, day, self.facts[:n])
            if reason not in after.reasons:
                return (after.due_by_calendar if reason == "overdue" else after.last_day_out) + timedelta(1)
            if reason not in Standing(self.gauge, day, self.facts[: n - 1]).reasons:
                return day
        raise AssertionError("It has never been otherwise.")


@dataclass
class Lab:
    """What people and files may ask."""

    today: date
    second_person: bool = False
    gauges: dict = field(default_factory=dict)
    turn: int = 0

    def next_turn(self):
        self.turn += 1
        return self.turn

    def add(self, gauge, kind, value=None, day=None):
        gauge.events.append(Fact(kind, day or self.today, self.next_turn(), value))

    def register(self, number, limits, interval):
        self.gauges[number] = Gauge(number, self.today, limits, interval)
        return self.gauges[number]

    def set_limits(self, gauge, limits):
        if limits != gauge.on(self.today).limits:
            self.add(gauge, "limits-set", limits)

    def set_interval(self, gauge, interval):
        if interval != gauge.on(self.today).interval:
            self.add(gauge, "interval-set", interval)

    def set_status(self, gauge, wanted):
        reasons = gauge.on(self.today).reasons
        if wanted == "in-service" and not reasons & {"retired", "lost"}:
            require(reasons & QUARANTINING <= {"held"})
        needed = {
            "retired": wanted == "retired" and "retired" not in reasons,
            "reinstated": wanted != "retired" and "retired" in reasons,
            "lost": wanted == "lost" and "lost" not in reasons,
            "found": wanted in ("in-service", "quarantined") and "lost" in reasons,
            "held": wanted == "quarantined",
            "released": wanted == "in-service" and reasons & {"held", "retired", "lost"} == {"held"},
        }
        for kind in filter(needed.get, needed):
            self.add(gauge, kind)

    def state_date(self, gauge, day):
        for stated in gauge.happened("date-stated"):
            stated.withdrawn = stated.day > day
        if getattr(gauge.on(day).start, "day", None) != day:
            self.add(gauge, "date-stated", day=day)

    def renew(self, gauge, end, day):
        now = gauge.on(self.today)
        require(now.limits and now.status != "retired")
        self.add(gauge, "renewed", end, day)

    def extend(self, gauge, until):
        now = gauge.on(self.today)
        require(now.reasons <= {"overdue"} and now.due_by_interval and now.due != now.due_by_use)
        self.check_extension(now, until)
        self.add(gauge, "due-set", (until, now.start.day))

    def check_extension(self, now, until):
        latest = now.due_by_interval + LONGEST_EXTENSION
        require(now.due_by_calendar < until <= latest and self.today <= latest)

    def withdraw(self, gauge, event):
        limits = gauge.on(self.today).limits
        event.withdrawn = True
        require(gauge.on(self.today).limits == limits)

    def issue(self, gauge, concession):
        now = gauge.on(self.today)
        require(now.status != "retired" if concession else not (now.reasons or now.is_out))
        if now.is_out or now.status == "lost":
            self.take_back(gauge, 0)
        self.add(gauge, "issued")

    def take_back(self, gauge, uses):
        now = gauge.on(self.today)
        require(now.is_out or now.status == "lost")
        if now.is_out:
            self.add(gauge, "returned", uses)
        if "lost" in now.reasons:
            self.add(gauge, "found")

    def check_masters(self, masters, day, turn):
        for master in masters:
            then = master.on(day, turn)
            require(not then.reasons)
            if then.interval.from_first_issue and not any(then.loans_since(then.start)):
                require(day <= (then.interval.after(then.start.day) or day))

    def new_record(self, gauge, day, value, has_readings, **more):
        limits = gauge.on(self.today if has_readings else day).limits
        kind = "fail" if value == "fail" else "pass"
        return Record(kind, day, self.next_turn(), value, limits=limits, has_readings=has_readings, **more)

    def file(self, gauge, record):
        gauge.records.append(record)
        if not record.pending:
            self.approve(record)
        return record

    def approve(self, record):
        record.pending = False
        for earlier in record.earlier:
            if not earlier.withdrawn:
                earlier.withdrawn = earlier.superseded = True

    def calibrate(self, gauge, day, value, has_readings, masters):
        require(gauge.on(self.today).status != "retired")
        self.check_masters(masters, day, inf)
        record = self.new_record(gauge, day, value, has_readings, masters=masters, pending=self.second_person)
        return self.file(gauge, record)

    def check_correctable(self, gauge, record):
        require(not any(other.corrects is record and not other.withdrawn for other in gauge.records))

    def correct(self, gauge, record, day, value, by_present_limits):
        self.check_correctable(gauge, record)
        require(gauge.on(self.today).status != "retired")
        if day != record.day:
            self.check_masters(record.masters, day, record.turn)
        limits = record.limits
        if by_present_limits:
            limits = gauge.on(self.today).limits
        elif day != record.day and not record.has_readings:
            limits = gauge.on(day, record.turn).limits
        kind = "fail" if value == "fail" else "pass"
        more = {"limits": limits, "corrects": record, "pending": self.second_person}
        return self.file(gauge, replace(record, kind=kind, day=day, value=value, **more))

    def restore(self, gauge, earlier, corrects, pending):
        self.file(
            gauge, replace(earlier, corrects=corrects, pending=pending, withdrawn=False, superseded=False)
        )

    def undo(self, gauge, record):
        self.check_correctable(gauge, record)
        require(record.corrects and record.corrects.withdrawn)
        self.restore(gauge, record.corrects, record, self.second_person)

    def void(self, gauge, record, with_failure):
        record.withdrawn = True
        for earlier in record.earlier:
            if with_failure or not earlier.withdrawn:
                return
            if earlier.superseded and earlier.value != "pass":
                self.restore(gauge, earlier, record, earlier.pending)
                return

    def accept(self, gauge, record):
        require(doubts := gauge.doubts(record))
        self.add(gauge, "record-accepted", (record.turn, doubts))

    def take_cells(self, gauge, cells, is_new=False):
        """A shop's own row, or the edited cells of an export."""
        if "designation" in cells:
            self.set_limits(gauge, cells["designation"])
        if "interval_months" in cells:
            self.set_interval(gauge, gauge.on(self.today).interval._replace(months=cells["interval_months"]))
        if stated := cells.get("last_calibrated"):
            ever = [*gauge.records, *(event for event in gauge.events if event.kind == "date-stated")]
            counts = getattr(gauge.on(stated).start, "day", None) == stated
            if counts or all(fact.day != stated for fact in ever):
                self.state_date(gauge, stated)
        renewed = cells.get("go_renewed")
        if renewed and ("renewed", "go", renewed) not in [(e.kind, e.value, e.day) for e in gauge.events]:
            self.add(gauge, "renewed", "go", renewed)
        now, wanted = gauge.on(self.today), cells.get("status")
        # No file ends a hold, and the same file twice changes nothing.
        stays = wanted == "in-service" or (wanted == "quarantined" and "held" in now.reasons)
        if wanted and not (stays and now.status == "quarantined"):
            self.set_status(gauge, wanted)
        if "due" in cells:
            self.take_due(gauge, cells["due"], stated, is_new)

    def take_due(self, gauge, due, stated, is_new):
        now = gauge.on(self.today)
        start = now.start and now.start.day
        require(not stated or stated <= due)
        if due in (now.due, now.due_by_calendar):
            return
        if start and not is_new:
            if due <= start or (stated or start) < start:
                return
            # A sealed spare has no date yet that could be extended.
            require(now.due_by_interval or not now.interval.after(start))
            if now.due_by_interval and due > now.due_by_calendar:
                self.check_extension(now, due)
        self.add(gauge, "due-set", (due, start), stated if is_new else None)

    def take_history(self, gauge, day, value, has_readings):
        """Returns the record, unless the gauge has one like it."""
        pending = self.second_person and day >= gauge.registered
        record = self.new_record(gauge, day, value, has_readings, pending=pending)

        def likeness(record):
            return record.day, (record.value, record.limits) if record.has_readings else record.kind

        if likeness(record) in map(likeness, gauge.records):
            return None
        # A bare pass can be told from one that was withdrawn only by its day.
        withdrawn = [other.day for other in gauge.records if other.withdrawn and other.value == "pass"]
        if record.kind == "pass" and not has_readings and day in withdrawn:
            return None
        holds = [hold.turn for hold in gauge.happened("held") if hold.day == day]
        if holds and record.kind == "pass":
            record.turn = max(holds) - 1 / (2 + record.turn)
        for stated in gauge.happened("date-stated"):
            stated.withdrawn = stated.day == day and not pending
        return self.file(gauge, record)

    def move(self):
        """Withdrawn records stay behind."""
        for gauge in self.gauges.values():
            gauge.records = [record for record in gauge.records if not record.withdrawn]
            for record in gauge.records:
                record.corrects = next((other for other in record.earlier if not other.withdrawn), None)

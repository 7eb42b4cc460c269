"""Takes the product and the model through the same steps, and compares their answers.

A step is plain data, so that a failing life can be printed, shortened and run again. `G` is a plug, and `M`
and `N` are masters. `ago` counts days back from the day of the step, and `nth` picks among the records,
events or exports that there are, from the latest back.
"""

import csv
import os
from contextlib import contextmanager, suppress
from datetime import UTC, date, datetime, timedelta
from random import Random
from typing import NamedTuple

import pytest
from django.core.cache import cache
from django.core.management import CommandError
from django.db import transaction
from django.http import HttpRequest
from django.utils import timezone

from calibration.alerts.run import send_alerts
from calibration.certificates.signing import sign_calibration
from calibration.models import Alert, Calibration
from calibration.records import saving, withdrawals
from calibration.timeline.accepting import accept_record
from gauges import due_dates
from gauges.refusal import Refusal
from gauges.standing import standing_on
from gauges.timeline import Fact, What, in_order
from inventory.accounts.access import COMMAND_LINE as ADMIN
from inventory.models import Event, EventWithdrawal, Gauge
from inventory.register import movements, registrar
from inventory.register.filters import GaugeFilter
from inventory.timeline.loading import timelines_of
from inventory.timeline.withdrawing import withdraw_event
from tests import lab
from tests.timeline import model
from tests.timeline.model import Interval, Refused

FIRST_DAY = date(2026, 6, 10)
# The desk and the API cost more than all else together, so they are asked after this share of the steps.
ASKED = 1 if os.environ.get("TEST_ASK_ALWAYS") else 0.25
WHY = "A reason."
# A good GO, a worn GO and a good NOT GO.
SIZES = {
    "25 H7": ("25.003", "24.996", "25.021"),
    "25 H8": ("25.005", "24.995", "25.033"),
    "25 H6": ("25.002", "24.997", "25.013"),
}
INTERVALS = (
    *({"months": 12}, {"months": 1}, {"days": 10}, {"months": 1, "to_month_end": True}),
    *({"uses": 100}, {"months": 12, "uses": 50}, {"days_out": 3}, {"days": 20, "days_out": 8}),
    {"days": 10, "from_first_issue": True},
)
DATES = ("last_calibrated", "go_renewed", "due")
STATUSES = ("in-service", "quarantined", "lost", "retired")
AGO = (0, 0, 0, 0, 1, 2, 5, 9, 12, 35, 400)
COLUMNS = (
    *("status", "bars", "unusable_from", "doubted_since", "due", "last_calibrated", "last_verdict"),
    *("out_since", "first_issued", "days_out", "uses", "go_renewed_on"),
)
RESULTS = ("pass", "pass", "pass", "pass", "fail", "fail", "repair")


def seeds(quick, share=1):
    """TEST_LIVES asks for a long run, of which a costly test takes a share. TEST_FIRST_SEED starts it."""
    first, lives = int(os.environ.get("TEST_FIRST_SEED", 0)), os.environ.get("TEST_LIVES")
    return range(first, first + (max(1, round(int(lives) * share)) if lives else quick))


class Step(NamedTuple):
    name: str
    values: dict

    def __repr__(self):
        return f"step({', '.join([repr(self.name), *(f'{k}={v!r}' for k, v in self.values.items())])})"


def step(name, **values):
    return Step(name, values)


class Pointless(Exception):
    """There is nothing for the step to act on."""


class Disagreement(AssertionError):
    pass


def agree(what, product, expected):
    if product != expected:
        raise Disagreement(f"{what}: the product has {product}, and should have {expected}")


def pick(candidates, nth):
    if not candidates:
        raise Pointless
    return candidates[-1 - nth % len(candidates)]


def read(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def as_entered(result, limits, has_readings):
    if not has_readings:
        found, left = ("fail", "pass") if result == "repair" else (result, result)
        return {"verdict": left, "found_verdict": found, "outside_lab": "Outside lab"}
    good, worn, not_go = map(lab.four, SIZES[limits])
    left = good if result == "repair" else None
    return {"go": good if result == "pass" else worn, "not_go": not_go, "go_left": left}


def interval_fields(interval):
    return {f"interval_{name}": value for name, value in Interval(**interval)._asdict().items()}


@pytest.fixture(name="bench")
def bench_fixture(clock, tmp_path, api, technician, monkeypatch):
    # An approval issues a certificate, and setting it would take longer than a life.
    monkeypatch.setattr("calibration.certificates.signing.certificate_pdf", lambda *_content: b"")
    return Bench(clock.traveller, tmp_path, api, technician)


class Bench(NamedTuple):
    """What all lives share."""

    traveller: object
    folder: object
    api: object
    approver: object

    @contextmanager
    def life(self):
        """In an empty installation, which is empty again afterwards."""
        with transaction.atomic():
            yield Life(self)
            transaction.set_rollback(True)


class Life:
    def __init__(self, bench):
        self.bench, self.lab = bench, model.Lab(FIRST_DAY)
        self.steps, self.exports = [], []
        # The product's moment for each turn of a record, and the last turn before the end of each step.
        self.moments, self.turns = {}, []
        self.empty = transaction.savepoint()
        bench.traveller.move_to(datetime(2026, 6, 10, 8, tzinfo=UTC))
        cache.clear()

    def take(self, step):
        """Returns whether anything may have changed."""
        values = dict(step.values)
        self.steps.append(step)
        try:
            if "of" in values:
                values["of"] = self.known(values["of"])
            getattr(self, step.name)(**values)
        except Pointless:
            self.steps.pop()
            return False
        except Refused:
            return False
        finally:
            self.turns.append((timezone.now(), self.lab.turn))
        return True

    def both(self, gauge, in_model, in_product):
        """Either both refuse, or neither. Returns their results."""
        events, flags = list(gauge.events), [event.withdrawn for event in gauge.events]
        try:
            expected = in_model()
        except Refused:
            gauge.events = events
            for event, withdrawn in zip(events, flags, strict=True):
                event.withdrawn = withdrawn
            with suppress(Refusal, CommandError):
                in_product()
                raise Disagreement("The product did what it should refuse") from None
            raise
        try:
            return expected, in_product()
        except (Refusal, CommandError) as refusal:
            raise Disagreement(f"The product refused: {refusal}") from None

    def known(self, number):
        if number not in self.lab.gauges:
            raise Pointless
        return self.lab.gauges[number]

    def day(self, ago):
        return self.lab.today - timedelta(ago)

    def now(self, gauge):
        return gauge.on(self.lab.today)

    def row(self, gauge):
        return Gauge.objects.get(number=gauge.number)

    def record(self, gauge, nth, condition=lambda record: True):
        """The model's and the product's."""
        standing = [record for record in gauge.records if not record.withdrawn]
        record = pick(list(filter(condition, standing)), nth)
        theirs = Calibration.objects.filter(gauge__number=gauge.number, withdrawal=None).order_by("id")
        ours = [other for other in standing if self.moments[other.turn] == self.moments[record.turn]]
        theirs = list(theirs.filter(placed_at=self.moments[record.turn]).select_related("gauge"))
        agree("The number of records in one place", len(theirs), len(ours))
        return record, theirs[ours.index(record)]

    def change(self, gauge, in_model, **values):
        self.both(
            gauge, in_model, lambda: registrar.change_gauge(actor=ADMIN, gauge=self.row(gauge), **values)
        )

    def load(self, subject, rows):
        path = self.bench.folder / "in.csv"
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, rows[0])
            writer.writeheader()
            writer.writerows(rows)
        return lab.run(f"import_{subject}", path)

    def dump(self, subject):
        lab.run(f"export_{subject}", "--output", self.bench.folder / "out.csv")
        return read(self.bench.folder / "out.csv")

    def dated(self, cells):
        return {name: self.day(value) if name in DATES else value for name, value in cells.items()}

    # The steps.

    def register(self, number, limits, interval, cells=None):
        gauge = self.lab.register(number, limits, Interval(**interval))
        values = {"designation": limits, "kind": "plug" if limits else "other", **interval_fields(interval)}
        if cells is None:
            lab.register(number, **values)
            return
        cells = self.dated(cells)
        try:
            self.both(
                gauge,
                lambda: self.lab.take_cells(gauge, cells, is_new=True),
                lambda: self.load("gauges", [{"number": number, **values, **cells}]),
            )
        except Refused:
            self.register(number, limits, interval)

    def wait(self, days):
        self.lab.today += timedelta(days)
        self.bench.traveller.shift(timedelta(days))

    def policy(self, second_person):
        self.lab.second_person = second_person
        lab.prefer(second_person_approval=second_person, lab_name="Test lab", lab_country="DE")

    def calibrate(self, of, result="pass", ago=0, readings=True, masters=""):
        limits, day = self.now(of).limits, self.day(ago)
        readings, used = readings and bool(limits), tuple(map(self.known, masters))
        entered = as_entered(result, limits, readings) | {"date": day, "masters": list(masters)}
        record, saved = self.both(
            of,
            lambda: self.lab.calibrate(of, day, result, readings, used),
            lambda: saving.record_calibration(actor=ADMIN, gauge=self.row(of), entered=entered),
        )
        self.moments[record.turn] = saved.placed_at

    def correct(self, of, nth=0, result=None, ago=None, anew=False):
        record, saved = self.record(of, nth)
        day, result = record.day if ago is None else self.day(ago), result or record.value
        limits = self.now(of).limits if anew else record.limits
        entered = as_entered(result, limits, record.has_readings) | {"date": day}
        self.both(
            of,
            lambda: self.lab.correct(of, record, day, result, anew),
            lambda: saving.record_calibration(
                actor=ADMIN,
                gauge=saved.gauge,
                entered=entered,
                supersedes=saved,
                reason=WHY,
                by_present_limits=anew,
            ),
        )

    def undo(self, of, nth=0):
        record, saved = self.record(of, nth, lambda record: record.corrects)
        self.both(
            of,
            lambda: self.lab.undo(of, record),
            lambda: withdrawals.undo_correction(actor=ADMIN, calibration=saved, reason=WHY),
        )

    def void(self, of, nth=0, with_failure=False):
        record, saved = self.record(of, nth)
        self.lab.void(of, record, with_failure)
        withdrawals.void_calibration(actor=ADMIN, calibration=saved, reason=WHY, with_failure=with_failure)

    def approve(self, of, nth=0):
        record, saved = self.record(of, nth, lambda record: record.pending)
        self.lab.approve(record)
        approver = self.bench.approver
        sign_calibration(actor=approver, calibration=saved, password=lab.PASSWORD, request=HttpRequest())

    def accept(self, of, nth=0):
        record, saved = self.record(of, nth, of.doubts)
        self.both(
            of,
            lambda: self.lab.accept(of, record),
            lambda: accept_record(actor=ADMIN, calibration=saved, reason=WHY),
        )

    def status(self, of, to):
        self.change(of, lambda: self.lab.set_status(of, to), status=to)

    def limits(self, of, to):
        self.change(of, lambda: self.lab.set_limits(of, to), designation=to, kind="plug")

    def interval(self, of, to):
        self.change(of, lambda: self.lab.set_interval(of, Interval(**to)), **interval_fields(to))

    def state(self, of, ago):
        self.change(of, lambda: self.lab.state_date(of, self.day(ago)), last_calibrated=self.day(ago))

    def renew(self, of, ago=0, end="go"):
        day = self.day(ago)
        self.both(of, lambda: self.lab.renew(of, end, day), lambda: lab.renew(self.row(of), end, on=day))

    def extend(self, of, days):
        until = (self.now(of).due_by_calendar or self.lab.today) + timedelta(days)
        self.both(
            of,
            lambda: self.lab.extend(of, until),
            lambda: registrar.extend_due_date(actor=ADMIN, gauge=self.row(of), until=until, reason=WHY),
        )

    def issue(self, of, concession=False):
        reason = WHY if concession else ""
        self.both(
            of,
            lambda: self.lab.issue(of, concession),
            lambda: movements.issue_gauge(actor=ADMIN, gauge=self.row(of), job="J", concession=reason),
        )

    def take_back(self, of, uses=0):
        if not (self.now(of).is_out or "lost" in self.now(of).reasons):
            raise Pointless
        self.both(
            of,
            lambda: self.lab.take_back(of, uses),
            lambda: movements.return_gauge(actor=ADMIN, gauge=self.row(of), uses=uses),
        )

    def events_like(self, gauge, kind, day):
        """The model's and the product's."""
        ours = [event for event in gauge.events if (event.kind, event.day) == (kind, day)]
        theirs = list(Event.objects.filter(gauge__number=gauge.number, kind=kind, day=day).order_by("id"))
        agree(f"The number of events {kind} on {day}", len(theirs), len(ours))
        return ours, theirs

    def withdraw(self, of, nth=0):
        event = pick([e for e in of.events if not e.withdrawn and e.kind not in ("issued", "returned")], nth)
        ours, theirs = self.events_like(of, event.kind, event.day)
        self.both(
            of,
            lambda: self.lab.withdraw(of, event),
            lambda: withdraw_event(actor=ADMIN, event=theirs[ours.index(event)], reason=WHY),
        )

    def alert_run(self):
        send_alerts()
        raised = set(Alert.objects.filter(closed_at=None).values_list("gauge__number", "kind"))
        for number, gauge in self.lab.gauges.items():
            now = self.now(gauge)
            is_there = now.status not in ("retired", "lost")
            # A failure is all that needs saying. A repair has that alert too, while its review is open.
            failed = is_there and "failed" in now.reasons
            wanted = {
                "in-doubt": is_there and not failed and "in-doubt" in now.reasons,
                "overdue": is_there and not failed and (now.due or date.max) < self.lab.today,
            }
            if failed or not any(record.value == "repair" for record in gauge.records):
                wanted["failed"] = failed
            agree(f"The alerts of {number}", {kind: (number, kind) in raised for kind in wanted}, wanted)

    def avoid_former_dates(self, gauge, cells):
        """A due date that the gauge may once have had can be left out as stale, or taken as meant."""
        intervals = [gauge.first_interval, *(e.value for e in gauge.events if e.kind == "interval-set")]
        days = {fact.day for fact in (*gauge.events, *gauge.records)} | {cells.get("last_calibrated")}
        former = {interval.after(day) for interval in intervals for day in days if day}
        former |= {gauge.registered, *(e.value[0] for e in gauge.events if e.kind == "due-set")}
        if "due" in cells and cells["due"] in former:
            raise Pointless

    def shop_file(self, of, **cells):
        cells = self.dated(cells)
        self.avoid_former_dates(of, cells)
        rows = [{"number": of.number, **cells}]
        if "interval_months" in cells:
            # Months and days are read together, as one period.
            rows[0]["interval_days"] = self.now(of).interval.days
        self.both(of, lambda: self.lab.take_cells(of, cells), lambda: self.load("gauges", rows))

    def history_file(self, of, result="pass", ago=0, readings=True):
        limits, day = self.now(of).limits, self.day(ago)
        readings = readings and bool(limits)
        holds = {hold.turn for hold in of.happened("held") if hold.day == day}
        if any(event.turn + 1 in holds for event in of.happened("found", "renewed")):
            # A pass goes just before the hold. No rule says on which side of an event saved with it.
            raise Pointless
        row = {"gauge": of.number, "date": day}
        for name, value in as_entered(result, limits, readings).items():
            if isinstance(value, list):
                row |= {f"{name}_{n}": size for n, size in enumerate(value, 1)}
            elif value and name != "outside_lab":
                row[name] = value
        record, said = self.both(
            of,
            lambda: self.lab.take_history(of, day, result, readings),
            lambda: self.load("calibrations", [row]),
        )
        agree("Whether the row is new", "1 added" in said, bool(record))
        if record:
            self.moments[record.turn] = Calibration.objects.latest("id").placed_at

    def export(self):
        self.exports.append({subject: self.dump(subject) for subject in ("gauges", "calibrations")})

    def edited_export(self, gauge, nth, alone, cells):
        """Its rows in another order, and the cells that now differ."""
        rows = {row["number"]: row for row in reversed(pick(self.exports, nth)["gauges"])}
        if not (row := rows.get(gauge.number)):
            raise Pointless
        cells = {name: value for name, value in self.dated(cells).items() if str(value) != row[name]}
        if "designation" in cells and not row["designation"]:
            raise Pointless
        return [row | cells] if alone else list((rows | {gauge.number: row | cells}).values()), cells

    def old_export(self, of, nth=0, alone=False, **cells):
        rows, cells = self.edited_export(of, nth, alone, cells)
        self.avoid_former_dates(of, cells)
        self.both(of, lambda: self.lab.take_cells(of, cells), lambda: self.load("gauges", rows))

    def old_history(self, nth=0):
        if not (rows := pick(self.exports, nth)["calibrations"]):
            raise Pointless
        said = self.load("calibrations", rows[::-1])
        agree("Whether an old export adds no record", "0 added" in said, True)

    def cut_export(self, of, nth=0, alone=False, **cells):
        """The rules say only what it must not do. So the model is told what it did, and checks that."""
        rows, cells = self.edited_export(of, nth, alone, cells)
        rows = [{name: cell for name, cell in row.items() if not name.startswith("timeline")} for row in rows]
        before = {number: self.now(gauge) for number, gauge in self.lab.gauges.items()}
        before = {number: (then.reasons, then.due_by_calendar) for number, then in before.items()}
        barred = {n: [day for day in self.days(g) if g.on(day).reasons] for n, g in self.lab.gauges.items()}
        began = timezone.now()
        last = Event.objects.latest("id").pk
        try:
            self.load("gauges", rows)
        except CommandError:
            raise Refused from None
        for event in Event.objects.filter(pk__gt=last).order_by("id"):
            self.adopt(event)
        for withdrawal in EventWithdrawal.objects.filter(at__gte=began, at__lte=timezone.now()):
            event = withdrawal.event
            ours, theirs = self.events_like(self.lab.gauges[event.gauge.number], event.kind, event.day)
            ours[theirs.index(event)].withdrawn = True
        for number, (reasons, due) in before.items():
            gauge = self.lab.gauges[number]
            now = self.now(gauge)
            agree(f"The reasons of {number} that the file ended", reasons - now.reasons, set())
            agree(
                f"Whether {number} is due later", (now.due_by_calendar or date.max) > (due or date.max), False
            )
            freed = [str(day) for day in barred[number] if not gauge.on(day).reasons]
            # An earlier date that someone typed in is taken, and it does vouch for the days after it.
            if "last_calibrated" not in cells:
                agree(f"The days on which the file made {number} usable", freed, [])

    def adopt(self, event):
        gauge, details = self.lab.gauges[event.gauge.number], event.details
        value = details.get("member")
        if event.kind == "limits-set":
            value = details["limits"] and details["designation"]
        elif event.kind == "interval-set":
            value = Interval(**details["interval"])
        elif event.kind == "due-set":
            value = tuple(details[name] and date.fromisoformat(details[name]) for name in ("due", "after"))
        turn = next((turn + 0.25 for end, turn in self.turns if event.at <= end), None)
        gauge.events.append(model.Fact(event.kind, event.day, turn or self.lab.next_turn(), value))

    def move(self, policy_first=False):
        files = {subject: self.dump(subject) for subject in ("gauges", "calibrations")}
        transaction.savepoint_rollback(self.empty)
        cache.clear()
        if policy_first:
            self.policy(self.lab.second_person)
        for subject, rows in files.items():
            if rows:
                self.load(subject, rows)
        self.policy(self.lab.second_person)
        self.lab.move()
        # The new installation has never had the records that were withdrawn since those exports.
        for export in self.exports:
            export["calibrations"] = []

    # The comparison.

    def days(self, gauge):
        """Those up to today on which its standing can turn."""
        turns = {fact.day for fact in gauge.facts()} | {self.lab.today}
        turns |= {due for day in turns for due in (gauge.on(day).due_by_calendar, gauge.on(day).last_day_out)}
        days = {day + timedelta(n) for day in turns if day for n in (-1, 0, 1)}
        return sorted(day for day in days if day <= self.lab.today)

    def compare(self, thoroughly=False):
        """Unless `thoroughly`, a sample of the past days, and of the answers of the desk and the API."""
        chance, today = Random(len(self.steps)), self.lab.today
        rows = list(Gauge.objects.all())
        usable = set(GaugeFilter({"usable": "true"}).qs.values_list("number", flat=True))
        touched = self.steps[-1].values.get("of") or chance.choice(sorted(self.lab.gauges))
        for row, timeline in zip(rows, timelines_of(rows), strict=True):
            gauge = self.lab.gauges[row.number]
            now, days = self.now(gauge), self.days(gauge)
            for day in [today, *(days if thoroughly else chance.sample(days, min(3, len(days))))]:
                then, expected = timeline.standing(day), gauge.on(day)
                agree(
                    f"The reasons of {row} on {day}", sorted(map(str, then.reasons)), sorted(expected.reasons)
                )
                agree(f"The due date of {row} on {day}", then.due, expected.due)
            agree(
                f"The columns of {row}",
                (row.status, set(row.reasons), row.due, row.last_calibrated, row.uses, bool(row.out_since)),
                (now.status, now.reasons, now.due, now.start and now.start.day, now.uses, now.is_out),
            )
            agree(f"Whether the list has {row} as usable", row.number in usable, not now.reasons)
            if thoroughly or (row.number == touched and chance.random() < ASKED):
                barred = bool(now.reasons or now.is_out)
                agree(f"Whether the desk refuses {row}", bool(movements.why_not_issue(row)), barred)
                self.ask_api(row, gauge.on(chance.choice(days)))
        if thoroughly:
            for got in self.bench.api.get("/api/v1/gauges/").json()["results"]:
                now = self.now(self.lab.gauges[got["number"]])
                got = got["usable"], set(got["reasons"]), got["status"]
                agree("The API's list", got, (not now.reasons, now.reasons, now.status))

    def answers(self):
        """All that the product says, on every day near enough to matter, for comparing it with itself."""
        rows, said = list(Gauge.objects.all()), {}
        days = [FIRST_DAY + timedelta(n) for n in range(-402, (self.lab.today - FIRST_DAY).days + 40)]
        for row, timeline in zip(rows, timelines_of(rows), strict=True):
            said[row.number, "columns"] = {name: getattr(row, name) for name in COLUMNS}
            said[row.number, "desk"] = movements.why_not_issue(row)
            facts = timeline.facts()
            for day in days:
                then = standing_on(facts, day)
                said[row.number, str(day)] = {reason: then.since[reason] for reason in then.reasons}, then.due
        return said

    def ask_api(self, row, expected):
        got = self.bench.api.get(f"/api/v1/gauges/{row.pk}/standing/?on={expected.day}").json()
        since = {reason: str(expected.onset(reason)) for reason in expected.reasons}
        agree(
            f"The API's standing of {row} on {expected.day}",
            (got["usable"], set(got["reasons"]), got["due"], got["since"]),
            (not since, set(since), expected.due and str(expected.due), since),
        )


def draw_cells(chance, has_limits):
    cells = {
        "status": chance.choice(STATUSES),
        "last_calibrated": chance.choice(AGO),
        "due": chance.choice((3, -4, -17, -33, -380, -3650)),
        "interval_months": chance.choice((1, 12, 24)),
    }
    if has_limits:
        cells |= {"go_renewed": chance.choice(AGO), "designation": chance.choice(list(SIZES))}
    return {name: cells[name] for name in chance.sample(list(cells), chance.choice((1, 1, 2, 3)))}


def draw(name, chance, numbers, of=None):
    """Any values for a step."""
    choice, of = chance.choice, of or chance.choice(["G", *numbers])
    nth = choice((0, 0, 0, 1, 1, 2, 3))

    def sometimes(share=0.3):
        return chance.random() < share

    result = {"result": choice(RESULTS), "ago": choice(AGO), "readings": sometimes(0.7)}
    masters = "".join(
        number for number in numbers if number != of and sometimes(0.1 if number == "G" else 0.6)
    )
    cells = draw_cells(chance, of == "G")
    edits = {"nth": nth, "alone": sometimes(), **(cells if sometimes(0.6) else {})}
    of_nothing = {
        "wait": {"days": choice((1, 1, 2, 3, 8, 11, 32))},
        "policy": {"second_person": sometimes(0.7)},
        "alert_run": {},
        "export": {},
        "old_history": {"nth": nth},
        "move": {"policy_first": sometimes(0.5)},
    }
    of_a_gauge = {
        "calibrate": result | {"masters": masters},
        "correct": {
            "nth": nth,
            "result": choice((None, *RESULTS)),
            "ago": choice(AGO) if sometimes(0.4) else None,
            "anew": sometimes(0.15),
        },
        "void": {"nth": nth, "with_failure": sometimes()},
        **{name: {"nth": nth} for name in ("undo", "approve", "accept", "withdraw")},
        "status": {"to": choice((*STATUSES, "in-service", "in-service", "quarantined"))},
        "limits": {"to": choice(("25 H7", *SIZES))},
        "interval": {"to": choice(INTERVALS)},
        "state": {"ago": choice(AGO)},
        "renew": {"ago": choice(AGO), "end": choice(("go", "go", "not_go"))},
        "extend": {"days": choice((1, 5, 20, 30, 31))},
        "issue": {"concession": sometimes(0.5)},
        "take_back": {"uses": choice((0, 1, 49, 50, 99))},
        "shop_file": cells,
        "history_file": result,
        "old_export": edits,
        "cut_export": edits,
    }
    return Step(name, of_nothing[name]) if name in of_nothing else step(name, of=of, **of_a_gauge[name])


# A life keeps to a few subjects, so that their steps meet often. A name that is repeated is drawn more often.
ALWAYS = ("calibrate", "calibrate", "calibrate", "wait", "wait", "void", "withdraw", "alert_run")
SUBJECTS = {
    "corrections": ("correct", "correct", "correct", "undo", "undo", "void"),
    "approval": ("policy", "approve", "approve", "approve", "correct"),
    "status": ("status", "status", "status", "status", "renew"),
    "limits": ("limits", "limits", "renew", "state"),
    "calendar": ("interval", "state", "state", "extend", "extend", "wait"),
    "use": ("issue", "issue", "take_back", "take_back", "take_back", "interval"),
    "masters": ("calibrate", "accept", "accept", "accept", "status", "state"),
    "files": ("shop_file", "shop_file", "shop_file", "history_file", "history_file"),
    "exports": ("export", "old_export", "old_export", "cut_export", "cut_export", "old_history"),
    "moves": ("move", "move"),
}
# What tends to come next for the same gauge.
SEQUELS = {
    "issue": ("take_back", "take_back", "wait"),
    "take_back": ("issue",),
    "correct": ("undo", "void", "correct", "approve"),
    "calibrate": ("correct", "approve", "extend"),
    "status": ("status", "calibrate"),
    "accept": ("correct", "move", "withdraw"),
}


def story(chance, length, without=()):
    """Steps that make a life. Some will find nothing to act on."""
    subjects = chance.sample(list(SUBJECTS), chance.choice((2, 3, 3, 4)))
    names = [name for name in ALWAYS + sum(map(SUBJECTS.get, subjects), ()) if name not in without]
    numbers = "GMN" if "masters" in subjects else chance.choice(("G", "G", "GM"))
    steps = []
    for number in numbers:
        interval = chance.choice(INTERVALS[4:] if "use" in subjects else INTERVALS)
        values = {"number": number, "limits": "25 H7" if number == "G" else "", "interval": interval}
        if "files" in subjects and "shop_file" in names and number == "G":
            cells = draw_cells(chance, True)
            values["cells"] = {name: cells[name] for name in cells if name in (*DATES, "status")}
        steps.append(Step("register", values))
        if number != "G":
            steps.append(step("calibrate", of=number, ago=chance.choice((5, 9, 12))))
    if len(numbers) == 3:
        steps.append(step("calibrate", of="M", ago=2, masters="N"))
    if len(numbers) > 1:
        steps.append(step("calibrate", of="G", ago=1, masters="M"))
    if "approval" in subjects and "policy" in names:
        steps.append(step("policy", second_person=True))
    for _ in range(length):
        sequels = [name for name in SEQUELS.get(steps[-1].name, ()) if name in names]
        if sequels and chance.random() < 0.5:
            steps.append(draw(chance.choice(sequels), chance, numbers, steps[-1].values["of"]))
        else:
            steps.append(draw(chance.choice(names), chance, numbers))
    if "exports" in subjects and "export" in names:
        steps.insert(len(steps) - length + chance.randrange(length // 2), step("export"))
    return steps


def live(bench, steps):
    """Compares after every step. Returns the steps that were taken, and what went wrong, if anything."""
    with bench.life() as life:
        try:
            for one in steps:
                if life.take(one):
                    life.compare(thoroughly=one.name == "move")
            if life.lab.gauges:
                life.compare(thoroughly=True)
        except Exception as error:
            return life.steps, error
    return life.steps, None


def shortened(bench, steps, error):
    """Without the steps that the failure does not need."""
    for n in reversed(range(len(steps))):
        if n < len(steps):
            fewer, other = live(bench, steps[:n] + steps[n + 1 :])
            if type(other) is type(error) and str(other)[:12] == str(error)[:12]:
                steps, error = fewer, other
    return steps, error


def told(seed, steps):
    again = [] if seed is None else [f"TEST_FIRST_SEED={seed} TEST_LIVES=1"]
    return "\n".join([*again, *(f"    {one!r}," for one in steps)])


# Facts with no database behind them, for `gauges.standing` alone.

SHORT_INTERVALS = (
    *(Interval(days=4), Interval(days=9, uses=2), Interval(uses=3), Interval(days_out=2)),
    *(Interval(days=12, days_out=5), Interval(days=3, from_first_issue=True)),
)
BARE_EVENTS = ("held", "released", "lost", "found", "retired", "reinstated", "renewed", "date-stated")


def any_gauge(chance):
    """Any facts in any order, as withdrawals and late entries can leave them."""
    lab, limits = model.Lab(FIRST_DAY), ("A", "A", "B", "")
    gauge = lab.register("G", chance.choice(limits), chance.choice(SHORT_INTERVALS))
    kinds = ("record", "record", "loan", "loan", "limits-set", "interval-set", "due-set")
    for kind in chance.choices((*kinds, *chance.sample(BARE_EVENTS, 3)), k=12):
        lab.today += timedelta(chance.choice((0, 0, 1, 2, 3)))
        now, day = gauge.on(lab.today), lab.today - timedelta(chance.choice((0, 0, 1, 4)))
        if kind == "record":
            lab.file(gauge, lab.new_record(gauge, day, chance.choice(RESULTS), chance.random() < 0.5))
        elif kind == "loan":
            lab.add(gauge, "returned" if now.is_out else "issued", chance.randrange(3))
        elif kind == "limits-set":
            lab.set_limits(gauge, chance.choice(limits))
        elif kind == "interval-set":
            lab.set_interval(gauge, chance.choice(SHORT_INTERVALS))
        elif kind == "due-set":
            lab.add(gauge, kind, (day + timedelta(3), now.start and now.start.day))
        else:
            lab.add(gauge, kind, day=day)
    return gauge


def as_facts(gauge):
    start = datetime(2026, 6, 10, tzinfo=UTC)
    first = gauge.first_limits, due_dates.Interval(*gauge.first_interval)
    facts = [Fact(gauge.registered, start, What.REGISTERED, *first)]
    for fact in gauge.facts():
        details = {}
        if fact.kind in model.CALIBRATED:
            details = {"limits": fact.limits}
        elif fact.kind == "limits-set":
            details = {"limits": fact.value}
        elif fact.kind == "interval-set":
            details = {"interval": due_dates.Interval(*fact.value)}
        elif fact.kind == "due-set":
            details = {"due": fact.value[0], "after": fact.value[1]}
        elif fact.kind == "returned":
            details = {"uses": fact.value}
        what = What(f"{fact.kind}ed" if fact.kind in model.CALIBRATED else fact.kind)
        facts.append(Fact(fact.day, start + timedelta(seconds=fact.turn), what, **details))
    return in_order(facts)

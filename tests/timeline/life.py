"""Takes the product and the model through the same steps, and compares their answers.

A step is plain data, so that a failing life can be printed, shortened and run again. `G` is a plug, and `M`
and `N` are masters. `ago` counts days back from the day of the step, and `nth` picks among the records,
events or exports that there are, from the latest back.
"""

import csv
import os
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from random import Random
from typing import NamedTuple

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
from gauges.refusal import Refusal
from gauges.standing import standing_on
from inventory.accounts.access import COMMAND_LINE as ADMIN
from inventory.models import Event, Gauge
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

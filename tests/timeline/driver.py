"""The steps that go through files, on top of the others."""

from contextlib import contextmanager
from datetime import date
from typing import NamedTuple

import pytest
from django.core.cache import cache
from django.core.management import CommandError
from django.db import transaction
from django.utils import timezone

from calibration.models import Calibration
from inventory.models import Event, EventWithdrawal
from tests.timeline import model
from tests.timeline.life import Life, Pointless, agree, as_entered, pick
from tests.timeline.model import Interval, Refused


class Driver(Life):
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
            yield Driver(self)
            transaction.set_rollback(True)

"""Importing calibration history.

Records stand, so a row adds one or is already there; it never changes one.
"""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from functools import partial
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _

from calibration.entry.assessment import assess, hold_to
from calibration.entry.fields import LONGEST_REMARKS, SLOTS
from calibration.models import Calibration
from calibration.records import history, report, saving
from calibration.spreadsheets import linked_masters
from calibration.spreadsheets.arrivals import Arrival, store_arrivals
from calibration.spreadsheets.calibration_columns import (
    AS_REMARKS,
    CARRIED_OVER,
    CHOICES,
    HEADINGS,
    NO_LIMITS,
    NO_REVIEW,
    READINGS,
)
from calibration.spreadsheets.placing import Placer
from gauges.decision import FAILING
from gauges.refusal import Refusal
from gauges.timeline import What
from inventory import former_names
from inventory.accounts.access import Actor
from inventory.choices import VERDICTS
from inventory.models import Event, Gauge, LimitSet, Preferences
from inventory.models.gauge import key_of
from inventory.register import lookup, specification
from inventory.spreadsheets import columns
from inventory.spreadsheets.importing import Importer, Row
from inventory.timeline.loading import timelines_of
from inventory.values import read_all

_identity_of = attrgetter("gauge_id", "date", "purpose", *SLOTS)


def _identity(record: Calibration) -> tuple[Any, ...]:
    """The same gauge, day and readings are the same calibration. With no readings, the verdict tells."""
    values = _identity_of(record)
    return (*values, "" if any(values[3:]) else record.verdict)


class _OnFile:
    """The records that a batch's gauges already have."""

    def __init__(self, gauges: Sequence[Gauge]) -> None:
        self._same: dict[tuple[Any, ...], list[Calibration]] = {}
        self._by_place: dict[tuple[int, datetime | None, date], Calibration] = {}
        for record in history.calibrations_of(gauges).defer("results").order_by("id") if gauges else ():
            self._same.setdefault(_identity(record), []).append(record)
            self._by_place[record.gauge_id, record.placed_at, record.date] = record

    def exported_from(self, gauge: Gauge, at: datetime | None, day: date) -> Calibration | None:
        return self._by_place.get((gauge.pk, at, day))

    def take_same(self, record: Calibration) -> Calibration | None:
        """Each record answers for one row."""
        same = self._same.get(_identity(record)) if self._same else None
        if not same:
            return None
        kept = next((other for other in same if other.verdict == record.verdict), same[0])
        same.remove(kept)
        return kept


class CalibrationImporter(Importer):
    known = columns.aliases(HEADINGS)
    key = "gauge"
    date_fields = ("date",)
    if not TYPE_CHECKING:
        near_limit = former_names.Attribute()
    template = (
        (
            "gauge",
            "date",
            "purpose",
            *(f"{slot}_{n}" for slot in ("go", "not_go") for n in (1, 2, 3, 4)),
            "uncertainty",
            "verdict",
        ),
        (
            "EXAMPLE-1",
            "2026-03-14",
            "periodic",
            "25.0021",
            "25.0019",
            "25.0024",
            "25.0022",
            "25.0210",
            "25.0212",
            "25.0209",
            "25.0211",
            "0.0008",
            "",
        ),
        ("EXAMPLE-2", "2026-03-14", "periodic", *[""] * 9, "pass"),
    )

    def __init__(self, actor: Actor, source: str) -> None:
        super().__init__(actor, source)
        self.policy = Preferences.current()
        self._old_limits: dict[str, LimitSet] = {}

    def check_mapping(self, mapping: Sequence[str]) -> None:
        if "date" not in mapping:
            raise Refusal(_("No column holds the date of calibration. Head one “date”."))
        # In the order of their positions, whatever the order of the columns.
        self.reading_columns = [(name, slot) for name, slot in READINGS.items() if name in mapping]

    def take(self, rows: Sequence[Row], *, write: bool) -> None:
        gauges = lookup.locked_by_number((row.values["gauge"] for row in rows), lock=write)
        timelines = timelines_of(list(gauges.values()))
        placers = {timeline.gauge.number_key: Placer(timeline) for timeline in timelines}
        self._on_file = _OnFile([timeline.gauge for timeline in timelines if timeline.on_file])
        self._masters, self._old_limits = linked_masters.named_in(rows), {}
        new, withdrawn = [], []
        for row in rows:
            placer = placers.get(key_of(row.values["gauge"]))
            try:
                if row.values.get("withdrawn"):
                    row.outcome, row.notes = (
                        "unchanged",
                        [_("Left out: this record was superseded or voided.")],
                    )
                    withdrawn.append((placer, read_all(CARRIED_OVER, _carried(dict(row.values)))))
                elif placer is None:
                    raise Refusal(_("No gauge has this number. Import the gauges first."), "gauge")
                elif arrival := self._take_row(row, placer):
                    new.append(arrival)
            except Refusal as refusal:
                row.reject(refusal)
        for placer, carried in withdrawn:
            if placer:
                placer.drop_announced_pass(carried.get("place_in_day"))
        keys = {arrival.gauge.pk for arrival in new}
        changed = [timeline for timeline in timelines if timeline.gauge.pk in keys or timeline.withdrawals]
        if write and changed:
            specification.store_limit_sets(self._old_limits)
            store_arrivals(self.actor, new, changed, _("Imported from {file}").format(file=self.source))

    def _take_row(self, row: Row, placer: Placer) -> Arrival | None:
        gauge, linked = placer.timeline.gauge, linked_masters.read(row.values, self._masters)
        limit_set, entered = _limits_of_its_time(row), self._entered(row, linked=bool(linked))
        carried = read_all(CARRIED_OVER, _carried(entered))
        at = carried.get("place_in_day")
        judged_like = Calibration(limit_set=limit_set) if row.values.get("judged_by_limits") else None
        # The gauge's limits may have changed since this row was exported.
        origin = self._on_file.exported_from(gauge, at, entered["date"])
        assessment = assess(gauge, entered, today=self.today, policy=None, judged_like=judged_like or origin)
        record = assessment.complete().calibration
        if kept := self._on_file.take_same(record):
            row.outcome = "unchanged"
            row.notes += _differences(kept, record)
            return None
        assessment.masters += linked
        if placer.timeline.on_file and not placer.is_announced(at):
            # Beside existing records, this may be an exported row that was copied to make a new one.
            carried, at = {"awaits_approval": carried.get("awaits_approval")}, None
        record.needs_approval = bool(carried.get("awaits_approval"))
        review, stand_in = carried.get("impact_review", ""), placer.stand_in_for(record, at)
        record.is_history = record.date < gauge.registered if not review else review == NO_REVIEW
        if record.date >= gauge.registered and not stand_in:
            hold_to(self.policy, assessment)
            assessment.complete()
            record.needs_approval |= self.policy.second_person_approval
        if not (record.results or judged_like or origin or at):
            saving.keep_to_its_day(record, placer.timeline)
        if limit_set:
            self._old_limits[limit_set.pk] = limit_set
        row.outcome, row.describe = "added", partial(_describe, record, limit_set)
        row.notes += _place(record, placer, stand_in, at, has_masters=bool(assessment.masters))
        if note := report.disagreement(record):
            row.notes.append(note)
        return Arrival(gauge, assessment, review)

    def _entered(self, row: Row, *, linked: bool) -> dict[str, Any]:
        values = row.values
        if not values["date"]:
            raise Refusal(_("A calibration needs its date."), "date")
        entered: dict[str, Any] = {
            name: value for name, value in values.items() if value and name not in READINGS
        }
        for name, slot in self.reading_columns:
            entered.setdefault(slot, []).append(
                "" if values[name].lower() in columns.NOTHING else values[name]
            )
        del entered["gauge"]
        for name in ("judged_by_limits", "linked_masters", *(["masters_used"] if linked else [])):
            entered.pop(name, None)
        columns.translate(entered, CHOICES)
        if "masters" in entered:
            entered["masters"] = entered["masters"].split(";")
        if kept := [f"{name}: {entered.pop(name)}" for name in AS_REMARKS if name in entered] + row.leftovers:
            remarks = "\n".join([entered.get("remarks", ""), *kept])
            if len(remarks) <= LONGEST_REMARKS:
                entered["remarks"] = remarks
            else:
                row.notes.append(_("The remarks have no room for: {kept}").format(kept="; ".join(kept)[:300]))
        return entered


def _carried(entered: dict[str, Any]) -> dict[str, Any]:
    return {name: entered.pop(name) for name in CARRIED_OVER if name in entered}


def _differences(kept: Calibration, read: Calibration) -> Iterator[str]:
    if kept.verdict != read.verdict:
        note = _("It is on file as {verdict}, and a file changes no record. Correct it on its page.")
        yield note.format(verdict=kept.verdict)
        return
    # An import adds to the remarks, and an export spells lengths and corrections in its own way.
    texts = ("outside_lab", "certificate_number", "procedure", "customer", "temperature")
    remarks = read.inputs.get("remarks", "").partition("\n")[0]
    if (
        any(name in read.inputs and read.inputs[name] != kept.inputs.get(name) for name in texts)
        or (read.uncertainty and read.uncertainty != kept.uncertainty)
        or (read.found_verdict in FAILING and kept.found_verdict not in FAILING)
        or (remarks not in kept.inputs.get("remarks", "") and not remarks.startswith(AS_REMARKS))
    ):
        yield _("It is on file with other details, and a file changes no record. Correct it on its page.")


def _place(
    record: Calibration, placer: Placer, stand_in: Event | None, at: datetime | None, *, has_masters: bool
) -> list[str]:
    """Give it its place in its day. Returns notes."""
    timeline, notes = placer.timeline, []
    if at := (stand_in.at if stand_in else at):
        record.placed_at = at
    elif placer.keep_behind_holds(record):
        notes.append(
            _("It does not end the hold of the same day, since the file does not say which came first.")
        )
    if stand_in and stand_in.details["in_doubt"] and not has_masters:
        hold = timeline.add(What.HELD, stand_in.day, stand_in.at + timedelta(microseconds=1))
        hold.reason = _("The record was in doubt for a master that is not in this register.")
        notes.append(" ".join([hold.reason, _("So the gauge is held from that day.")]))
    if not stand_in:
        placer.replace_stated_date(record)
    if any(other.day == record.date and not other.withdrawn for other in timeline.on_file):
        notes.append(
            _("Another record stands for this gauge and day. If this one corrects it, void the other.")
        )
    return notes


def _limits_of_its_time(row: Row) -> LimitSet | None:
    if row.values.get("judged_by_limits", "") in ("", NO_LIMITS):
        return None
    try:
        return LimitSet.from_text(row.values["judged_by_limits"])
    except (ValueError, KeyError, TypeError, ArithmeticError, AssertionError, AttributeError):
        raise Refusal(
            _("This is not as an export wrote it. Empty the cell to judge by the gauge's present limits."),
            "judged_by_limits",
        ) from None


def _describe(record: Calibration, limit_set: LimitSet | None) -> list[str]:
    if limit_set:
        record.limit_set = limit_set
    slots = [
        ", ".join([slot.title, *slot.findings, *(f"{n} {v}" for n, v in slot.figures)])
        for slot in report.slot_reports(record)
    ]
    return [f"{record.date}: {VERDICTS[record.verdict]}", *slots]

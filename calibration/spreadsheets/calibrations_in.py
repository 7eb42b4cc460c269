"""Importing calibration history.

Records stand, so a row adds one or is already there; it never changes one.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from calibration.entry.assessment import Assessment, assess, hold_to, plan_for
from calibration.entry.fields import LENGTHS, LONGEST_REMARKS, POINT_SLOTS, SLOTS
from calibration.models import Calibration
from calibration.records import report, saving
from calibration.records.point_report import point_table
from calibration.spreadsheets import calibration_columns, linked_masters
from calibration.spreadsheets.arrivals import Arrival, store_arrivals
from calibration.spreadsheets.calibration_columns import (
    AS_REMARKS,
    CARRIED_OVER,
    CHOICES,
    HEADINGS,
    KEY_PREFIX,
    NO_LIMITS,
    NO_PLAN,
    NO_REVIEW,
    POINT_COLUMNS,
    READINGS,
    limits_key,
)
from calibration.spreadsheets.day_order import Told, in_order_of_time
from calibration.spreadsheets.history_survey import survey_history
from calibration.spreadsheets.on_file import RecordsOnFile
from calibration.spreadsheets.placing import Placer
from gauges.plans.points import PointList
from gauges.refusal import Refusal
from inventory import former_names
from inventory.accounts.access import Actor
from inventory.choices import PURPOSES, VERDICTS
from inventory.languages import notation
from inventory.models import Gauge, LimitSet, Preferences
from inventory.models.gauge import key_of
from inventory.plans import plan_cell
from inventory.register import lookup, specification
from inventory.spreadsheets import bad_news, columns, vocabulary
from inventory.spreadsheets.importing import Importer, Row
from inventory.spreadsheets.questions import Answers
from inventory.spreadsheets.survey import Survey
from inventory.timeline.lab import the_lab
from inventory.timeline.loading import without_calibrations
from inventory.values import read_all


class _Read(NamedTuple):
    """A row that is not yet on file."""

    row: Row
    gauge: Gauge
    # None for a record that was withdrawn.
    assessment: Assessment | None
    # What an export says of where the record stands.
    carried: dict[str, Any]
    has_own_limits: bool = False
    told: Told | None = None


class CalibrationImporter(Importer):
    known = columns.aliases(HEADINGS)
    key = "gauge"
    usual, internal = calibration_columns.USUAL, calibration_columns.INTERNAL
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
        self._told: list[Told] = []

    @classmethod
    def names(cls) -> dict[str, list[str]]:
        return calibration_columns.names()

    def look_at(self, survey: Survey) -> None:
        if survey.place_of("place_in_day") is None:
            survey_history(survey)

    def check_mapping(self, mapping: Sequence[str]) -> None:
        if "date" not in mapping:
            raise Refusal(_("No column holds the date of calibration. Head one “date”."))
        # In the order of their positions, whatever the order of the columns.
        self.reading_columns = [(name, slot) for name, slot in READINGS.items() if name in mapping]
        self.mapping, self._answers = mapping, Answers(self.options.answers)
        self._periodic = _("there is no purpose, so the calibration is periodic")

    def take(self, rows: Sequence[Row], *, write: bool) -> None:
        gauges = lookup.locked_by_number((row.values["gauge"] for row in rows), lock=write)
        on_file, masters = RecordsOnFile(gauges.values(), self.mapping), linked_masters.named_in(rows)
        self._old_limits, self._told, unknown = {}, [], []
        for row in rows:
            try:
                if read := self._read(row, gauges.get(key_of(row.values["gauge"])), on_file, masters):
                    unknown.append(read)
            except Refusal as refusal:
                row.reject(refusal)

        timelines = without_calibrations(list({read.gauge.pk: read.gauge for read in unknown}.values()))
        the_lab().read([timeline for timeline in timelines if timeline.gauge.pk in on_file.gauges])
        placers, new = {timeline.gauge.pk: Placer(timeline) for timeline in timelines}, []
        for read in _in_order(unknown, self._told):
            try:
                if not read.assessment:
                    placers[read.gauge.pk].drop_announced_pass(read.carried.get("place_in_day"))
                elif arrival := self._admit(read, read.assessment, placers[read.gauge.pk]):
                    new.append(arrival)
            except Refusal as refusal:
                read.row.reject(refusal)

        keys = {arrival.gauge.pk for arrival in new}
        changed = [timeline for timeline in timelines if timeline.gauge.pk in keys or timeline.withdrawals]
        if write and changed:
            specification.store_limit_sets(self._old_limits)
            store_arrivals(
                self.actor, new, changed, gettext_noop("Imported from {file}").format(file=self.source)
            )

    def _read(
        self, row: Row, gauge: Gauge | None, on_file: RecordsOnFile, masters: Mapping[str, Gauge]
    ) -> _Read | None:
        if row.values.get("withdrawn"):
            row.outcome, row.notes = "unchanged", [_("Left out: this record was superseded or voided.")]
            return _Read(row, gauge, None, _carried(dict(row.values))) if gauge else None
        if not row.values["gauge"]:
            raise Refusal(_("A calibration needs its gauge's number."), "gauge")
        if gauge is None:
            raise Refusal(_("No gauge has this number. Import the gauges first."), "gauge")
        linked, limit_set = linked_masters.read(row.values, masters), _limits_of_its_time(row)
        entered = self._entered(row, linked=bool(linked))
        carried = _carried(entered)
        if row.values.get("judged_by_limits"):
            judged_like: Calibration | None = Calibration(limit_set=limit_set)
        else:
            judged_like = on_file.origin(gauge, carried.get("place_in_day"), entered["date"])
            judged_like = judged_like or _limits_by_key(gauge, row.values.get("limits_key", ""))
        has_own_limits = judged_like is not None
        if cell := row.values.get("judged_by_plan"):
            judged_like = judged_like or Calibration.unsaved(limit_set_id=gauge.limit_set_id)
            judged_like.plan_version = None if cell == NO_PLAN else plan_cell.read(cell, "judged_by_plan")
        entered |= _points(row, plan_for(gauge, judged_like))
        assessment = assess(gauge, entered, today=self.today, policy=None, judged_like=judged_like).complete()
        known_at, notes = on_file.take_same(assessment.calibration) or (None, [])
        told = None if carried.get("place_in_day") else Told(assessment.calibration, row.hour, known_at)
        self._told += [told] if told else []
        if known_at:
            row.outcome, row.notes = "unchanged", row.notes + notes
            return None
        assessment.masters += linked
        if row.values.get("masters_used") and not linked:
            row.notes.append(_("Its masters stay a remark, so a doubt about them will not reach it."))
        if limit_set:
            self._old_limits[limit_set.pk] = limit_set
        row.describe = partial(_describe, assessment.calibration, limit_set)
        return _Read(row, gauge, assessment, carried, has_own_limits, told)

    def _admit(self, read: _Read, assessment: Assessment, placer: Placer) -> Arrival | None:
        record, gauge, carried = assessment.calibration, read.gauge, read.carried
        at, review = carried.get("place_in_day"), carried.get("impact_review", "")
        record.needs_approval = carried.get("awaits_approval", False)
        stand_in, is_older = placer.stand_in_for(record, at), record.date < gauge.registered
        if placer.is_other_version(record, at, stand_in):
            read.row.outcome = "unchanged"
            read.row.notes.append(
                _(
                    "Left out: the register knows this calibration as voided, or with other values, and a "
                    "file changes no record. If this pass is right, enter it on the gauge's page."
                )
            )
            return None
        if placer.timeline.on_file and not placer.is_announced(at):
            # Beside existing records, this may be an exported row that was copied to make a new one.
            review = ""
        at = placer.own_place(record, at)
        record.is_history = review == NO_REVIEW if review else is_older
        if not (is_older or stand_in):
            hold_to(self.policy, assessment)
            assessment.complete()
            record.needs_approval |= self.policy.second_person_approval
        read.row.outcome = "added"
        read.row.notes += placer.place(
            record, stand_in, at, has_masters=bool(assessment.masters), told=read.told
        )
        if not (record.has_judged_ends or read.has_own_limits or stand_in or placer.is_announced(at)):
            saving.keep_to_its_day(record, placer.timeline)
        if note := report.disagreement(record):
            read.row.notes.append(note)
        return Arrival(gauge, assessment, review)

    def _translate(self, entered: dict[str, Any]) -> None:
        for name, table, choices in (
            ("purpose", "purpose", PURPOSES),
            ("verdict", "verdict", VERDICTS),
            ("found_verdict", "verdict", VERDICTS),
        ):
            if (word := entered.get(name)) and word not in choices:
                code = self._answers.given(word, choices)
                if code is None:
                    code = "" if vocabulary.is_nothing(word) else vocabulary.code_for(table, word)
                unknown = (
                    _("The purpose “{word}” is not known.")
                    if name == "purpose"
                    else _("The verdict “{word}” is not known.")
                )
                entered[name] = self._answers.meaning(word, choices, unknown, name) if code is None else code
        columns.translate(
            entered,
            {name: CHOICES[name] for name in ("decision_rule", "already_corrected", "awaits_approval")},
        )

    def _take_other_columns(self, entered: dict[str, Any], row: Row) -> None:
        if len(row.ticked_verdicts) == 1 and "verdict" not in entered and not self.reading_columns:
            (entered["verdict"],) = row.ticked_verdicts
            row.assumed.append(_("a column of yes and no gives the verdict"))
        if row.bad_news and "fail" not in (entered.get("verdict"), entered.get("found_verdict")):
            choices = {"fail": _("It failed"), "found-fail": _("It failed as found, and was put in order")}
            for code in bad_news.meanings(row.bad_news, self._answers, choices, row.notes):
                entered["verdict" if code == "fail" else "found_verdict"] = "fail"

    def _entered(self, row: Row, *, linked: bool) -> dict[str, Any]:
        values = row.values
        if not values["date"]:
            raise Refusal(_("A calibration needs its date."), "date")
        entered: dict[str, Any] = {
            name: value
            for name, value in values.items()
            if value and name not in READINGS and name not in POINT_COLUMNS
        }
        for name, slot in self.reading_columns:
            entered.setdefault(slot, []).append(
                "" if values[name].lower() in columns.NOTHING else values[name]
            )
        del entered["gauge"]
        for name in (
            "judged_by_limits",
            "limits_key",
            "judged_by_plan",
            "linked_masters",
            *(["masters_used"] if linked else []),
        ):
            entered.pop(name, None)
        self._translate(entered)
        if "place_in_day" not in self.mapping and "entered_by" not in self.headings:
            self._take_other_columns(entered, row)
        if "purpose" not in entered:
            row.assumed.append(self._periodic)
        if self.options.unit:
            _give_unit(entered, self.options.unit)
        if "masters" in entered:
            entered["masters"] = entered["masters"].split(";")
        if kept := [f"{name}: {entered.pop(name)}" for name in AS_REMARKS if name in entered] + row.leftovers:
            remarks = "\n".join([entered.get("remarks", ""), *kept])
            if len(remarks) <= LONGEST_REMARKS:
                entered["remarks"] = remarks
            else:
                row.notes.append(_("The remarks have no room for: {kept}").format(kept="; ".join(kept)[:300]))
        return entered


def _give_unit(entered: dict[str, Any], unit: str) -> None:
    """To the lengths that name none, which would otherwise be in each gauge's own."""

    def with_unit(text: str) -> str:
        return f"{text} {unit}" if text[-1:].isdigit() else text

    entered |= {name: with_unit(entered[name]) for name in LENGTHS & entered.keys()}
    entered |= {slot: list(map(with_unit, entered[slot])) for slot in SLOTS.keys() & entered.keys()}


def _points(row: Row, plan: PointList | None) -> dict[str, list[str]]:
    """From one cell with semicolons between them, or from a column for each."""
    found = {slot: row.values[slot].split(";") for slot in POINT_SLOTS if row.values.get(slot)}
    numbered: dict[str, dict[int, str]] = {}
    for name in row.values.keys() & POINT_COLUMNS.keys():
        if row.values[name].lower() not in ("", *columns.NOTHING):
            numbered.setdefault(POINT_COLUMNS[name], {})[int(name.rpartition("_")[2])] = row.values[name]
    for slot, cells in numbered.items():
        if slot in found:
            raise Refusal(_("Give the points in one cell or in a column each, not both."), slot)
        found[slot] = [cells.get(n + 1, "") for n in range(max(*cells, len(plan.points) if plan else 0))]
    return found


def _in_order(reads: Sequence[_Read], told: Sequence[Told]) -> list[_Read]:
    """Those that an export placed come first, and withdrawn ones last."""
    by_told = {read.told: read for read in reads if read.told}
    return [
        *(read for read in reads if read.assessment and not read.told),
        *(by_told[row] for row in (in_order_of_time(told) if by_told else ()) if row in by_told),
        *(read for read in reads if not read.assessment),
    ]


def _limits_by_key(gauge: Gauge, cell: str) -> Calibration | None:
    """To judge an exported row by the limits that it was judged by, if the gauge has others here."""
    if not cell or not gauge.limits or cell == limits_key(gauge):
        return None
    events = gauge.events.filter(details__limits=cell.removeprefix(KEY_PREFIX))
    for key in LimitSet.by_key(set(filter(None, events.values_list("details__limit_set", flat=True)))):
        return Calibration.unsaved(limit_set_id=key)
    raise Refusal(
        _(
            "It was judged by limits that this gauge has never had here. Import the gauges first, or empty "
            "the cell to judge it by the gauge's present limits."
        ),
        "limits_key",
    )


def _carried(entered: dict[str, Any]) -> dict[str, Any]:
    return read_all(CARRIED_OVER, {name: entered.pop(name) for name in CARRIED_OVER if name in entered})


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
    if table := point_table(record):
        slots += [table.name, *table.remarks[:3]]
    return [f"{notation.day(record.date)}: {VERDICTS[record.verdict]}", *slots]

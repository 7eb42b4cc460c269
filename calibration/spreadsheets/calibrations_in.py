"""Importing calibration history.

Records stand, so a row adds one or is already there; it never changes one.
"""

from collections.abc import Sequence
from functools import partial
from operator import attrgetter
from typing import Any

from django.utils.translation import gettext as _

from calibration import history, impact, records, report, upkeep
from calibration.entry.assessment import Assessment, assess
from calibration.entry.fields import DETAILS, SLOTS
from calibration.models import Calibration, ImpactReview
from gauges.decision import Rule
from gauges.refusal import Refusal
from gauges.verdict import MOST_READINGS
from inventory import bulk, lookup, specification, standing
from inventory.access import Actor
from inventory.choices import VERDICTS, Status
from inventory.models import Gauge, LimitSet, Preferences
from inventory.models.gauge import key_of
from inventory.spreadsheets import columns
from inventory.spreadsheets.gauge_columns import NUMBER_NAMES
from inventory.spreadsheets.importing import Importer, Row

_OTHER_NAMES = {
    "go": "gut_{n} gutseite_{n} go_reading_{n}",
    "not_go": "no_go_{n} ausschuss_{n} ausschussseite_{n} not_go_reading_{n}",
}
_READINGS = {f"{slot}_{n}": slot for slot in SLOTS for n in range(1, MOST_READINGS + 1)}
# What an export says of a record that an import cannot set again. It is kept in the remarks.
_AS_REMARKS = ("masters_used", "raw_readings", "issued_certificate")
_HEADINGS = {
    "gauge": f"number {NUMBER_NAMES} prüfmittel",
    "date": "calibration_date cal_date calibrated calibrated_on datum kalibrierdatum prüfdatum",
    "purpose": "calibration_type zweck prüfart anlass",
    **{
        name: _OTHER_NAMES.get(slot, "").format(n=name.rpartition("_")[2]) for name, slot in _READINGS.items()
    },
    **dict.fromkeys(DETAILS, ""),
    "uncertainty": "u expanded_uncertainty messunsicherheit unsicherheit",
    "coverage_factor": "k",
    "verdict": "result results status ergebnis prüfentscheid entscheid",
    "temperature": "temperatur",
    "outside_lab": "lab laboratory labor kalibrierlabor",
    "certificate_number": "certificate certificate_no cert_no zertifikat kalibrierschein",
    "remarks": "notes comments comment bemerkung bemerkungen",
    **dict.fromkeys((*_AS_REMARKS, "withdrawn", "judged_by_limits"), ""),
    columns.COMPUTED: "entered_by rejected_row rejected_because",
}
_VERDICTS = columns.aliases(
    {
        "pass": "passed ok accept accepted in_tolerance io bestanden einsatzfähig",
        "conditional-pass": "bedingt_einsatzfähig",
        "conditional-fail": "",
        "fail": "failed nok reject rejected out_of_tolerance nio nicht_bestanden nicht_einsatzfähig",
    }
)
_CHOICES = {
    "purpose": columns.aliases(
        {
            "new": "initial first incoming neu erstprüfung eingangsprüfung",
            "periodic": "regular routine normal periodisch wiederholungsprüfung überwachung",
        }
    ),
    "verdict": _VERDICTS,
    "found_verdict": _VERDICTS,
    "decision_rule": columns.aliases(dict.fromkeys(map(str, Rule), "")),
    "already_corrected": columns.YES_OR_NO,
}
_IDENTITY = ("gauge_id", "date", "purpose", *SLOTS)
_identity_of = attrgetter(*_IDENTITY)


def _identity(values: Sequence[Any], verdict: str) -> tuple[Any, ...]:
    """The same gauge, day and readings are the same calibration. With no readings, the verdict tells."""
    return (*values, "" if any(values[3:]) else verdict)


class CalibrationImporter(Importer):
    known = columns.aliases(_HEADINGS)
    key = "gauge"
    date_fields = ("date",)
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
        self.near_limit = Preferences.current().near_limit

    def check_mapping(self, mapping: Sequence[str]) -> None:
        if "date" not in mapping:
            raise Refusal(_("No column holds the date of calibration. Head one “date”."))
        # In the order of their positions, whatever the order of the columns.
        self.reading_columns = [(name, slot) for name, slot in _READINGS.items() if name in mapping]

    def take(self, rows: Sequence[Row], *, write: bool) -> None:
        gauges = lookup.locked_by_number((row.values["gauge"] for row in rows), lock=write)
        stored = history.calibrations_of(gauges.values())
        there: dict[tuple[Any, ...], list[str]] = {}
        for *identity, verdict in stored.order_by("gauge", "date", "id").values_list(*_IDENTITY, "verdict"):
            there.setdefault(_identity(identity, verdict), []).append(verdict)
        days = {identity[:2] for identity in there}
        new, old_limits = [], {}
        for row in rows:
            gauge = gauges.get(key_of(row.values["gauge"]))
            if row.values.get("withdrawn"):
                row.outcome, row.notes = "unchanged", [_("Left out: this record was superseded or voided.")]
                continue
            try:
                if gauge is None:
                    raise Refusal(_("No gauge has this number. Import the gauges first."), "gauge")
                limit_set = _limits_of_its_time(row)
                assessment = assess(
                    gauge,
                    self._entered(row),
                    today=self.today,
                    policy=None,
                    judged_like=Calibration(limit_set=limit_set) if limit_set else None,
                ).complete()
            except Refusal as refusal:
                row.reject(refusal)
                continue
            record = assessment.calibration
            if verdicts := there.get(_identity(_identity_of(record), record.verdict)):
                row.outcome = "unchanged"
                if (kept := verdicts.pop(0)) != record.verdict:
                    row.notes.append(
                        _(
                            "It is on file as {verdict}, and a file changes no record. "
                            "Correct it on its page."
                        ).format(verdict=kept)
                    )
                continue
            if limit_set:
                old_limits[limit_set.pk] = limit_set
            row.outcome, row.describe = "added", partial(_describe, record, limit_set)
            if (gauge.pk, record.date) in days:
                row.notes.append(
                    _(
                        "Another record stands for this gauge and day. "
                        "If this one corrects it, void the other."
                    )
                )
            if note := report.disagreement(record):
                row.notes.append(note)
            new.append((gauge, assessment))
        if write and new:
            specification.store_limit_sets(old_limits)
            self._store(new, {gauge_id for gauge_id, _day in days})

    def _entered(self, row: Row) -> dict[str, Any]:
        values = row.values
        if not values["date"]:
            raise Refusal(_("A calibration needs its date."), "date")
        entered: dict[str, Any] = {
            name: value for name, value in values.items() if value and name not in _READINGS
        }
        for name, slot in self.reading_columns:
            entered.setdefault(slot, []).append(
                "" if values[name].lower() in columns.NOTHING else values[name]
            )
        del entered["gauge"]
        entered.pop("judged_by_limits", None)
        columns.translate(entered, _CHOICES)
        if "masters" in entered:
            entered["masters"] = entered["masters"].split(";")
        if (
            kept := [f"{name}: {entered.pop(name)}" for name in _AS_REMARKS if name in entered]
            + row.leftovers
        ):
            entered["remarks"] = "\n".join([entered.get("remarks", ""), *kept])
        return entered

    def _store(self, new: list[tuple[Gauge, Assessment]], with_history: set[int]) -> None:
        """The next alert run raises alerts, for the state that the gauges are in today."""
        gauges = list({gauge.pk: gauge for gauge, _assessment in new}.values())
        past = history.records_of([gauge for gauge in gauges if gauge.pk in with_history])
        movements = standing.movements_of(gauges)
        records.store(self.actor, new)
        added: dict[int, Calibration] = {}
        for gauge, assessment in new:
            added[assessment.calibration.pk] = assessment.calibration
            past[gauge.pk].append(history.record_of(assessment.calibration))
        reviews, before = [], [gauge.status for gauge in gauges]
        for gauge in gauges:
            in_order = sorted(past[gauge.pk])
            history.restate(gauge, in_order, movements[gauge.pk], self.near_limit, self.today)
            latest = added.get(in_order[-1].id)
            if (
                latest
                and gauge.last_verdict
                and gauge.status != Status.RETIRED
                and impact.calls_for_review(latest)
            ):
                reviews.append(ImpactReview(calibration_id=latest.pk))
        upkeep.store(self.actor, list(zip(gauges, before, strict=True)))
        bulk.insert(reviews)


def _limits_of_its_time(row: Row) -> LimitSet | None:
    if not row.values.get("judged_by_limits"):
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

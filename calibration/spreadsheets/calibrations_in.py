"""Importing calibration history.

Records stand, so a row adds one or is already there; it never changes one.
"""

from collections.abc import Sequence
from functools import partial
from operator import attrgetter
from typing import Any

from django.utils.translation import gettext as _

from calibration.entry.assessment import assess
from calibration.entry.fields import LONGEST_REMARKS, SLOTS
from calibration.models import Calibration
from calibration.records import history, report
from calibration.spreadsheets.calibration_columns import (
    AS_REMARKS,
    CARRIED_OVER,
    CHOICES,
    HEADINGS,
    NO_LIMITS,
    READINGS,
)
from calibration.spreadsheets.storing import Arrival, store_history
from gauges.refusal import Refusal
from inventory.accounts.access import Actor
from inventory.choices import VERDICTS
from inventory.models import LimitSet, Preferences
from inventory.models.gauge import key_of
from inventory.register import lookup, specification
from inventory.spreadsheets import columns
from inventory.spreadsheets.importing import Importer, Row
from inventory.values import read_all

_IDENTITY = ("gauge_id", "date", "purpose", *SLOTS)
_identity_of = attrgetter(*_IDENTITY)


def _identity(values: Sequence[Any], verdict: str) -> tuple[Any, ...]:
    """The same gauge, day and readings are the same calibration. With no readings, the verdict tells."""
    return (*values, "" if any(values[3:]) else verdict)


class CalibrationImporter(Importer):
    known = columns.aliases(HEADINGS)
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
        self.reading_columns = [(name, slot) for name, slot in READINGS.items() if name in mapping]

    def take(self, rows: Sequence[Row], *, write: bool) -> None:
        gauges = lookup.locked_by_number((row.values["gauge"] for row in rows), lock=write)
        stored = history.calibrations_of(gauges.values())
        there: dict[tuple[Any, ...], list[str]] = {}
        for *identity, verdict in stored.order_by("gauge", "date", "id").values_list(*_IDENTITY, "verdict"):
            there.setdefault(_identity(identity, verdict), []).append(verdict)
        days = {identity[:2] for identity in there}
        with_history = {gauge_id for gauge_id, _day in days}
        new, old_limits = [], {}
        for row in rows:
            gauge = gauges.get(key_of(row.values["gauge"]))
            if row.values.get("withdrawn"):
                row.outcome, row.notes = "unchanged", [_("Left out: this record was superseded or voided.")]
                continue
            try:
                if gauge is None:
                    raise Refusal(_("No gauge has this number. Import the gauges first."), "gauge")
                limit_set, entered = _limits_of_its_time(row), self._entered(row)
                carried = read_all(
                    CARRIED_OVER, {name: entered.pop(name) for name in CARRIED_OVER if name in entered}
                )
                assessment = assess(
                    gauge,
                    entered,
                    today=self.today,
                    policy=None,
                    judged_like=Calibration(limit_set=limit_set)
                    if row.values.get("judged_by_limits")
                    else None,
                ).complete()
            except Refusal as refusal:
                row.reject(refusal)
                continue
            record = assessment.calibration
            if verdicts := there.get(_identity(_identity_of(record), record.verdict)):
                row.outcome = "unchanged"
                kept = record.verdict if record.verdict in verdicts else verdicts[0]
                verdicts.remove(kept)
                if kept != record.verdict:
                    row.notes.append(
                        _(
                            "It is on file as {verdict}, and a file changes no record. "
                            "Correct it on its page."
                        ).format(verdict=kept)
                    )
                continue
            record.needs_approval = carried.get("awaits_approval", False)
            if gauge.pk in with_history:
                # Beside existing records, this may be an exported row that was copied to make a new one.
                carried = {}
            if placed_at := carried.get("place_in_day"):
                record.placed_at = placed_at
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
            new.append(Arrival(gauge, assessment, carried.get("impact_review", "")))
        if write and new:
            specification.store_limit_sets(old_limits)
            store_history(self.actor, new, with_history, self.near_limit, self.today)

    def _entered(self, row: Row) -> dict[str, Any]:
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
        entered.pop("judged_by_limits", None)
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

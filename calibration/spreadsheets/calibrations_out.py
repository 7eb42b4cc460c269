"""Exporting calibrations. Readings go out corrected; what was read goes in a column of its own."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.db.models import F, Max, Prefetch, QuerySet, Value
from django.db.models.functions import Length, Replace

from calibration.entry.fields import DETAILS, POINT_SLOTS, SLOTS
from calibration.models import Calibration, MasterUse
from calibration.records import report
from calibration.records.history import is_approved
from calibration.spreadsheets import linked_masters
from calibration.spreadsheets.calibration_columns import (
    NO_LIMITS,
    NO_PLAN,
    NO_REVIEW,
    OPEN_REVIEW,
    limits_key,
)
from gauges.decision import FAILING
from gauges.lengths import show_exactly
from gauges.verdict import FEWEST_READINGS
from inventory.plans import plan_cell
from inventory.spreadsheets.writing import cell

_FIRST = ("uncertainty", "verdict", "found_verdict", "coverage_factor", "decision_rule")
# Deviations are exported as the sizes that they came to, and masters as frozen text.
_LEFT_OUT = ("deviations_from", "go_master_size", "not_go_master_size", "masters")
_LAST = (
    *("masters_used", "raw_readings", "entered_by", "issued_certificate", "impact_review"),
    *("awaits_approval", "place_in_day", "withdrawn", "judged_by_limits", "linked_masters", "limits_key"),
)
# Only where a record calls for them.
_OF_PLANS, _OF_WIRES = (*POINT_SLOTS, "point_labels", "judged_by_plan"), ("pitch_diameters",)


def _columns(calibrations: QuerySet[Calibration]) -> tuple[dict[str, int], list[str]]:
    """How many readings each slot needs room for, and the details that any record has."""
    spaces = calibrations.aggregate(
        **{
            f"{slot}_spaces": Max(
                Length(slot)
                - Length(Replace(slot, Value(" "), Value(""), output_field=Calibration._meta.get_field(slot)))
            )
            for slot in SLOTS
        },
        **{f"{slot}_any": Max(Length(slot)) for slot in SLOTS},
    )
    widths = {
        slot: max(FEWEST_READINGS, (spaces[f"{slot}_spaces"] or 0) + 1)
        for slot, member in SLOTS.items()
        if slot == member or spaces[f"{slot}_any"]
    }
    used: set[str] = set()
    for inputs in calibrations.exclude(inputs={}).values_list("inputs", flat=True).iterator(2000):
        used.update(inputs)
    used.add("already_corrected")
    return widths, [
        *_FIRST,
        *(name for name in DETAILS if name in used and name not in (*_FIRST, *_LEFT_OUT)),
    ]


def _review(found_verdict: str, disposition: str | None) -> str:
    if disposition is None:
        return NO_REVIEW if found_verdict in FAILING else ""
    return disposition or OPEN_REVIEW


def _limits_of_its_time(record: Calibration, present_limits: str | None) -> str:
    if record.limit_set_id == present_limits:
        return ""
    return record.limit_set.as_text() if record.limit_set else NO_LIMITS


def _sizes(record: Calibration, slot: str) -> Sequence[Decimal]:
    """Those that give its result again when they are imported."""
    result = record.results.get(slot, {})
    if "over_wires" in result:
        return list(map(Decimal, result["over_wires"]))
    return () if result.get("method") == "loads" else getattr(record, slot)


def _further(record: Calibration, present_plan: int | None) -> dict[str, str]:
    cells = {
        slot: "; ".join(record.results[slot]["readings"]) for slot in POINT_SLOTS if slot in record.results
    }
    if plan := record.plan:
        cells["point_labels"] = "; ".join(point.label for point in plan.points)
        cells["judged_by_plan"] = plan_cell.write(record.plan_version)
    elif present_plan:
        cells["judged_by_plan"] = NO_PLAN
    cells["pitch_diameters"] = "; ".join(
        f"{slot}: {' '.join(show_exactly(size, record.unit) for size in getattr(record, slot))}"
        for slot, result in record.results.items()
        if "over_wires" in result
    )
    return cells


def calibration_rows(calibrations: QuerySet[Calibration]) -> Iterator[list[str]]:
    widths, details = _columns(calibrations)
    readings = [f"{slot}_{n}" for slot, width in widths.items() for n in range(1, width + 1)]
    further = _OF_PLANS * calibrations.exclude(plan_version=None, gauge__plan=None).exists() + _OF_WIRES * (
        "wire_diameter" in details
    )
    yield ["gauge", "date", "purpose", *readings, *details, *_LAST, *further]
    uses = MasterUse.objects.annotate(number_now=F("master__number")).order_by("id")
    records = calibrations.annotate(
        number=F("gauge__number"),
        present_limits=F("gauge__limit_set"),
        present_plan=F("gauge__plan"),
        withdrawn=F("withdrawal__reason"),
        issued=F("certificate__number"),
        disposition=F("impact_review__disposition"),
        approved=is_approved(),
    )
    for record in (
        records.select_related("limit_set")
        .prefetch_related(Prefetch("masters", uses), "plan_version")
        .order_by("placed_at", "id")
        .iterator(1000)
    ):
        unit, inputs, row = record.unit, record.inputs, [record.number, str(record.date), record.purpose]
        by_loads = {slot for slot, result in record.results.items() if result.get("method") == "loads"}
        for slot, width in widths.items():
            sizes = _sizes(record, slot)
            row += [show_exactly(size, unit) for size in sizes] + [""] * (width - len(sizes))
        corrected = any(
            "corrections" in result for slot, result in record.results.items() if slot not in by_loads
        )
        stated = inputs | {
            "uncertainty": report.uncertainty_text(record),
            "verdict": record.verdict,
            "found_verdict": record.found_verdict,
            "decision_rule": record.decision_rule,
            "already_corrected": bool(
                corrected
                or inputs.get("already_corrected")
                or ("deviations_from" in inputs and "temperature" in inputs)
            ),
        }
        row += [cell(stated.get(name)) for name in details]
        row += [
            "; ".join(
                f"{use.number} ({use.certificate_number or '–'}, {use.due or '–'})"
                for use in record.masters.all()
            ),
            "; ".join(f"{slot}: {' '.join(filter(None, inputs[slot]))}" for slot in SLOTS if slot in inputs),
            record.entered_by,
            cell(record.issued),
            _review(record.found_verdict, record.disposition),
            cell(record.needs_approval and not record.approved),
            cell(record.placed_at),
            cell(record.withdrawn),
            _limits_of_its_time(record, record.present_limits),
            linked_masters.write(record.masters.all()),
            limits_key(record) if record.has_judged_ends else "",
        ]
        cells = _further(record, record.present_plan) if further else {}
        yield row + [cells.get(name, "") for name in further]

"""A record's ends and points alike as characteristics, each with its limits and readings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from calibration.entry.fields import POINT_SLOTS, POINTS, POINTS_LEFT, SLOTS
from calibration.models import Calibration
from calibration.records import point_report, report
from gauges.lengths import parse_length
from gauges.plans.verdict import value_of
from gauges.verdict import Purpose, accepted


@dataclass(frozen=True)
class Characteristic:
    title: str
    # What was measured, and what its nominal value is.
    quantity: str
    nominal_name: str
    unit: str
    nominal: Decimal | None
    lower: Decimal | None
    upper: Decimal | None
    readings: Sequence[Decimal]
    # The result, where that is no number.
    words: str
    # Empty for a member that was taken out.
    verdict: str
    remarks: Sequence[str]
    uncertainty: Decimal | None
    further: Sequence[tuple[str, Decimal]]
    # None unless the item was worked on.
    is_as_left: bool | None = None


def _ends(record: Calibration) -> Iterator[Characteristic]:
    """In millimetres, whatever the gauge's unit."""
    limits, worked_on = record.limits, report.ends_worked_on(record)
    for slot in report.slot_reports(record):
        assert limits
        end, readings = limits.members[SLOTS[slot.slot]], getattr(record, slot.slot)
        zone, further = accepted(end, Purpose(record.purpose)), []
        if len(readings) > 1:
            further.append((_("Range"), max(readings) - min(readings)))
        if roundness := record.inputs.get(f"{slot.slot}_roundness"):
            further.append((_("Roundness"), parse_length(roundness, limits.unit)))
        if end.form is not None:
            further.append((_("Form tolerance"), end.form))
        further += [
            (_("Size over wires"), Decimal(M)) for M in record.results[slot.slot].get("over_wires", ())
        ]
        yield Characteristic(
            title=slot.title,
            quantity=_("Pitch diameter") if limits.kind.threaded else _("Size"),
            nominal_name=_("Middle of the new zone"),
            unit="mm",
            nominal=end.zone.middle,
            lower=zone.min,
            upper=zone.max,
            readings=readings,
            words="; ".join(f"{name}: {value}" for name, value in slot.figures),
            verdict=slot.verdict,
            remarks=slot.remarks,
            uncertainty=record.uncertainty,
            further=further,
            is_as_left=slot.slot.endswith("_left") if worked_on else None,
        )


def _points(record: Calibration, slot: str) -> Iterator[Characteristic]:
    plan, result = record.plan, record.results[slot]
    assert plan
    stage = (_("as found") if slot == POINTS else _("as left")) if POINTS_LEFT in record.results else ""
    rows = zip(plan.points, result["readings"], point_report.verdicts_of(record, slot), strict=True)
    for point, reading, verdict in rows:
        if not reading:
            continue
        value, shown = value_of(reading), point_report.shown(plan, point, reading, verdict)
        has_error = value is not None and point.nominal is not None
        yield Characteristic(
            title=f"{point.label} {stage}".strip(),
            quantity=_("Reading"),
            nominal_name=_("Nominal value"),
            unit=point.unit,
            nominal=point.nominal,
            lower=point.lower,
            upper=point.upper,
            readings=() if value is None else (value,),
            words=shown.value,
            verdict=shown.verdict,
            remarks=[text for text in result.get("remarks", ()) if text.startswith(f"{point.label}: ")],
            uncertainty=report.points_uncertainty(record) if point.unit == plan.unit else None,
            further=[(_("Error"), Decimal(reading) - (point.nominal or 0))] if has_error else [],
            is_as_left=slot == POINTS_LEFT if stage else None,
        )


def characteristics(record: Calibration) -> list[Characteristic]:
    points = [found for slot in POINT_SLOTS if slot in record.results for found in _points(record, slot)]
    return [*_ends(record), *points]

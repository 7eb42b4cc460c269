"""A calibration in words and rows, for the live verdict, the record's page and the certificate alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calibration.entry.fields import SLOTS, verdicts_in
from calibration.models import Calibration
from gauges import wear
from gauges.decision import Rule, worst
from gauges.kinds import Member
from gauges.lengths import parse_length, show, show_small
from inventory.choices import FINDINGS, MATERIALS
from inventory.printing.drawing import zone_drawings
from inventory.printing.figures import percent, printer


@dataclass(frozen=True)
class SlotReport:
    slot: str
    title: str
    verdict: str
    findings: list[str]
    remarks: list[str]
    # Each reading with its own verdict.
    readings: list[tuple[str, str]]
    raw: list[str]
    # The range, wear used and the like, as (name, value).
    figures: list[tuple[str, str]]


def slot_reports(record: Calibration) -> list[SlotReport]:
    limits, inputs = record.limits, record.inputs
    if limits is None:
        return []
    unit, worked_on = limits.unit, any(slot.endswith("_left") for slot in record.results)
    text = printer(limits, [reading for slot in SLOTS for reading in getattr(record, slot)])
    reports = []
    for slot, member in SLOTS.items():
        if (result := record.results.get(slot)) is None:
            continue
        readings: Sequence[Decimal] = getattr(record, slot)
        figures = []
        if len(readings) > 1:
            figures.append((_("Range"), show_small(max(readings) - min(readings), unit)))
        if roundness := inputs.get(f"{slot}_roundness"):
            figures.append((_("Roundness"), show_small(parse_length(roundness, unit), unit)))
        if member is Member.GO and limits.go and readings:
            figures.append(
                (_("Wear used"), percent(float(wear.used(limits.go, wear.most_worn(limits.go, readings)))))
            )
        if "probability" in result:
            figures.append((_("Conformance probability"), probability_words(result["probability"])))
        for name, part in result.get("corrections", {}).items():
            label = _("Correction to 20 °C") if name == "temperature" else _("Correction to zero force")
            figures.append((label, ("+" if Decimal(part) > 0 else "") + show_small(Decimal(part), unit)))
        if result.get("method") == "loads":
            figures += [
                (
                    _("Passes disk {size}").format(size=inputs[f"{slot}_disk_{n}"]),
                    f"{inputs[f'{slot}_load_{n}']} N",
                )
                for n in (1, 2)
            ]
        for size, name in zip(result.get("stacks", ()), ("low", "high"), strict=False):
            figures.append(
                (
                    _("Passes over {size}").format(size=size),
                    _("yes") if inputs[f"{slot}_passes_{name}"] == "yes" else _("no"),
                )
            )
        stage = (_("as left") if slot != member else _("as found")) if worked_on else ""
        differs = "deviations_from" in inputs or any(map(Decimal, result.get("corrections", {}).values()))
        each = result.get("each") or ["pass"] * len(readings)
        reports.append(
            SlotReport(
                slot,
                f"{member.label} {stage}".strip(),
                result["verdict"],
                [str(FINDINGS[finding]) for finding in result.get("findings", ())],
                result.get("remarks", []),
                list(zip(map(text, readings), each, strict=True)),
                [typed for typed in inputs.get(slot, ()) if typed and differs],
                figures,
            )
        )
    return reports


def disagreement(record: Calibration) -> str:
    """Where an outside lab or a file gave a verdict that the readings do not."""
    if not (stated := record.inputs.get("verdict")):
        return ""
    _found, left = verdicts_in(record.results)
    if not left or stated == worst(left):
        return ""
    return _("The verdict was stated as {stated}, and the readings give {judged}. The worse stands.").format(
        stated=stated, judged=worst(left)
    )


def probability_words(probability: float) -> str:
    """Rounded down, so that 94.99 % never reads as the 95 % that passes."""
    if probability > 0.999:
        return "> 99.9 %"
    return "< 0.1 %" if probability < 0.001 else f"{int(probability * 1000) / 10} %"


def drawings(record: Calibration, *, as_left: bool = False) -> list[SafeString]:
    if record.limits is None:
        return []
    readings = {m.value: (as_left and getattr(record, f"{m}_left")) or getattr(record, m) for m in Member}
    return zone_drawings(record.limits, readings, record.purpose)


def coverage_factor(record: Calibration) -> str:
    return str(record.inputs.get("coverage_factor", "2"))


def uncertainty_words(record: Calibration) -> str:
    if record.uncertainty is None:
        return ""
    words = f"U = {show_small(record.uncertainty, record.unit)} (k = {coverage_factor(record)})"
    if form := record.inputs.get("form_uncertainty"):
        words += _("; for form, U = {U}").format(U=show_small(parse_length(form, record.unit), record.unit))
    return words


def rule_words(record: Calibration) -> str:
    if not record.results:
        return ""
    r = record.inputs.get("guard_band_factor", "1")
    words = {
        Rule.SIMPLE: _("Simple acceptance: every reading lies on or between the limits."),
        Rule.GUARD_BAND: _("Guard band w = {r}·U: every reading lies at least w inside the limits.").format(
            r=r
        ),
        Rule.NON_BINARY: _(
            "Non-binary (ILAC G8), w = {r}·U: a reading within w of a limit gives a conditional verdict."
        ).format(r=r),
        Rule.ISO_14253: _(
            "ISO 14253-1: pass at a conformance probability of 95 % or more, fail at 95 % beyond a "
            "limit, conditional between."
        ),
    }[Rule(record.decision_rule)]
    if record.decision_rule != Rule.SIMPLE and "form_uncertainty" not in record.inputs:
        words += " " + _("Form is judged by simple acceptance.")
    return words


def method_words(record: Calibration) -> str:
    methods = {result.get("method", "readings") for result in record.results.values()}
    words = {
        "readings": _("Size measured at four or more positions of each member (ISO/R 1938, clause 3.7)."),
        "loads": _(
            "Working size from the loads under which the gap passes two reference disks (ISO/R 1938, "
            "clause 3.7.4 a)."
        ),
        "stacks": _(
            "Passes / does not pass, with a reference disk and gauge blocks (ISO/R 1938, clause 3.7.4 b)."
        ),
    }
    return " ".join(
        filter(
            None, [record.inputs.get("procedure", ""), *(words[name] for name in words if name in methods)]
        )
    )


def condition_words(record: Calibration) -> str:
    inputs, said = record.inputs, []
    if "temperature" in inputs:
        said.append(_("Gauge at {t} °C.").format(t=inputs["temperature"]))
    if "scale_expansion" in inputs and "gauge_expansion" in inputs and "scale_temperature" in inputs:
        said.append(
            _(
                "Scale at {scale_temperature} °C; expansion {gauge_expansion} (gauge) and "
                "{scale_expansion} (scale) × 10⁻⁶/K."
            ).format(**inputs)
        )
    if "measuring_force" in inputs:
        said.append(_("Measuring force {force} N.").format(force=inputs["measuring_force"]))
    if "anvils" in inputs:
        sizes = {"ball_diameter": _("ball Ø {d} mm"), "flat_diameter": _("flat Ø {d} mm")}
        used = [name for name in sizes if name in inputs and name[:4] in inputs["anvils"]]
        parts = [sizes[name].format(d=inputs[name]) for name in used] + [
            str(MATERIALS[inputs.get("anvil_material", "steel")]).lower()
        ]
        said.append(_("Anvils: {anvils}.").format(anvils=", ".join(parts)))
    if inputs.get("already_corrected"):
        said.append(_("The readings were entered already corrected."))
    if "working_load" in inputs:
        said.append(_("Working load {load} N.").format(load=inputs["working_load"]))
    if "deviations_from" in inputs:
        sizes_used = [
            show(parse_length(inputs[name], record.unit), record.unit)
            for m in Member
            if (name := f"{m}_master_size") in inputs
        ]
        said.append(
            _("Read as deviations from master {number} at {sizes} {unit}.").format(
                number=inputs["deviations_from"], sizes=" / ".join(sizes_used), unit=record.unit
            )
        )
    return " ".join(said)

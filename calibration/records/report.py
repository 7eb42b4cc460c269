"""A calibration in words and rows, for the live verdict, the record's page and the certificate alike."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calibration.entry.fields import POINT_SLOTS, SLOTS, verdicts_in
from calibration.entry.points import uncertainty_field
from calibration.models import Calibration
from calibration.records import thread_report
from gauges import wear
from gauges.decision import Rule, worst
from gauges.kinds import Member
from gauges.lengths import parse_length, plain, show, show_exactly, show_small
from inventory.choices import FINDINGS, MATERIALS
from inventory.languages import notation
from inventory.languages.retelling import retold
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


def ends_worked_on(record: Calibration) -> bool:
    return any(f"{member}_left" in record.results for member in Member)


def slot_reports(record: Calibration) -> list[SlotReport]:
    limits, inputs = record.limits, record.inputs
    if limits is None:
        return []
    unit, worked_on = limits.unit, ends_worked_on(record)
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
        if (end := limits.members[member]).wear_limit is not None and readings:
            figures.append((_("Wear used"), percent(float(wear.used(end, wear.most_worn(end, readings))))))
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
                    _("Passes over {size}").format(size=notation.figures(retold(size))),
                    _("yes") if inputs[f"{slot}_passes_{name}"] == "yes" else _("no"),
                )
            )
        figures += thread_report.figures(record, slot)
        stage = (_("as left") if slot != member else _("as found")) if worked_on else ""
        differs = "deviations_from" in inputs or any(map(Decimal, result.get("corrections", {}).values()))
        each = result.get("each") or ["pass"] * len(readings)
        reports.append(
            SlotReport(
                slot,
                f"{limits.label_of(member)} {stage}".strip(),
                result["verdict"],
                [str(FINDINGS[finding]) for finding in result.get("findings", ())],
                [retold(remark) for remark in result.get("remarks", ())],
                list(zip(map(text, readings), each, strict=True)),
                [notation.figures(typed) for typed in inputs.get(slot, ()) if typed and differs],
                [(name, notation.figures(value)) for name, value in figures],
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


def missing_words(record: Calibration) -> str:
    """Where the verdict does not follow from readings that the record holds."""
    if not record.results:
        return _("No readings were recorded: the verdict is as stated.")
    if record.limits and not record.has_judged_ends:
        return _("No readings of GO and NOT GO were recorded: their verdict is as stated.")
    return ""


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


def points_uncertainty(record: Calibration) -> Decimal | None:
    """In the unit of its plan."""
    typed = record.inputs.get(uncertainty_field(has_limits=bool(record.limit_set_id)))
    return Decimal(typed) if typed and record.plan_version_id else None


def uncertainty_text(record: Calibration) -> str | None:
    """As it would be typed again."""
    if record.uncertainty:
        return show_exactly(record.uncertainty, record.unit)
    return str(record.inputs["uncertainty"]) if "uncertainty" in record.inputs else None


def uncertainty_words(record: Calibration) -> str:
    k, said = coverage_factor(record), []
    if record.uncertainty is not None:
        said.append(f"U = {show_small(record.uncertainty, record.unit)} (k = {k})")
        if form := record.inputs.get("form_uncertainty"):
            said.append(
                _("for form, U = {U}").format(U=show_small(parse_length(form, record.unit), record.unit))
            )
    if (U := points_uncertainty(record)) and (plan := record.plan):
        words = f"U = {plain(U)} {plan.unit} (k = {k})"
        said.append(_("for the plan's points, {U}").format(U=words) if record.limit_set_id else words)
    return notation.figures("; ".join(said))


def rule_words(record: Calibration) -> str:
    if all(result.get("method") in ("check-plugs", "setting-plug") for result in record.results.values()):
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
    return " ".join([words, *_judged_simply(record)]) if record.decision_rule != Rule.SIMPLE else words


def _judged_simply(record: Calibration) -> Iterator[str]:
    """What the rule was not applied to, for lack of an uncertainty."""
    limits, plan = record.limits, record.plan
    if limits and not limits.kind.threaded and "form_uncertainty" not in record.inputs:
        yield _("Form is judged by simple acceptance.")
    if plan and not points_uncertainty(record):
        yield _("The plan's points are judged by simple acceptance.")
    elif plan and any(point.unit not in ("", plan.unit) for point in plan.points):
        yield _("Points in another unit than {unit} are judged by simple acceptance.").format(unit=plan.unit)


def method_words(record: Calibration, *, with_procedure: bool = True) -> str:
    methods = {result.get("method", "readings") for slot, result in record.results.items() if slot in SLOTS}
    words = {
        "readings": _("Size measured at four or more positions of each end (ISO/R 1938, clause 3.7)."),
        "loads": _(
            "Working size from the loads under which the snap gauge passes two reference disks (ISO/R 1938, "
            "clause 3.7.4 a)."
        ),
        "stacks": _(
            "Passes / does not pass, with a reference disk and gauge blocks (ISO/R 1938, clause 3.7.4 b)."
        ),
    }
    said = [words[name] for name in words if name in methods]
    if record.limits and record.limits.kind.threaded:
        said = thread_report.method_words(record)
    if record.plan and not record.results.keys().isdisjoint(POINT_SLOTS):
        said.append(_("Test plan: {name}.").format(name=record.plan.name))
    procedure = record.inputs.get("procedure", "") if with_procedure else ""
    procedure += "." * bool(said and procedure[-1:].isalnum())
    return " ".join(filter(None, [procedure, *said]))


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
            notation.mid_sentence(MATERIALS[inputs.get("anvil_material", "steel")])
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

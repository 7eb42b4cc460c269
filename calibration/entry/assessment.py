"""A whole calibration, judged. The live verdict, the API and imports all come through `assess`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from calibration.entry import conditions, masters, points, threads
from calibration.entry.as_entered import rests_on_a_files_verdict
from calibration.entry.fields import POINT_SLOTS, POINTS, READERS, SLOTS, verdicts_in
from calibration.entry.members import Bench, Judged
from calibration.models import Calibration, MasterUse
from gauges.decision import Rule, Verdict, worst
from gauges.kinds import Kind
from gauges.lengths import Unit
from gauges.limits import Limits
from gauges.plans.points import PointList
from gauges.refusal import Refusal
from gauges.verdict import Finding, Purpose
from gauges.wear import most_worn
from inventory import values
from inventory.accounts.audit import jsonable
from inventory.choices import Status
from inventory.models import Gauge, PlanVersion, Preferences
from inventory.register import lookup

_KEPT_ELSEWHERE = ("date", "purpose", "decision_rule", *POINT_SLOTS)


@dataclass
class Assessment:
    # Unsaved. While there are problems it holds what could be judged, and may have no verdict.
    calibration: Calibration
    masters: list[MasterUse] = field(default_factory=list)
    problems: dict[str, str] = field(default_factory=dict)
    # Those of the problems that only more typing would cure.
    lacking: set[str] = field(default_factory=set)

    def complete(self) -> "Assessment":
        if self.problems:
            raise Refusal.of(self.problems)
        return self


def plan_for(gauge: Gauge, judged_like: Calibration | None) -> PointList | None:
    version = (judged_like and judged_like.plan_version) or gauge.plan_version
    return version.value if version else None


def assess(
    gauge: Gauge,
    entered: Mapping[str, Any],
    *,
    today: date,
    policy: Preferences | None,
    judged_like: Calibration | None = None,
    corrects: Calibration | None = None,
) -> Assessment:
    """With no `policy`, this is history from a file: it may lack what the lab now demands, and even readings.

    It is judged by the gauge's present limits and plan, or by those of the record `judged_like`.
    """
    record = Calibration.unsaved(gauge_id=gauge.pk, limit_set_id=(judged_like or gauge).limit_set_id)
    day, record.purpose = today, Purpose.PERIODIC.value
    if corrects:
        day, record.purpose, record.corrects = corrects.date, corrects.purpose, corrects
    assessment = Assessment(record)
    try:
        read = values.read_all(READERS, entered)
        clean = {
            name: value
            for name, value in read.items()
            if value is not None
            and value is not False
            and value != ""
            and (type(value) is not list or any(value))
        }
        record.date, record.purpose = clean.get("date", day), clean.get("purpose", record.purpose)
        values.refuse_future(record.date, today, "date")
        if policy and gauge.status == Status.RETIRED:
            raise Refusal(
                _("{number} is retired. An admin can put it back in service.").format(number=gauge.number),
                "gauge",
            )
        _judge(assessment, gauge, clean, policy, judged_like or gauge)
    except Refusal as refusal:
        assessment.problems |= refusal.problems
    return assessment


def _take_masters(assessment: Assessment, gauge: Gauge, clean: dict[str, Any]) -> Gauge | None:
    """Returns the one that the readings deviate from."""
    record = assessment.calibration
    master = (
        lookup.by_number(clean["deviations_from"], "deviations_from") if "deviations_from" in clean else None
    )
    if master or "masters" in clean:
        numbers = [*clean.get("masters", ()), *([master.number] if master else ())]
        try:
            assessment.masters = masters.uses_of(numbers, gauge, record.date, record.corrects)
        except Refusal as refusal:
            assessment.problems |= refusal.problems
    elif "go_master_size" in clean or "not_go_master_size" in clean:
        raise Refusal(_("Name the master that the readings deviate from."), "deviations_from")
    return master


def _bench(
    record: Calibration, gauge: Gauge, clean: dict[str, Any], limits: Limits, master: Gauge | None
) -> Bench:
    decision, form_decision = conditions.decisions(clean, limits.unit, judged=True)
    record.decision_rule, record.uncertainty = decision.rule.value, decision.U or None
    corrections = conditions.corrections(clean, gauge, master)
    return Bench(clean, limits, Purpose(record.purpose), decision, form_decision, corrections)


def _judge(
    assessment: Assessment,
    gauge: Gauge,
    clean: dict[str, Any],
    policy: Preferences | None,
    judged_like: Gauge | Calibration,
) -> None:
    record, limits, typed = assessment.calibration, judged_like.limits, set(clean)
    master = _take_masters(assessment, gauge, clean)
    from_file = not policy or bool(
        record.corrects_id and record.corrects and rests_on_a_files_verdict(record.corrects)
    )
    # Whether a verdict is given that stands for whatever has no readings.
    is_stated = "verdict" in clean and ("outside_lab" in clean or from_file)
    slots: dict[str, Judged] = {}
    threads.check_method(clean, limits)
    if limits:
        is_gap = any(end.kind is Kind.GAP for end in limits.members.values())
        if not is_gap and clean.get("gap_method", "readings") != "readings":
            raise Refusal(_("This method is for snap gauges."), "gap_method")
        if is_gap and gauge.working_load and policy and "working_load" not in clean:
            clean["working_load"] = READERS["working_load"](gauge.working_load)
        bench = _bench(record, gauge, clean, limits, master)
        has_ends = any(map(bench.has, SLOTS))
        is_stated |= "verdict" in clean and limits.kind.threaded and not has_ends
        if has_ends or not is_stated:
            slots = _judge_slots(assessment, bench)
    elif given := clean.keys() & SLOTS.keys():
        raise Refusal(
            _("An item of kind other has no limits for GO and NOT GO. Give its verdict, or its points."),
            min(given),
        )

    # A record that was made with no plan can be corrected without one.
    if not clean.keys().isdisjoint(POINT_SLOTS) or (judged_like.plan_version and not is_stated):
        version = judged_like.plan_version or gauge.plan_version
        slots |= _judge_points(assessment, clean, version, has_limits=bool(limits), in_full=not is_stated)
    elif "points_uncertainty" in clean and not is_stated:
        raise Refusal(_("There are no readings of points for this uncertainty."), "points_uncertainty")
    elif not limits:
        _keep_uncertainty(record, clean, judged_like.plan_version)

    _set_verdicts(assessment, clean, slots, may_state=from_file or is_stated)
    if assumed := sorted(clean.keys() - typed):
        clean["assumed"] = assumed
    raw_differs = master or any(
        judged.extras.keys() & {"corrections", "over_wires"} for judged in slots.values()
    )
    record.inputs = {
        name: jsonable(value)
        for name, value in clean.items()
        if name not in _KEPT_ELSEWHERE and (raw_differs or name not in SLOTS)
    }
    if policy and not from_file:
        hold_to(policy, assessment)


def _judge_slots(assessment: Assessment, bench: Bench) -> dict[str, Judged]:
    record, ends, slots = assessment.calibration, bench.limits.members, {}
    for slot, member in SLOTS.items():
        if not bench.has(slot):
            if slot == member and member in ends:
                assessment.problems[slot] = _("The {member} end is missing.").format(
                    member=bench.limits.label_of(member)
                )
                assessment.lacking.add(slot)
        elif member not in ends:
            assessment.problems[slot] = _("This gauge has no {member} end.").format(member=member.label)
        else:
            try:
                slots[slot] = judged = bench.judge(slot, ends[member])
            except Refusal as refusal:
                assessment.problems |= refusal.problems
                continue
            setattr(record, slot, judged.readings)
            _keep(assessment, slot, judged, judged.lacking)
    if (go := bench.limits.go) and "go" in slots:
        found, left = slots["go"], slots.get("go_left", slots["go"])
        record.worn_found = most_worn(go, found.readings) if found.readings else None
        record.worn_left = most_worn(go, left.readings) if left.readings else None
        record.worn_out = not left.readings and Finding.WORN_OUT in left.result.findings
    if (not_go := bench.limits.not_go) and not_go.wear_limit and "not_go" in slots:
        sizes = slots.get("not_go_left", slots["not_go"]).readings
        record.not_go_worn = most_worn(not_go, sizes) if sizes else None
    return slots


def _keep(assessment: Assessment, slot: str, judged: Judged, lacking: str) -> None:
    assessment.calibration.results[slot] = judged.as_json()
    if lacking:
        assessment.problems[slot] = lacking
        assessment.lacking.add(slot)


def _judge_points(
    assessment: Assessment,
    clean: dict[str, Any],
    version: PlanVersion | None,
    *,
    has_limits: bool,
    in_full: bool,
) -> dict[str, Judged]:
    if not version:
        raise Refusal(_("This item has no test plan. An admin gives it one under Edit."), POINTS)
    if not has_limits and (strays := clean.keys() & {"deviations_from", "points_uncertainty"}):
        raise Refusal(_("This value is for limit gauges. Clear it."), min(strays))
    record, plan = assessment.calibration, version.value
    decision = points.decision_for(clean, plan, points.uncertainty_field(has_limits=has_limits))
    record.plan_version, record.decision_rule = version, clean.get("decision_rule", Rule.SIMPLE.value)
    slots = points.judge_points(clean, plan, decision)
    for slot, judged in slots.items():
        _keep(assessment, slot, judged, judged.lacking if in_full else "")
    if in_full and POINTS not in slots:
        assessment.problems[POINTS] = _("Give a reading for each point of the plan “{name}”.").format(
            name=plan.name
        )
        assessment.lacking.add(POINTS)
    return slots


def _keep_uncertainty(record: Calibration, clean: dict[str, Any], version: PlanVersion | None) -> None:
    """Of a verdict with nothing to judge. It is a length, unless the item has a plan."""
    if version and "uncertainty" in clean:
        points.decision_for(clean, version.value, "uncertainty")
        record.plan_version, record.decision_rule = version, clean.get("decision_rule", Rule.SIMPLE.value)
    else:
        decision = conditions.decisions(clean, Unit.MM, judged=False)[0]
        record.decision_rule, record.uncertainty = decision.rule.value, decision.U or None


def _set_verdicts(
    assessment: Assessment, clean: dict[str, Any], slots: dict[str, Judged], *, may_state: bool
) -> None:
    """Where readings come with a verdict, from an outside lab or a file, the worse one stands."""
    record, outside = assessment.calibration, "outside_lab" in clean
    found, left = verdicts_in(record.results)
    stated = [name for name in ("verdict", "found_verdict") if name in clean]
    if slots and stated and not (outside or may_state):
        raise Refusal(
            _("The verdict follows from the readings. Only an outside lab's is entered."), stated[0]
        )
    if outside or stated or not slots:
        if "verdict" in clean:
            left.append(Verdict(clean["verdict"]))
            if "found_verdict" in clean or len(slots) == len(found) or not found:
                found.append(Verdict(clean.get("found_verdict", clean["verdict"])))
        elif not assessment.problems and (outside or not slots):
            assessment.problems["verdict"] = _("Give the verdict.")
            assessment.lacking.add("verdict")
        elif found and "found_verdict" in clean:
            found.append(Verdict(clean["found_verdict"]))
    if found and left:
        record.verdict, record.found_verdict = worst(left).value, worst(found).value


def hold_to(policy: Preferences, assessment: Assessment) -> None:
    """Add what the lab has made mandatory, and the record lacks, to its problems."""
    clean = assessment.calibration.inputs
    if "outside_lab" in clean:
        return
    for name, missing, message in (
        (
            "uncertainty",
            policy.require_uncertainty and "uncertainty" not in clean,
            _("This lab requires the uncertainty."),
        ),
        (
            "masters",
            policy.require_masters and not assessment.masters,
            _("This lab requires the masters used."),
        ),
        (
            "temperature",
            policy.require_temperature and "temperature" not in clean,
            _("This lab requires the temperature."),
        ),
    ):
        if missing and name not in assessment.problems:
            assessment.problems[name] = message
            assessment.lacking.add(name)

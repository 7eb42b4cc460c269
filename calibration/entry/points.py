"""Judging the points of a test plan, as found and as left."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from calibration.entry.fields import POINT_SLOTS, POINTS, POINTS_LEFT
from calibration.entry.members import Judged
from gauges.decision import SIMPLE, Decision, Rule, Verdict, worst
from gauges.lengths import plain
from gauges.plans import verdict
from gauges.plans.points import Point, PointList, about_point, read_value
from gauges.refusal import Refusal
from gauges.verdict import Result
from inventory.languages.choice import in_english

_MOST_NAMED = 5


def uncertainty_field(*, has_limits: bool) -> str:
    """A limit gauge's `uncertainty` is that of its ends."""
    return "points_uncertainty" if has_limits else "uncertainty"


def decision_for(clean: dict[str, Any], plan: PointList, name: str) -> Decision:
    """Leaves the uncertainty in `clean` as a plain number, in the plan's unit."""
    rule = Rule(clean.get("decision_rule", Rule.SIMPLE))
    if name not in clean:
        if rule is not Rule.SIMPLE and name == "uncertainty":
            raise Refusal(_("The rule {rule} needs the expanded uncertainty.").format(rule=rule), name)
        return SIMPLE
    if not plan.unit:
        raise Refusal(_("This plan has only yes/no checks, which have no uncertainty."), name)
    try:
        U = read_value(clean[name], plan.unit)
    except Refusal as refusal:
        raise refusal.about(name) from None
    own = [point for point in plan.points if point.unit == plan.unit]
    widths = [p.upper - p.lower for p in own if p.lower is not None and p.upper is not None]
    if U <= 0 or (widths and 10 * max(widths) < U):
        raise Refusal(
            _("{value} is out of range. Give it in {unit}.").format(value=clean[name], unit=plan.unit), name
        )
    clean[name] = plain(U)
    return Decision(rule, U, clean.get("coverage_factor", SIMPLE.k), clean.get("guard_band_factor", SIMPLE.r))


def _read(plan: PointList, typed: Sequence[str], slot: str) -> list[str]:
    """One reading for each point, empty where none was given."""
    if len(typed) != len(plan.points):
        raise Refusal(
            _("The plan has {n} points, and {given} readings were given. Leave a missing one empty.").format(
                n=len(plan.points), given=len(typed)
            ),
            slot,
        )
    readings, problems = [], []
    for n, (point, text) in enumerate(zip(plan.points, typed, strict=True), 1):
        try:
            readings.append(text and verdict.read(plan, point, text))
        except Refusal as refusal:
            problems.append(f"{about_point(n, point.label)} {refusal}")
    if problems:
        raise Refusal(" ".join(problems[:_MOST_NAMED]), slot)
    return readings


def result_of(plan: PointList, readings: Sequence[str], decision: Decision = SIMPLE) -> Result:
    """A point with no reading, or one that was taken out, has no bearing."""
    # Its remarks are stored.
    with in_english():
        results = [
            Result(Verdict.PASS)
            if reading in ("", verdict.REMOVED)
            else verdict.judge(point, reading, decision if point.unit == plan.unit else SIMPLE)
            for point, reading in zip(plan.points, readings, strict=True)
        ]
    remarks = [
        f"{point.label}: {remark}"
        for point, result in zip(plan.points, results, strict=True)
        for remark in result.remarks
    ]
    each = tuple(result.verdict for result in results)
    lowest = min((result.probability for result in results if result.probability is not None), default=None)
    return Result(worst(each), (), tuple(remarks), lowest, each)


def _missing(plan: PointList, readings: Sequence[str]) -> str:
    labels = [point.label for point, reading in zip(plan.points, readings, strict=True) if not reading]
    named = "; ".join(labels[:_MOST_NAMED]) + (" …" if labels[_MOST_NAMED:] else "")
    return named and _("{n} of {all} points have no reading: {labels}").format(
        n=len(labels), all=len(plan.points), labels=named
    )


def _merged(found: Sequence[str], left: Sequence[str]) -> list[str]:
    return [after or before for before, after in zip(found, left, strict=True)]


def judge_points(clean: Mapping[str, Any], plan: PointList, decision: Decision) -> dict[str, Judged]:
    """As left, a point with no reading of its own is as it was found."""
    found, left = (_read(plan, clean.get(slot) or [""] * len(plan.points), slot) for slot in POINT_SLOTS)
    in_the_end = _merged(found, left)
    if set(in_the_end) == {verdict.REMOVED}:
        raise Refusal(
            _("No piece would be left. Retire the set instead."), POINTS_LEFT if any(left) else POINTS
        )
    slots = {
        POINTS: Judged(result_of(plan, found, decision), (), {"readings": found}, _missing(plan, found)),
        POINTS_LEFT: Judged(result_of(plan, in_the_end, decision), (), {"readings": left}),
    }
    return {slot: judged for slot, judged in slots.items() if slot in clean}


def as_left(results: Mapping[str, Any], plan: PointList) -> list[str]:
    """A saved record's last reading of each point."""
    blank = {"readings": [""] * len(plan.points)}
    return _merged(*(results.get(slot, blank)["readings"] for slot in POINT_SLOTS))


def carried_to(plan: PointList, then: PointList, readings: Sequence[str]) -> list[str]:
    """Readings of another version of a plan, in the places of the same points in this one."""
    known = {point.identity: reading for point, reading in zip(then.points, readings, strict=False)}
    labels = {point.label for point in plan.points}
    gone = [point for point in then.points if point.label not in labels and not point.is_check]
    new = [point for point in plan.points if point.identity not in known and not point.is_check]

    def before_renaming(point: Point) -> str:
        """Told by its unit and nominal value, where no other renamed point has those."""
        was, now = ([p for p in points if p.identity[1:] == point.identity[1:]] for points in (gone, new))
        return known.get(was[0].identity, "") if len(was) == len(now) == 1 and point in now else ""

    return [
        known[point.identity] if point.identity in known else before_renaming(point) for point in plan.points
    ]

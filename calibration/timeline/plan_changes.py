"""A plan that has changed since an item's last calibration.

Many items share a plan, so a change to it does not call for calibrating them all. An item is held only if its
last readings lie outside the new limits, or if they do not speak for it: see `_unmeasured`.
"""

from collections.abc import Sequence

from django.utils.translation import gettext_noop

from calibration.entry import points
from calibration.models import Calibration
from gauges.decision import FAILING
from gauges.plans.points import PointList
from gauges.timeline import What
from inventory.models import Event
from inventory.timeline.loading import Timeline


def new_members(plan: PointList, then: PointList) -> list[bool]:
    """For each point, whether it is a member that the set has gained."""
    return [plan.is_set and not mark for mark in points.carried_to(plan, then, ["known"] * len(then.points))]


def _unmeasured(plan: PointList, then: PointList, readings: Sequence[str]) -> list[bool]:
    """A piece that a set has gained, a point whose unit has changed, or all if no reading has a place."""
    measured = ["" if point.is_check else value for point, value in zip(then.points, readings, strict=False)]
    are_lost = any(measured) and not any(points.carried_to(plan, then, measured))
    units = {point.label: point.unit for point in then.points}
    return [
        is_new or (not point.is_check and (are_lost or units.get(point.label, point.unit) != point.unit))
        for point, is_new in zip(plan.points, new_members(plan, then), strict=True)
    ]


def _compared(record: Calibration, plan: PointList) -> tuple[list[str], bool]:
    """What the plan finds wrong with the record, and whether it has a place for each of its readings."""
    assert record.plan
    then = points.as_left(record.results, record.plan)
    readings = points.carried_to(plan, record.plan, then)
    gained = [
        gettext_noop("{member} has not been measured.").format(member=point.label)
        for point, is_new in zip(plan.points, _unmeasured(plan, record.plan, then), strict=True)
        if is_new
    ]
    return [*points.result_of(plan, readings).remarks, *gained], sum(map(bool, readings)) == sum(
        map(bool, then)
    )


def holds_of(timeline: Timeline) -> list[Event]:
    """Those that a changed plan has called for since its last calibration."""
    moment = timeline.records[-1].placed_at.isoformat()
    return [event for event in timeline.counting(What.HELD) if event.details.get("record") == moment]


def _last_plan(timeline: Timeline) -> str | None:
    """That of its last calibration, if it passed."""
    last = timeline.records[-1] if timeline.records else None
    return timeline.further[last.id].plan_version_id if last and last.verdict not in FAILING else None


def reconcile(timelines: Sequence[Timeline]) -> None:
    """A hold is made once for a record and a plan. It is withdrawn if all the readings come to fit again."""
    planned = [
        (t, t.gauge.plan.version) for t in timelines if t.gauge.plan_id and _last_plan(t) and t.gauge.plan
    ]
    outdated = [
        timeline.records[-1].id for timeline, version in planned if _last_plan(timeline) != version.pk
    ]
    records = Calibration.objects.select_related("plan_version").in_bulk(outdated)
    for timeline, version in planned:
        last, holds = timeline.records[-1], holds_of(timeline)
        faults, has_room = _compared(records[last.id], version.value) if last.id in records else ([], True)
        if faults and not any(hold.details["plan"] == version.pk for hold in holds):
            hold = timeline.add(What.HELD, record=last.placed_at.isoformat(), plan=version.pk)
            hold.reason = " ".join([gettext_noop("Its test plan has changed."), *faults[:3]])
        elif has_room and not faults:
            for hold in holds:
                timeline.withdraw(hold, gettext_noop("Its last readings fit its test plan again."))

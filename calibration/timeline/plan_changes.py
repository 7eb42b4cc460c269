"""A plan that has changed since an item's last calibration.

Many items share a plan, so a change to it does not call for calibrating them all. Only an item whose last
readings lie outside the new limits is held.
"""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from calibration.entry import points
from calibration.models import Calibration
from gauges.decision import FAILING
from gauges.plans.points import PointList
from gauges.timeline import What
from inventory.timeline.loading import Timeline


def _misses(record: Calibration, plan: PointList) -> tuple[str, ...]:
    assert record.plan
    readings = points.carried_to(plan, record.plan, points.as_left(record.results, record.plan))
    return points.result_of(plan, readings).remarks


def _last_plan(timeline: Timeline) -> str | None:
    return timeline.further[timeline.records[-1].id].plan_version_id if timeline.records else None


def _is_outdated(timeline: Timeline) -> bool:
    plan, last = timeline.gauge.plan, timeline.records[-1]
    return bool(plan and last.verdict not in FAILING and _last_plan(timeline) != plan.version_id)


def reconcile(timelines: Sequence[Timeline]) -> None:
    """A hold is made once for a record and a plan, and withdrawn if the plan no longer calls for it."""
    planned = [timeline for timeline in timelines if _last_plan(timeline)]
    outdated = [timeline.records[-1].id for timeline in planned if _is_outdated(timeline)]
    records = Calibration.objects.select_related("plan_version").in_bulk(outdated)
    for timeline in planned:
        last, version = timeline.records[-1], timeline.gauge.plan_version
        misses = _misses(records[last.id], version.value) if version and last.id in records else ()
        moment = last.placed_at.isoformat()
        holds = [event for event in timeline.counting(What.HELD) if event.details.get("record") == moment]
        if not misses and last.verdict not in FAILING:
            for hold in holds:
                timeline.withdraw(hold, _("Its last readings no longer lie outside its test plan."))
        elif version and misses and not any(hold.details["plan"] == version.pk for hold in holds):
            hold = timeline.add(What.HELD, record=moment, plan=version.pk)
            hold.reason = " ".join([_("Its last readings lie outside its changed test plan."), *misses[:3]])

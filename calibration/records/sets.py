"""Replacing one member of a set, or taking it out.

The other members were not measured again, so this is no new calibration and does not move the due date. It
is a correction of the last one, which gains the member's state as left.
"""

from copy import copy
from dataclasses import replace
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from calibration.entry.as_entered import as_entered
from calibration.entry.fields import LONGEST_REMARKS, POINTS, POINTS_LEFT, verdicts_in
from calibration.models import Calibration
from calibration.records.point_report import verdicts_of
from calibration.records.saving import record_calibration
from calibration.timeline import following, plan_changes
from gauges.decision import FAILING, Verdict, worst
from gauges.plans.points import PointList
from gauges.plans.verdict import REMOVED, means_removed
from gauges.refusal import Refusal
from gauges.standing import Reason
from gauges.timeline import Place, What
from inventory import values
from inventory.accounts.access import Actor
from inventory.choices import Role
from inventory.models import Gauge, PlanVersion
from inventory.register import lookup
from inventory.timeline import writer
from inventory.timeline.loading import Timeline, timeline_of


def last_of(timeline: Timeline) -> tuple[Calibration, PointList]:
    """The set's last calibration, and its present members."""
    gauge = timeline.gauge
    record = Calibration.objects.get(pk=timeline.records[-1].id) if timeline.records else None
    plan = gauge.plan.version.value if gauge.plan else None
    if not (plan and plan.is_set):
        raise Refusal(_("{number} is no set: its test plan has no pieces.").format(number=gauge.number))
    if not record:
        raise Refusal(_("{number} has no calibration yet. Calibrate it.").format(number=gauge.number))
    return record, plan


def _measured(record: Calibration, plan: PointList, member: str) -> PointList:
    """Without the other members that the set has gained, for which it must stay held."""
    gained = plan_changes.new_members(plan, record.plan or plan)
    kept = (p for p, is_new in zip(plan.points, gained, strict=True) if not is_new or p.label == member)
    return replace(plan, points=tuple(kept))


def _as_left(record: Calibration, plan: PointList, member: str, reading: str, why: str) -> dict[str, Any]:
    labels = [point.label for point in plan.points]
    if member not in labels:
        raise Refusal(_("The set has no piece “{label}”.").format(label=member[:60]), "member")
    if not reading.strip():
        raise Refusal(_("Give the new piece's reading, or take the old one out."), "reading")
    had = as_entered(record, record.unit, plan)
    left = had.get(POINTS_LEFT) or [""] * len(labels)
    left[labels.index(member)] = reading
    entered: dict[str, Any] = {
        POINTS_LEFT: left,
        "remarks": f"{had.get('remarks', '')}\n{why}"[-LONGEST_REMARKS:],
    }
    if POINTS in had and record.plan:
        # A member that the set has gained since was not there to be found.
        gained = plan_changes.new_members(plan, record.plan)
        entered[POINTS] = [
            REMOVED if is_new else found for found, is_new in zip(had[POINTS], gained, strict=True)
        ]
    if had.get("verdict"):
        # A stated failure gives way only if the readings show which members caused it.
        judged = verdicts_in(record.results)[1]
        explained = judged and worst(judged) == record.verdict
        entered["verdict"] = Verdict.PASS.value if explained else record.verdict
        entered["found_verdict"] = record.found_verdict
    return entered


def _barred_since(timeline: Timeline) -> Place | None:
    """By its last calibration's failure, or by a change of its plan."""
    last = timeline.records[-1]
    if last.verdict in FAILING:
        return last.date, last.placed_at
    return min(((hold.day, hold.at) for hold in plan_changes.holds_of(timeline)), default=None)


def _keep_the_days_barred(timeline: Timeline, since: Place) -> None:
    """The correction is dated like the calibration, but the set was not usable until today."""
    is_held = Reason.HELD in timeline.standing().since
    hold = timeline.add(What.HELD, since[0], since[1] + timedelta(microseconds=1))
    hold.reason = gettext_noop("It was waiting for a piece to be replaced or taken out.")
    if not is_held:
        timeline.add(What.RELEASED)


@transaction.atomic
def change_member(*, actor: Actor, gauge: Gauge, member: str, reading: str, reason: str) -> Calibration:
    """`member` is its label. `reading` is that of its replacement, or "removed". Returns the correction."""
    actor.require(Role.TECHNICIAN)
    gauge, reason = lookup.locked(gauge), values.reason(reason)
    timeline = timeline_of(gauge)
    (last, plan), since = last_of(timeline), _barred_since(timeline) if timeline.records else None
    what = (
        gettext_noop("{member} was taken out on {date}: {reason}")
        if means_removed(reading)
        else gettext_noop("{member} is new since {date}: {reason}")
    )
    why = what.format(member=member[:60], date=timeline.today, reason=reason[:800])
    plan, judged_like = _measured(last, plan, member), copy(last)
    judged_like.plan_version = PlanVersion.of(plan)
    try:
        record = record_calibration(
            actor=actor,
            gauge=gauge,
            entered=_as_left(last, plan, member, reading, why),
            supersedes=judged_like,
            reason=why,
        )
    except Refusal as refusal:
        problems = refusal.problems.items()
        raise Refusal.of(
            {"reading" if name == POINTS_LEFT else name: text for name, text in problems}
        ) from None
    if verdicts_of(record, POINTS_LEFT)[[point.label for point in plan.points].index(member)] in FAILING:
        raise Refusal(_("The new piece does not pass, so nothing is saved. Take another."), "reading")
    timeline = timeline_of(record.gauge)
    ends_the_bar = record.verdict not in FAILING and (record.needs_approval or not _barred_since(timeline))
    if since and since[0] < timeline.today and ends_the_bar:
        _keep_the_days_barred(timeline, since)
        writer.restate(actor, [timeline], why, following.forecast_and_alert)
    return record

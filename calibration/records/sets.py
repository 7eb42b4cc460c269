"""Replacing one member of a set, or taking it out.

The other members were not measured again, so this is no new calibration and does not move the due date. It
is a correction of the last one, which gains the member's state as left.
"""

from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from calibration.entry.as_entered import as_entered
from calibration.entry.fields import POINTS_LEFT, verdicts_in
from calibration.models import Calibration
from calibration.records.saving import record_calibration
from calibration.timeline import following
from gauges.decision import FAILING, Verdict, worst
from gauges.plans.points import PointList
from gauges.refusal import Refusal
from gauges.standing import Reason
from gauges.timeline import What
from inventory import values
from inventory.accounts.access import Actor
from inventory.choices import Role
from inventory.models import Gauge
from inventory.register import lookup
from inventory.timeline import writer
from inventory.timeline.loading import Timeline, timeline_of


def last_of(timeline: Timeline) -> tuple[Calibration, PointList]:
    """The set's last calibration, and the members that it had then."""
    gauge = timeline.gauge
    record = Calibration.objects.get(pk=timeline.records[-1].id) if timeline.records else None
    plan = (record and record.plan) or (gauge.plan and gauge.plan.version.value)
    if not (plan and plan.is_set):
        raise Refusal(_("{number} is no set: its test plan has no members.").format(number=gauge.number))
    if not record:
        raise Refusal(_("{number} has no calibration yet. Calibrate it.").format(number=gauge.number))
    return record, plan


def _as_left(record: Calibration, plan: PointList, member: str, reading: str) -> dict[str, Any]:
    labels = [point.label for point in plan.points]
    if member not in labels:
        raise Refusal(_("The set has no member “{label}”.").format(label=member[:60]), "member")
    if not reading.strip():
        raise Refusal(_("Give the new member's reading, or take the old one out."), "reading")
    had = as_entered(record, record.unit)
    left = had.get(POINTS_LEFT) or [""] * len(labels)
    left[labels.index(member)] = reading
    entered: dict[str, Any] = {POINTS_LEFT: left}
    if had.get("verdict"):
        # A stated failure gives way only if the readings show which members caused it.
        judged = verdicts_in(record.results)[1]
        explained = judged and worst(judged) == record.verdict
        entered["verdict"] = Verdict.PASS.value if explained else record.verdict
        entered["found_verdict"] = record.found_verdict
    return entered


def _keep_the_days_barred(timeline: Timeline, failure: Calibration) -> None:
    """The correction is dated like the failure, but the set was not usable between then and today."""
    is_held = Reason.HELD in timeline.standing().since
    hold = timeline.add(What.HELD, failure.date, failure.placed_at + timedelta(microseconds=1))
    hold.reason = _("A member had failed, and was not yet replaced or taken out.")
    if not is_held:
        timeline.add(What.RELEASED)


@transaction.atomic
def change_member(*, actor: Actor, gauge: Gauge, member: str, reading: str, reason: str) -> Calibration:
    """`member` is its label. `reading` is that of its replacement, or "removed". Returns the correction."""
    actor.require(Role.TECHNICIAN)
    gauge, reason = lookup.locked(gauge), values.reason(reason)
    timeline = timeline_of(gauge)
    last, plan = last_of(timeline)
    why = _("{member} was changed on {date}: {reason}").format(
        member=member[:60], date=timeline.today, reason=reason
    )
    try:
        entered = _as_left(last, plan, member, reading)
        record = record_calibration(actor=actor, gauge=gauge, entered=entered, supersedes=last, reason=why)
    except Refusal as refusal:
        problems = refusal.problems.items()
        raise Refusal.of(
            {"reading" if name == POINTS_LEFT else name: text for name, text in problems}
        ) from None
    if last.verdict in FAILING and record.verdict not in FAILING and last.date < timeline.today:
        timeline = timeline_of(record.gauge)
        _keep_the_days_barred(timeline, last)
        writer.restate(actor, [timeline], why, following.forecast_and_alert)
    return record

"""What the entry form starts with: the lab's last set-up, or the record that is being corrected."""

from collections.abc import Callable
from typing import Any
from uuid import uuid4

from django.utils import timezone

from calibration.entry.as_entered import as_entered, typed_details
from calibration.entry.fields import POINTS
from calibration.models import Calibration
from calibration.records.point_trends import last_readings
from gauges.lengths import Unit
from gauges.plans.points import PointList
from gauges.plans.verdict import REMOVED
from gauges.standing import Reason
from inventory.models import Gauge, User
from inventory.timeline.loading import timeline_of

LOOK_BACK = 30
_CONDITIONS = ("temperature", "scale_temperature", "scale_expansion", "already_corrected", "procedure")
_OF_THE_GAUGE = ("thread_method", "wire_diameter")
_CONTACT = (
    "measuring_force",
    "anvils",
    "ball_diameter",
    "flat_diameter",
    "anvil_material",
    "gap_method",
    "thread_method",
)


def _from_its_last_record(gauge: Gauge) -> dict[str, Any]:
    """A thread's wires, and the members that a set no longer has."""
    plan = gauge.plan.version.value if gauge.plan else None
    is_set, is_thread = plan and plan.is_set, gauge.limits and gauge.limits.kind.threaded
    timeline = timeline_of(gauge) if is_set or is_thread else None
    if not (timeline and timeline.records):
        return {}
    last = Calibration.objects.get(pk=timeline.records[-1].id)
    found = {}
    if last.limit_set_id == gauge.limit_set_id and not last.outside_lab:
        found = {name: last.inputs[name] for name in _OF_THE_GAUGE if name in last.inputs}
    if plan and is_set:
        found[POINTS] = [reading if reading == REMOVED else "" for reading in last_readings(plan, timeline)]
    return found


def blank_entry(gauge: Gauge) -> dict[str, Any]:
    renewed = gauge.bars.get(Reason.RENEWED)
    new_go = renewed and gauge.go_renewed_on and gauge.go_renewed_on.isoformat() >= renewed
    return {
        "entry_key": uuid4().hex,
        "date": timezone.localdate(),
        "purpose": "new" if new_go and not gauge.adjustable else "periodic",
        "working_load": gauge.working_load,
    } | _from_its_last_record(gauge)


def last_set_up(gauge: Gauge, user: User) -> dict[str, Any]:
    """Each part comes from this user's latest entry that it carries over from."""
    typed = Calibration.objects.filter(author=user, entry_key__gt="").select_related("limit_set")
    recent = [record for record in typed.order_by("-id")[:LOOK_BACK] if not record.outside_lab]

    def carry(names: tuple[str, ...], like: Callable[[Calibration], object]) -> dict[str, Any]:
        last = next(filter(like, recent), None)
        return {name: value for name, value in typed_details(last).items() if name in names} if last else {}

    plan, limits = gauge.plan_version, gauge.limits
    if not (limits or plan):
        return carry(("temperature",), lambda _record: True)

    def is_alike(record: Calibration) -> bool:
        """An uncertainty and masters hold for one way of measuring."""
        if not limits:
            return not record.limits and record.plan_version_id == (plan and plan.pk)
        return bool(record.limits and record.limits.kind.threaded == limits.kind.threaded)

    rule = ("decision_rule", "guard_band_factor", "coverage_factor")
    if limits:
        found = (
            carry(rule, is_alike)
            | carry(("uncertainty", "form_uncertainty"), lambda r: is_alike(r) and r.unit is limits.unit)
            | carry(_CONDITIONS, lambda r: is_alike(r) and "deviations_from" not in r.inputs)
            | carry(_CONTACT, lambda r: r.limits and r.limits.kind is limits.kind)
            | carry(("points_uncertainty",), lambda r: plan and is_alike(r) and r.plan_version_id == plan.pk)
        )
    else:
        found = carry(("temperature",), lambda _record: True) | carry(
            (*rule, "uncertainty", "procedure"), is_alike
        )
    last = next(filter(is_alike, recent), None)
    masters = [use.master for use in last.masters.select_related("master")] if last else []
    return found | {"masters": [m.number for m in masters if m.pk != gauge.pk and m.usable]}


def correction_of(record: Calibration, unit: Unit, plan: PointList | None = None) -> dict[str, Any]:
    return as_entered(record, unit, plan) | {"entry_key": uuid4().hex}

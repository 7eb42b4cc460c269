"""What the entry form starts with: the lab's last set-up, or the record that is being corrected."""

from collections.abc import Callable
from typing import Any
from uuid import uuid4

from django.utils import timezone

from calibration.entry.as_entered import as_entered, typed_details
from calibration.models import Calibration
from gauges.lengths import Unit
from gauges.standing import Reason
from inventory.models import Gauge, User

LOOK_BACK = 30
_CONDITIONS = ("temperature", "scale_temperature", "scale_expansion", "already_corrected", "procedure")
_CONTACT = ("measuring_force", "anvils", "ball_diameter", "flat_diameter", "anvil_material", "gap_method")


def blank_entry(gauge: Gauge) -> dict[str, Any]:
    renewed = gauge.bars.get(Reason.RENEWED)
    new_go = renewed and gauge.go_renewed_on and gauge.go_renewed_on.isoformat() >= renewed
    return {
        "entry_key": uuid4().hex,
        "date": timezone.localdate(),
        "purpose": "new" if new_go and not gauge.adjustable else "periodic",
        "working_load": gauge.working_load,
    }


def last_set_up(gauge: Gauge, user: User) -> dict[str, Any]:
    """Each part comes from this user's latest entry that it carries over from."""
    typed = Calibration.objects.filter(author=user, entry_key__gt="").select_related("limit_set")
    recent = [record for record in typed.order_by("-id")[:LOOK_BACK] if not record.outside_lab]

    def carry(names: tuple[str, ...], like: Callable[[Calibration], object]) -> dict[str, Any]:
        last = next(filter(like, recent), None)
        return {name: value for name, value in typed_details(last).items() if name in names} if last else {}

    if not (limits := gauge.limits):
        return carry(("temperature",), lambda _record: True)
    found = (
        carry(("decision_rule", "guard_band_factor", "coverage_factor"), lambda r: r.limits)
        | carry(("uncertainty", "form_uncertainty"), lambda r: r.limits and r.unit is limits.unit)
        | carry(_CONDITIONS, lambda r: r.limits and "deviations_from" not in r.inputs)
        | carry(_CONTACT, lambda r: r.limits and r.limits.kind is limits.kind)
    )
    last = next((record for record in recent if record.limits), None)
    masters = [use.master for use in last.masters.select_related("master")] if last else []
    return found | {"masters": [m.number for m in masters if m.pk != gauge.pk and m.usable]}


def correction_of(record: Calibration, unit: Unit) -> dict[str, Any]:
    return as_entered(record, unit) | {"entry_key": uuid4().hex}

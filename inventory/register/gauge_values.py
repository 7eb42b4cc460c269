"""What can be entered about a gauge."""

import re
from datetime import date
from typing import TypedDict

from django.utils.translation import gettext as _

from gauges.kinds import Material, Use
from gauges.lengths import plain
from gauges.refusal import Refusal
from gauges.standing import Reason
from inventory import values
from inventory.choices import Status
from inventory.models.gauge import PART_SEPARATOR, key_of
from inventory.register import specification


class GaugeValues(TypedDict, total=False):
    """Lengths are text in the gauge's unit. What is left out stays as it is, or takes its default."""

    number: str
    designation: str
    description: str
    kind: str
    not_go_kind: str
    sides: str
    scheme: str
    adjustable: bool
    form_tolerance: str
    form_tolerance_reason: str
    go_min: str
    go_max: str
    wear_limit: str
    not_go_min: str
    not_go_max: str
    not_go_wear_limit: str
    plan: str
    working_load: str
    material: str
    maker: str
    serial: str
    owner: str
    location: str
    use: str
    status: str
    notes: str
    parts: str | list[str]
    interval_months: int | None
    interval_days: int | None
    interval_days_out: int | None
    interval_uses: int | None
    interval_to_month_end: bool
    interval_from_first_issue: bool
    reference_only: bool
    lacks_limits: bool
    last_calibrated: date | None


_BETWEEN_PARTS = re.compile(r"[;\n]|, ")


def part_numbers(value: str | list[str] | None) -> str:
    """From a list, or from text with semicolons between them."""
    if not value:
        return ""
    listed = _BETWEEN_PARTS.split(value) if isinstance(value, str) else value
    if joined := next((part for part in listed if _BETWEEN_PARTS.search(part)), None):
        message = _("“{part}” has a semicolon, or a comma and a space. Those separate part numbers.")
        raise Refusal(message.format(part=joined), "parts")
    parts = {key_of(part): part for part in map(values.text(100), listed) if part}
    return values.text(4000)(PART_SEPARATOR.join(parts.values()))


_LOAD = values.number("0.01", "1000")
# In the order of `Interval`'s fields.
INTERVALS: dict[str, values.Reader] = {
    "interval_months": values.whole(1, 240),
    "interval_days": values.whole(1, 7300),
    "interval_days_out": values.whole(1, 7300),
    "interval_uses": values.whole(1, 1_000_000_000),
    "interval_to_month_end": values.flag,
    "interval_from_first_issue": values.flag,
    "reference_only": values.flag,
}
# Values that go into the field of the same name as they are.
PLAIN: dict[str, values.Reader] = {
    "number": values.text(64),
    "description": values.text(200),
    "form_tolerance_reason": values.text(200),
    "working_load": lambda value: plain(load) if (load := _LOAD(value)) else "",
    "material": values.Choice(Material, Material.STEEL.value),
    "maker": values.text(100),
    "serial": values.text(100),
    "owner": values.text(100),
    "use": values.Choice(Use, Use.WORKSHOP.value),
    "notes": values.text(4000, lines=True),
    "parts": part_numbers,
    "lacks_limits": values.flag,
    **INTERVALS,
}
READERS: dict[str, values.Reader] = {
    **PLAIN,
    **specification.READERS,
    "location": values.text(100),
    "plan": values.text(100),
    "status": values.Choice(Status.values),
    "last_calibrated": values.day,
}
# What only a file that describes another register may state.
CARRIED_OVER: dict[str, values.Reader] = {
    "due": values.day,
    "plan_points": values.text(32_000),
    "go_renewed": values.day,
    "go_renewed_place_in_day": values.moment,
    "awaits_calibration_as": values.Choice(
        (Reason.FOUND, Reason.RENEWED, Reason.USED_UP, Reason.LIMITS_CHANGED)
    ),
    "quarantined_on": values.day,
    "quarantined_place_in_day": values.moment,
}

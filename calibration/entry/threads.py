"""What a thread gauge's calibration has of its own: its method, and its wires."""

from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django.utils.translation import gettext as _

from calibration.entry.conditions import length
from gauges.kinds import Kind
from gauges.lengths import ZERO, show
from gauges.limits import Limits, MemberLimits
from gauges.refusal import Refusal
from gauges.threads import reading, wires
from gauges.threads.thread import Thread

METHODS = {
    Kind.THREAD_PLUG: ("pitch-diameter", "wires"),
    Kind.THREAD_RING: ("pitch-diameter", "check-plugs", "setting-plug"),
}
_LARGEST_CORRECTION = Decimal("0.02")


@lru_cache(maxsize=1024)
def _parsed(designation: str, kind: Kind) -> Thread | None:
    try:
        return reading.parse(designation, kind.feature)
    except Refusal:
        return None


def thread_of(limits: Limits) -> Thread | None:
    """None for a plain gauge, and for typed limits of a thread whose form is not known."""
    return _parsed(limits.designation, limits.kind) if limits.kind.threaded else None


def check_method(clean: dict[str, Any], limits: Limits | None) -> None:
    method = clean.get("thread_method", "pitch-diameter")
    if method not in (METHODS.get(limits.kind, ()) if limits else ()) and method != "pitch-diameter":
        message = (
            _("Three wires are for thread plugs.")
            if method == "wires"
            else _("This method is for thread rings.")
        )
        raise Refusal(message, "thread_method")
    if method != "wires" and (strays := clean.keys() & {"wire_diameter", "wire_correction"}):
        raise Refusal(_("This value belongs to the method “wires”. Clear it, or choose that."), min(strays))


@dataclass(frozen=True)
class Wires:
    thread: Thread
    diameter: Decimal
    # The lab's own, for the wires' elastic deformation.
    correction: Decimal

    def pitch_diameter(self, over_wires: Decimal) -> Decimal:
        return wires.pitch_diameter(self.thread, over_wires, self.diameter) + self.correction


def wires_for(clean: dict[str, Any], limits: Limits) -> Wires:
    thread, unit = thread_of(limits), limits.unit
    if not thread:
        raise Refusal(
            _("Wires are computed for metric and unified threads only. Enter pitch diameters."),
            "thread_method",
        )
    diameter = length(clean, "wire_diameter", unit)
    if diameter is None:
        raise Refusal(_("Give the wires' diameter.") + " " + wires.advice(thread), "wire_diameter")
    try:
        wires.check(thread, diameter)
    except Refusal as refusal:
        raise refusal.about("wire_diameter") from None
    correction = length(clean, "wire_correction", unit) or ZERO
    if abs(correction) > _LARGEST_CORRECTION:
        raise Refusal(
            _("{value} is too large for a correction. Give it in {unit}.").format(
                value=clean["wire_correction"], unit=unit
            ),
            "wire_correction",
        )
    return Wires(thread, diameter, correction)


def check_plausible(limits: Limits, end: MemberLimits, size: Decimal, *, by_wires: bool) -> None:
    """A fine thread's other diameters lie so near that the check for plain gauges would let them in."""
    thread, zone, unit = thread_of(limits), end.with_wear, limits.unit
    if thread and max(zone.min - size, size - zone.max) > thread.pitch / 3:
        message = (
            _("That gives a pitch diameter of {size} {unit}, far from {near}. Check the value and the wires.")
            if by_wires
            else _("{size} {unit} is far from a pitch diameter of {near}. Check the value and the method.")
        )
        raise Refusal(message.format(size=show(size, unit), unit=unit, near=show(end.zone.middle, unit)))

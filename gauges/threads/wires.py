"""A thread plug's pitch diameter d2, from the size M over three wires of diameter w."""

import math
from decimal import Decimal

from gauges.lengths import Unit, show
from gauges.refusal import Refusal
from gauges.threads.thread import Thread, half_up
from gauges.words import _

# The flank's half-angle.
_A = math.radians(30)
# In pitches. A smaller wire sinks below the crests, and a larger one rests on their edges.
_SMALLEST, _LARGEST = Decimal("0.5052"), Decimal("1.0104")


def _rounded(length: float | Decimal, unit: Unit, places: int) -> Decimal:
    """Inches get one place more."""
    return half_up(Decimal(length) / unit.mm, places + (unit is Unit.INCH)) * unit.mm


def best_wire(thread: Thread) -> Decimal:
    """The one that touches the flanks at the pitch diameter."""
    return _rounded(float(thread.pitch) / (2 * math.cos(_A)), thread.unit, 4)


def advice(thread: Thread) -> str:
    unit = thread.unit
    low, high = (show(_rounded(share * thread.pitch, unit, 3), unit) for share in (_SMALLEST, _LARGEST))
    return _("The best wire is {best} {unit}. Wires from {low} to {high} can be used.").format(
        best=show(best_wire(thread), unit), unit=unit, low=low, high=high
    )


def check(thread: Thread, wire: Decimal) -> None:
    low, high = (_rounded(share * thread.pitch, thread.unit, 3) for share in (_SMALLEST, _LARGEST))
    if not low <= wire <= high:
        why = (
            _("A wire of {size} {unit} sinks below the crests of {thread}.")
            if wire < low
            else _("A wire of {size} {unit} cannot touch the flanks of {thread}.")
        ).format(size=show(wire, thread.unit), unit=thread.unit, thread=thread.size)
        raise Refusal(f"{why} {advice(thread)}")


def simple(M: float, w: float, P: float) -> float:
    return M - w * (1 + 1 / math.sin(_A)) + P / 2 / math.tan(_A)


def with_rake(M: float, w: float, P: float) -> float:
    """Berndt's formula, for a thread with one start."""
    m, theta, r = M - w, 0.0, 1.0
    for _step in range(30):
        theta = math.asin(
            w * P * math.cos(_A) * r / (math.pi * m**2 * (math.cos(theta) - math.sin(_A) * r * w / m))
        )
        r = math.sqrt(1 - (m * math.sin(theta) / w) ** 2)
    return m * math.cos(theta) - w * r / math.sin(_A) + (P - 2 * P * theta / math.pi) / math.tan(_A) / 2


def pitch_diameter(thread: Thread, over_wires: Decimal, wire: Decimal) -> Decimal:
    """To 0.01 µm or 1 µin. Unified gauges are by custom measured with no rake correction."""
    figures = float(over_wires), float(wire), float(thread.pitch)
    size = simple(*figures)
    # Far from the thread's size the iteration has no answer, and the reading is refused anyway.
    if not thread.tpi and size > float(thread.basic) / 2:
        size = with_rake(*figures)
    return _rounded(size, thread.unit, 5)

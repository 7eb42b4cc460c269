"""Inspection limits for parts checked with an indicating instrument (clauses 4.4 and 4.5)."""

import statistics
from collections.abc import Sequence
from decimal import Decimal

from gauges.limits import Zone
from gauges.refusal import Refusal
from gauges.words import _

USUAL_W = Decimal(2)


def standard_deviation(readings: Sequence[Decimal]) -> Decimal:
    """Clause 4.1.6, with n − 1."""
    if len(readings) < 2:
        raise Refusal(_("A standard deviation needs at least two repeat readings."))
    return statistics.stdev(readings)


def inspection_limits(workpiece: Zone, s: Decimal, w: Decimal = USUAL_W) -> Zone:
    """The workpiece limits, each moved inwards by s_m = w·s."""
    if s <= 0 or w <= 0:
        raise Refusal(
            _(
                "The standard deviation and w must be above zero. "
                "Readings that all agree only show too coarse a resolution."
            )
        )
    if 2 * w * s >= workpiece.width:
        raise Refusal(
            _("This instrument's scatter takes up the whole tolerance. Use a finer one, or a limit gauge.")
        )
    return Zone(workpiece.min + w * s, workpiece.max - w * s)

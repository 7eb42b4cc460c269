"""The total tolerance c of a US gagemaker class."""

from decimal import Decimal

from gauges.lengths import INCH, MICROINCH, Unit, show
from gauges.refusal import Refusal
from gauges.tables import rows_at
from gauges.words import _


def tolerance(size: Decimal, gauge_class: str) -> Decimal:
    rows = rows_at("gagemaker_classes", size / INCH)
    if not rows:
        raise Refusal(
            _(
                "The gagemaker classes run from over 0.010 up to 12.010 in, and {size} in lies "
                "outside. Use the custom scheme."
            ).format(size=show(size, Unit.INCH)[:8])
        )
    return rows[0][gauge_class] * MICROINCH

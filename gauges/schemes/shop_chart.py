"""A workshop wall chart: wear allowance and gauge tolerance by the workpiece tolerance alone."""

from gauges.kinds import Family
from gauges.lengths import MICROMETRE, Unit, show_small
from gauges.limits import Limits, Step
from gauges.refusal import Refusal
from gauges.schemes._order import Order
from gauges.schemes._shop import shop_limits
from gauges.tables import table
from gauges.words import _, gettext_noop

NAME = "shop-chart"
TITLE = gettext_noop("Shop chart")
FAMILIES = (Family.PLAIN,)


def limits(order: Order) -> Limits:
    T = order.workpiece.T
    if T > 400 * MICROMETRE:
        raise Refusal(
            _("The shop chart ends at a tolerance of 400 µm, and this is {T}.").format(T=show_small(T))
        )
    # The chart is headed "up to", but its own example for 60 µm takes the 50 µm row.
    row = [row for row in table("shop_chart") if row["from_T"] * MICROMETRE <= T][-1]
    w, t = row["wear_allowance"] * MICROMETRE, row["half_tolerance"] * MICROMETRE
    source = Step(
        _("Table row"),
        _("T from {T} µm").format(T=row["from_T"]),
        f"w = {show_small(w)}, t = {show_small(t)}",
    )
    return shop_limits(order, w, t, source, Unit.MM)

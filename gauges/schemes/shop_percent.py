"""The ten per cent rule."""

from gauges.kinds import Family
from gauges.lengths import Unit, show_small
from gauges.limits import Limits, Step
from gauges.schemes._order import Order
from gauges.schemes._shop import shop_limits
from gauges.words import _, gettext_noop

NAME = "shop-percent"
TITLE = gettext_noop("Ten per cent rule")
FAMILIES = (Family.PLAIN,)


def limits(order: Order) -> Limits:
    piece = order.workpiece
    # An ISO class has metric deviations, which inches cannot show exactly.
    unit = Unit.MM if piece.tolerance_class else piece.unit
    w, t = piece.T / 10, piece.T / 100
    source = Step(_("Rule"), "w = T/10, t = w/10", f"w = {show_small(w, unit)}, t = {show_small(t, unit)}")
    return shop_limits(order, w, t, source, unit)

"""The layout that both shop schemes use: a wear allowance w and a half tolerance t.

They give no form tolerance.
"""

from decimal import Decimal

from gauges.lengths import Unit
from gauges.limits import Limits, MemberLimits, Step, Zone
from gauges.schemes._order import Order, worked
from gauges.words import _


def shop_limits(order: Order, w: Decimal, t: Decimal, source: Step, unit: Unit) -> Limits:
    order.working_gauges_only()
    K, G = order.workpiece.K, order.workpiece.G
    if order.for_holes:
        go, worn, not_go, formulas = Zone.around(K + w, t), K, Zone.around(G, t), ("K + w ± t", "K", "G ± t")
    else:
        go, worn, not_go, formulas = Zone.around(G - w, t), G, Zone.around(K, t), ("G − w ± t", "G", "K ± t")
    symbols = {"K": K, "G": G, "w": w, "t": t}
    steps = [
        source,
        worked(_("GO, new"), formulas[0], symbols, go, unit),
        worked(_("GO wear limit"), formulas[1], symbols, worn, unit),
        worked(_("NOT GO"), formulas[2], symbols, not_go, unit),
    ]
    return order.answer(
        MemberLimits(order.kind, go, wear_limit=worn),
        MemberLimits(order.not_go_kind, not_go),
        steps,
        unit=unit,
    )

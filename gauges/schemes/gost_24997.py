"""GOST 24997: the formulas of ISO 1502, with the row that the class's own tolerance picks."""

from gauges.kinds import Family
from gauges.limits import Limits
from gauges.schemes._metric_thread import metric_limits
from gauges.schemes._order import Order
from gauges.schemes._thread import piece_of

NAME = "gost-24997"
TITLE = "GOST 24997"
FAMILIES = (Family.METRIC_THREAD,)


def limits(order: Order) -> Limits:
    return metric_limits(piece_of(order))

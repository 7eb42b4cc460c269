"""ISO 1502, for metric threads.

The sources differ on whether a class's own tolerance or that of grade 6 picks the row of the table. This
scheme answers only where both pick the same one.
"""

from gauges.kinds import Family
from gauges.limits import Limits
from gauges.refusal import Refusal
from gauges.schemes._metric_thread import metric_limits, row_at, tolerance_of
from gauges.schemes._order import Order
from gauges.schemes._thread import piece_of
from gauges.threads import metric
from gauges.words import _

NAME = "iso-1502"
TITLE = "ISO 1502"
FAMILIES = (Family.METRIC_THREAD,)


def limits(order: Order) -> Limits:
    piece = piece_of(order)
    own, grade_6 = tolerance_of(piece), metric.tolerance(piece.thread, order.kind.feature, "6")
    if grade_6 is None or row_at(grade_6) != row_at(own):
        raise Refusal(
            _(
                "The sources on ISO 1502 do not settle the gauge tolerances of {thread}. Use the scheme "
                "gost-24997, which goes by the class's own tolerance, or type the maker's limits under the "
                "custom scheme."
            ).format(thread=piece.thread)
        )
    return metric_limits(piece)

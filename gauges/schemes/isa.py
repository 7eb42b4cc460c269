"""Gauges made to the older ISA values: ISO/R 1938's rules with ISA's standard tolerances."""

from gauges.iso286 import grades_at
from gauges.kinds import Family
from gauges.limits import Limits
from gauges.refusal import Refusal
from gauges.schemes._order import Order
from gauges.schemes.iso_r1938 import limits_with
from gauges.tables import rows_at
from gauges.words import _, gettext_noop

NAME = "isa"
TITLE = gettext_noop("ISA (before ISO)")
FAMILIES = (Family.PLAIN,)


def limits(order: Order) -> Limits:
    piece = order.workpiece
    it = dict(grades_at(piece.nominal))
    if piece.tolerance_class and not 10 < piece.nominal <= 400:
        raise Refusal(
            _(
                "Some ISA deviations differ from ISO's up to 10 mm and over 400 mm. "
                "Type the deviations from the drawing in place of {name}."
            ).format(name=piece.tolerance_class)
        )
    for differing in rows_at("isa_grades", piece.nominal):
        it.update(differing)
    return limits_with(order, it)

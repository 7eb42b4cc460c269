"""ASME B1.2, tolerance X, for unified threads. Both zones lie inside the workpiece's."""

from gauges.kinds import Family, Member
from gauges.lengths import INCH, Unit, plain
from gauges.limits import Limits, MemberLimits, Step, Zone
from gauges.schemes._order import Order, worked
from gauges.schemes._thread import piece_of
from gauges.tables import row_with
from gauges.threads.thread import no_limits
from gauges.words import _

NAME = "asme-b1.2"
TITLE = "ASME B1.2"
FAMILIES = (Family.UNIFIED_THREAD,)


def limits(order: Order) -> Limits:
    piece = piece_of(order)
    tpi, D = piece.thread.tpi, piece.thread.major / INCH
    assert tpi
    up_to = next((size for size in (1.5, 4, 8, 12) if size >= D), None)
    found = row_with("asme_b1_2_X", "tpi", tpi).get(f"pd_to_{up_to}")
    if found is None:
        raise no_limits(
            _("The table of ASME B1.2 has no tolerance for {size}.").format(size=piece.thread.size)
        )
    X, ends = found * INCH, {}
    row = _("{tpi} threads an inch, up to {size} in").format(tpi=plain(tpi), size=up_to)
    steps = [Step(_("Table row"), row, f"X = {found}")]
    for member, limit in sorted(piece.checks.items()):
        if (member is Member.GO) != order.kind.inside:
            zone, symbol, formula = Zone(limit, limit + X), "L", "L … L + X"
        else:
            zone, symbol, formula = Zone(limit - X, limit), "U", "U − X … U"
        symbols, wears = {symbol: limit, "X": X}, member is Member.GO
        ends[member] = MemberLimits(order.kind, zone, wear_limit=limit if wears else None)
        steps.append(worked(_("GO, new") if wears else member.label, formula, symbols, zone, Unit.INCH))
        if wears:
            steps.append(worked(_("GO wear limit"), symbol, symbols, limit, Unit.INCH))
    return piece.answer(ends, steps)

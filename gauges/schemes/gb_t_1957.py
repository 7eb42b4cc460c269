"""GB/T 1957, grades 6 to 16. Both zones lie inside the workpiece's. We have no form tolerance for it."""

from gauges.iso286 import grades_at
from gauges.kinds import Family
from gauges.lengths import MICROMETRE, Unit, plain, show_small
from gauges.limits import Limits, MemberLimits, Step, Zone
from gauges.refusal import Refusal
from gauges.schemes._order import Order, worked
from gauges.tables import rows_at, step_words
from gauges.words import _

NAME = "gb-t-1957"
TITLE = "GB/T 1957"
FAMILIES = (Family.PLAIN,)


def limits(order: Order) -> Limits:
    order.working_gauges_only()
    piece = order.workpiece
    it, K, G = grades_at(piece.nominal), piece.K, piece.G
    rows = [
        row for row in rows_at("gbt1957", piece.nominal) if it[f"IT{row['grade']}"] * MICROMETRE == piece.T
    ]
    if not rows:
        raise Refusal(
            _(
                "GB/T 1957 has figures for grades 6 to 16, and {T} is none of them at this size. "
                "Use iso-r1938 or the custom scheme."
            ).format(T=show_small(piece.T))
        )
    row = rows[0]
    T1, Z1 = row["T1_um"] * MICROMETRE, row["Z1_um"] * MICROMETRE
    if order.for_holes:
        go, worn, not_go = Zone.around(K + Z1, T1 / 2), K, Zone(G - T1, G)
        formulas = ("K + Z1 ± T1/2", "K", "G − T1 … G")
    else:
        go, worn, not_go = Zone.around(G - Z1, T1 / 2), G, Zone(K, K + T1)
        formulas = ("G − Z1 ± T1/2", "G", "K … K + T1")
    symbols = {"K": K, "G": G, "Z1": Z1, "T1": T1, "T1/2": T1 / 2}
    steps = [
        Step(
            _("Table row"),
            _("{step}, grade {grade}").format(step=step_words(row), grade=plain(row["grade"])),
            f"T1 = {show_small(T1)}, Z1 = {show_small(Z1)}",
        ),
        worked(_("GO, new"), formulas[0], symbols, go, Unit.MM),
        worked(_("GO wear limit"), formulas[1], symbols, worn, Unit.MM),
        worked(_("NOT GO"), formulas[2], symbols, not_go, Unit.MM),
    ]
    return order.answer(
        MemberLimits(order.kind, go, wear_limit=worn), MemberLimits(order.not_go_kind, not_go), steps
    )

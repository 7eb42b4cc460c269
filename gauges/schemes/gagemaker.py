"""US gagemaker classes XXX to ZZ. The whole tolerance c of each member lies inside the workpiece's."""

from dataclasses import replace

from gauges.designation import GAUGE_CLASSES, which_unit
from gauges.gagemaker_classes import tolerance as _c
from gauges.kinds import Family
from gauges.lengths import Unit, show_small
from gauges.limits import Limits, MemberLimits, Step, Zone
from gauges.refusal import Refusal
from gauges.schemes import one_size
from gauges.schemes._order import Order, worked
from gauges.words import _, gettext_noop

NAME = "gagemaker"
TITLE = gettext_noop("US gagemaker classes")
FAMILIES = (Family.PLAIN, Family.ONE_SIZE)


def limits(order: Order) -> Limits:
    if order.one_size:
        return one_size.limits(order)
    order.working_gauges_only()
    piece, notes = order.workpiece, []
    if piece.may_be_inches:
        raise which_unit(order.spec.designation, piece)
    K, G = piece.K, piece.G
    unit = Unit.MM if piece.tolerance_class else piece.unit
    name = piece.gauge_class
    if not name:
        fitting = [name for name in GAUGE_CLASSES if _c(K, name) + _c(G, name) <= piece.T / 10]
        if not fitting:
            raise Refusal(
                _(
                    "Even class XXX takes more than a tenth of this tolerance. "
                    "To use it anyway, write {text}."
                ).format(text=replace(piece, gauge_class="XXX"))
            )
        name = fitting[-1]
        notes.append(
            _("Class {name} is proposed: the coarsest whose two tolerances stay within T/10.").format(
                name=name
            )
        )
    low = (Zone(K, K + _c(K, name)), "K … K + c", {"K": K, "c": _c(K, name)})
    high = (Zone(G - _c(G, name), G), "G − c … G", {"G": G, "c": _c(G, name)})
    (go, go_formula, go_symbols), (not_go, not_go_formula, not_go_symbols) = (
        (low, high) if order.for_holes else (high, low)
    )
    worn = K if order.for_holes else G
    go_end, not_go_end = _("GO"), _("NOT GO")
    steps = [
        Step(
            _("Table row"),
            _("class {name}, at each end's size").format(name=name),
            f"{go_end}: c = {show_small(go.width, unit)}, {not_go_end}: c = {show_small(not_go.width, unit)}",
        ),
        worked(_("GO, new"), go_formula, go_symbols, go, unit),
        worked(_("GO wear limit"), "K" if order.for_holes else "G", go_symbols, worn, unit),
        worked(_("NOT GO"), not_go_formula, not_go_symbols, not_go, unit),
        Step(
            _("Form tolerance"),
            "c/2",
            f"{go_end}: {show_small(go.width / 2, unit)}, {not_go_end}: {show_small(not_go.width / 2, unit)}",
        ),
    ]
    answer = order.answer(
        MemberLimits(order.kind, go, go.width / 2, worn),
        MemberLimits(order.not_go_kind, not_go, not_go.width / 2),
        steps,
        unit=unit,
        notes=notes,
    )
    return replace(
        answer, designation=piece.words(name_mm=bool(piece.gauge_class or not piece.tolerance_class))
    )

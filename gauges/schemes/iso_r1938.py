"""ISO/R 1938, clause 3.9. DIN 7162 and IS 3455 give the same figures."""

from dataclasses import dataclass
from decimal import Decimal

from gauges.iso286 import grades_at
from gauges.kinds import Family, Kind, Sides
from gauges.lengths import MICROMETRE, ZERO, Unit, plain, show_small
from gauges.limits import Limits, MemberLimits, Step, Zone
from gauges.refusal import Refusal
from gauges.schemes._order import Order, worked
from gauges.tables import Row, gauge_grades, rows_at, step_words
from gauges.words import _

NAME = "iso-r1938"
TITLE = "ISO/R 1938, DIN 7162, IS 3455"
FAMILIES = (Family.PLAIN,)


@dataclass(frozen=True)
class _Tolerance:
    """A member's tolerances from Table 1: `half` is H/2, Hs/2, H1/2 or Hp/2."""

    symbol: str
    half: Decimal
    form: Decimal
    form_grade: int


def limits(order: Order) -> Limits:
    return limits_with(order, grades_at(order.workpiece.nominal))


def limits_with(order: Order, it: Row) -> Limits:
    """The limits when IT1 to IT18 at this size are `it`, in µm."""
    piece, holes = order.workpiece, order.for_holes
    row, notes = _row(order, it)
    grade, one = int(row["grade"]), "" if holes else "1"
    z, y, alpha = (row[name + one] * MICROMETRE for name in ("z", "y", "alpha"))
    no_margin = bool(piece.tolerance_class and piece.tolerance_class.no_margin)
    if no_margin:
        y = ZERO
        notes.append(
            _("Grade {grade}N: no wear outside the workpiece limit (clause 2.3).").format(grade=grade)
        )
    go_tolerance, not_go_tolerance = (
        _tolerance(kind, grade, it, piece.nominal) for kind in (order.kind, order.not_go_kind)
    )

    # Clause 3.9.2.1 places three lines; each zone is centred on one of them.
    K, G = piece.K, piece.G
    if order.kind in (Kind.SETTING_PLUG, Kind.SETTING_RING):
        lines = {"go": (K, "K"), "not_go": (G, "G")} if holes else {"go": (G, "G"), "not_go": (K, "K")}
    elif holes:
        lines = {"go": (K + z, "K + z"), "wear": (K - y + alpha, "K − y + α"), "not_go": (G - alpha, "G − α")}
    else:
        lines = {
            "go": (G - z, "G − z1"),
            "wear": (G + y - alpha, "G + y1 − α1"),
            "not_go": (K + alpha, "K + α1"),
        }
    from_table = {f"z{one}": z, f"y{one}": y, f"α{one}": alpha} if "wear" in lines else {}
    disk = _tolerance(Kind.REFERENCE_DISK, grade, it, piece.nominal)
    has_disks = Kind.GAP in (order.kind, order.not_go_kind)
    for tolerance in (go_tolerance, not_go_tolerance, *([disk] if has_disks else [])):
        from_table[tolerance.symbol] = tolerance.half
    symbols = {"K": K, "G": G, **from_table}
    steps = [
        Step(
            _("Table row"),
            _("{step}, grade {grade}").format(step=step_words(row), grade=grade),
            ", ".join(f"{name} = {show_small(value)}" for name, value in from_table.items()),
        )
    ]

    def zone(subject: str, line: str, tolerance: _Tolerance) -> Zone:
        middle, formula = lines[line]
        result = Zone.around(middle, tolerance.half)
        steps.append(worked(subject, f"{formula} ± {tolerance.symbol}", symbols, result, Unit.MM))
        return result

    wear_disk = order.spec.sides is Sides.WEAR and order.kind is Kind.REFERENCE_DISK
    go = zone(_("Wear disk"), "wear", disk) if wear_disk else zone(_("GO, new"), "go", go_tolerance)
    edge = go.max if order.kind.inside else go.min
    if order.kind.reference:
        worn = edge
        notes.append(_("A reference has no wear allowance: it is worn out when it leaves its zone."))
    else:
        worn = lines["wear"][0]
        steps.append(worked(_("GO wear limit"), lines["wear"][1], symbols, worn, Unit.MM))
        if edge < worn if holes else edge > worn:
            raise Refusal(
                _(
                    "In grade {grade}N at this size, part of the new GO zone would lie past the wear "
                    "limit. Use grade {grade}, or the custom scheme."
                ).format(grade=grade)
            )
    not_go = zone(_("NOT GO"), "not_go", not_go_tolerance)
    for label, tolerance in {
        go_tolerance.form_grade: (_("GO"), go_tolerance),
        not_go_tolerance.form_grade: (_("NOT GO"), not_go_tolerance),
    }.values():
        subject = _("Form tolerance") + ("" if go_tolerance.form == not_go_tolerance.form else f", {label}")
        steps.append(Step(subject, f"IT{tolerance.form_grade}", show_small(tolerance.form)))

    disks = {}
    if order.kind is Kind.GAP:
        disks = {"go": zone(_("GO disk"), "go", disk), "wear": zone(_("Wear disk"), "wear", disk)}
    if order.not_go_kind is Kind.GAP:
        disks["not_go"] = zone(_("NOT GO disk"), "not_go", disk)
    setting = {}
    if order.spec.adjustable and piece.nominal > 180 and not order.kind.reference:
        go_ends = sorted((K + alpha if holes else G - alpha, lines["go"][0]))
        setting = {"go": Zone(*go_ends), "not_go": Zone.around(lines["not_go"][0], ZERO)}
    return order.answer(
        MemberLimits(order.kind, go, go_tolerance.form, worn, setting.get("go")),
        MemberLimits(order.not_go_kind, not_go, not_go_tolerance.form),
        steps,
        notes=notes,
        reference_disks=disks,
        setting_range=setting,
    )


def _row(order: Order, it: Row) -> tuple[Row, list[str]]:
    piece = order.workpiece
    rows = rows_at("gauges_for_holes" if order.for_holes else "gauges_for_shafts", piece.nominal)
    if piece.tolerance_class:
        for row in rows:
            if row["grade"] == piece.tolerance_class.grade:
                return row, []
        raise Refusal(
            _(
                "ISO/R 1938 has gauges for grades {first} to 16, and this is grade {grade}. "
                "Use the custom scheme."
            ).format(first=rows[0]["grade"], grade=piece.tolerance_class.grade)
        )
    for row in rows:
        row_T = it[f"IT{row['grade']}"] * MICROMETRE
        if row_T == piece.T:
            return row, []
        if row_T > piece.T:
            note = _(
                "T = {T} is not in the table: the next larger, {larger} (grade {grade}), gives the "
                "gauge's figures."
            )
            return row, [note.format(T=show_small(piece.T), larger=show_small(row_T), grade=row["grade"])]
    raise Refusal(
        _("T = {T} is coarser than grade 16 ({largest} µm at this size). Use the custom scheme.").format(
            T=show_small(piece.T), largest=plain(it["IT16"])
        )
    )


def _tolerance(kind: Kind, grade: int, it: Row, nominal: Decimal) -> _Tolerance:
    """Tables 2 list half of the IT value that Table 1 names, so both come from the IT values here."""
    if kind.reference:
        family, symbol = "reference", "Hp/2"
    elif kind.inside:
        family, symbol = "ring_or_gap", "H1/2"
    elif kind.spherical:
        family, symbol = "spherical", "Hs/2"
        if nominal <= 6:
            raise Refusal(_("Spherical plugs and rods are defined only over 6 mm. Choose a plug."), "kind")
    else:
        family, symbol = "cylindrical", "H/2"
    grades = gauge_grades(family, grade)
    assert grades
    size, form = grades
    return _Tolerance(symbol, it[f"IT{size}"] * MICROMETRE / 2, it[f"IT{form}"] * MICROMETRE, form)

"""The gauges of ISO 1502, which GOST 24997 shares. Wear counts from the middle of the new zone."""

from decimal import Decimal

from gauges.kinds import Member
from gauges.lengths import MICROMETRE, Unit, plain, show_small
from gauges.limits import Limits, MemberLimits, Step, Zone
from gauges.schemes._order import worked
from gauges.schemes._thread import Piece
from gauges.tables import Row, rows_at
from gauges.threads.thread import no_limits
from gauges.words import _


def row_at(T: Decimal) -> Row:
    """Empty where the table has none."""
    return next(iter(rows_at("iso1502_tolerances", T / MICROMETRE)), {})


def tolerance_of(piece: Piece) -> Decimal:
    if piece.zone is None:
        raise no_limits(_("A metric gauge's limits need the class, or the pitch diameters of both ends."))
    if not row_at(piece.zone.width):
        raise no_limits(
            _("The table of gauge tolerances has no row for {T}.").format(T=show_small(piece.zone.width))
        )
    return piece.zone.width


def metric_limits(piece: Piece) -> Limits:
    row, kind = row_at(tolerance_of(piece)), piece.order.kind
    assert piece.zone
    s = {name: value * MICROMETRE for name, value in row.items()} | {"L": piece.zone.min, "U": piece.zone.max}
    s |= {"TPL/2": s["TPL"] / 2, "TR/2": s["TR"] / 2}
    used: tuple[str, ...]
    if kind.inside:
        half, sign, used = "TR/2", "+", ("TR", "ZR", "WGO_ring", "WNG_ring", "TCP", "m")
        middles = {Member.GO: (s["U"] - s["ZR"], "U − ZR"), Member.NOT_GO: (s["L"] - s[half], "L − TR/2")}
    else:
        half, sign, used = "TPL/2", "−", ("TPL", "ZPL", "WGO_plug", "WNG_plug")
        middles = {Member.GO: (s["L"] + s["ZPL"], "L + ZPL"), Member.NOT_GO: (s["U"] + s[half], "U + TPL/2")}
    steps = [
        Step(
            _("Table row"),
            _("U − L over {over} up to {up_to} µm").format(
                over=plain(row["over_um"]), up_to=plain(row["upto_um"])
            ),
            ", ".join(f"{name} = {plain(row[name])}" for name in used) + " µm",
        )
    ]
    ends: dict[Member, MemberLimits] = {}
    plugs: dict[str, Zone] = {}
    for (member, (middle, formula)), W in zip(middles.items(), used[2:4], strict=True):
        zone, worn = Zone.around(middle, s[half]), middle + s[W] if kind.inside else middle - s[W]
        ends[member] = MemberLimits(kind, zone, wear_limit=worn)
        steps += [
            worked(_("{end}, new").format(end=member.label), f"{formula} ± {half}", s, zone, Unit.MM),
            worked(_("{end} wear limit").format(end=member.label), f"{formula} {sign} {W}", s, worn, Unit.MM),
        ]
        if kind.inside:
            lines = {
                "enters": middle - s["m"],
                "new": zone.max,
                "wear": worn,
                "setting": middle - s["TCP"] / 2,
            }
            plugs |= {f"{member}_{name}": Zone.around(line, s["TCP"] / 2) for name, line in lines.items()}
    if plugs:
        formulas = _(
            "must enter: middle − m; when new: middle + TR/2; wear: wear limit; setting: middle − TCP/2"
        )
        steps.append(Step(_("Check plugs"), formulas, f"± TCP/2 = ± {show_small(s['TCP'] / 2)}"))
    notes = [_("A metric gauge made to ASME B1.16M has other zones. Type those under the custom scheme.")]
    return piece.answer(ends, steps, notes if piece.thread.engraved else (), plugs)

"""Limits typed from a drawing or a maker's certificate, for whatever the other schemes refuse."""

from decimal import Decimal

from gauges.designation import unit_of
from gauges.kinds import Member, Sides
from gauges.lengths import Unit, parse_length, show
from gauges.limits import Limits, MemberLimits, Specification, Zone
from gauges.refusal import Refusal
from gauges.schemes._order import Order
from gauges.words import _
from gauges.workpiece import Workpiece

NAME = "custom"
TITLE = "Custom limits"


def _figure(spec: Specification, name: str, unit: Unit) -> Decimal:
    if not getattr(spec, name):
        raise Refusal(_("The custom scheme needs this limit: {name}.").format(name=name), name)
    try:
        return parse_length(getattr(spec, name), unit)
    except Refusal as refusal:
        raise refusal.about(name) from None


def _zone(spec: Specification, member: str, unit: Unit) -> Zone:
    zone = Zone(_figure(spec, f"{member}_min", unit), _figure(spec, f"{member}_max", unit))
    if zone.width <= 0:
        raise Refusal(_("The largest size must lie above the smallest."), f"{member}_max")
    return zone


def _check_near(piece: Workpiece, member: Member, end: MemberLimits) -> None:
    own = piece.G if (member is Member.GO) == end.kind.inside else piece.K
    if all(
        abs(end.zone.middle - limit) > piece.T / 2
        for limit in ((piece.K, piece.G) if end.kind.reference else (own,))
    ):
        raise Refusal(
            _(
                "{member} lies far from the limit that it checks, {limit} {unit}. "
                "Check the figures and the designation."
            ).format(member=member.label, limit=show(own, piece.unit), unit=piece.unit),
            f"{member}_min",
        )


def limits(order: Order) -> Limits:
    spec, piece, kind = order.spec, order.parsed, order.kind
    unit = piece.unit if piece else unit_of(spec.designation)
    go = not_go = None
    if spec.sides is not Sides.NOT_GO:
        zone = _zone(spec, "go", unit)
        edge = zone.max if kind.inside else zone.min
        worn = _figure(spec, "wear_limit", unit) if spec.wear_limit else edge
        if worn < edge if kind.inside else worn > edge:
            message = (
                _("This gauge grows as it wears: its wear limit cannot lie below the largest new GO size.")
                if kind.inside
                else _(
                    "This gauge shrinks as it wears: its wear limit cannot lie above the smallest "
                    "new GO size."
                )
            )
            raise Refusal(message, "wear_limit")
        go = MemberLimits(kind, zone, wear_limit=worn)
    if spec.sides in (Sides.BOTH, Sides.NOT_GO):
        not_go = MemberLimits(order.not_go_kind, _zone(spec, "not_go", unit))
    if go and not_go and not kind.reference:
        low, high = (not_go, go) if kind.inside else (go, not_go)
        if low.zone.max >= high.zone.min:
            message = (
                _("For shafts, NOT GO lies wholly below GO.")
                if kind.inside
                else _("For holes, NOT GO lies wholly above GO.")
            )
            raise Refusal(message, "not_go_min")
    for member, end in ((Member.GO, go), (Member.NOT_GO, not_go)):
        if piece and end:
            _check_near(piece, member, end)
    first = go or not_go
    assert first
    return Limits(
        designation=str(piece) if piece else " ".join(spec.designation.split()),
        kind=kind,
        scheme=NAME,
        unit=unit,
        nominal=piece.nominal if piece else first.zone.min,
        workpiece=Zone(piece.K, piece.G) if piece else None,
        go=go,
        not_go=not_go,
    )

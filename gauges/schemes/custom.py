"""Limits typed from a drawing or a maker's certificate, for whatever the other schemes refuse."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from gauges.designation import unit_of
from gauges.kinds import Family, Member, Sides
from gauges.lengths import Unit, parse_length, show
from gauges.limits import Limits, MemberLimits, Specification, Zone
from gauges.refusal import Refusal
from gauges.schemes._order import Order
from gauges.schemes._thread import of_class
from gauges.threads import reading
from gauges.threads.thread import Thread
from gauges.words import _, gettext_noop
from gauges.workpiece import Workpiece

NAME = "custom"
TITLE = gettext_noop("Custom limits")
FAMILIES = tuple(Family)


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


def _wear_limit(spec: Specification, name: str, end: MemberLimits, unit: Unit) -> Decimal:
    inside = end.kind.inside
    edge = end.zone.max if inside else end.zone.min
    worn = _figure(spec, name, unit) if getattr(spec, name) else edge
    if worn < edge if inside else worn > edge:
        message = (
            _("This gauge grows as it wears: its wear limit cannot lie below the largest new size.")
            if inside
            else _("This gauge shrinks as it wears: its wear limit cannot lie above the smallest new size.")
        )
        raise Refusal(message, name)
    return worn


def _workpiece_of(thread: Thread) -> Workpiece | None:
    """Its pitch diameters, where the class gives them and the gauge's engraving does not overrule it."""
    with suppress(Refusal):
        if thread.tolerance_class and not thread.engraved:
            zone = of_class(thread)[0]
            return Workpiece(thread.major, zone.min - thread.major, zone.max - thread.major, thread.unit)
    return None


def _check_pitch_diameter(thread: Thread, member: Member, end: MemberLimits) -> None:
    if abs(end.zone.middle - thread.basic) > thread.pitch / 2:
        raise Refusal(
            _("Type pitch diameters. The basic one of {thread} is {size} {unit}.").format(
                thread=thread.size, size=show(thread.basic, thread.unit), unit=thread.unit
            ),
            f"{member}_min",
        )


def limits(order: Order) -> Limits:
    spec, thread, kind = order.spec, order.thread, order.kind
    piece = _workpiece_of(thread) if thread else order.parsed
    named = thread or piece
    unit = named.unit if named else (reading.unit_of if kind.threaded else unit_of)(spec.designation)
    go = not_go = None
    if spec.sides is not Sides.NOT_GO:
        go = MemberLimits(kind, _zone(spec, "go", unit))
        go = replace(go, wear_limit=_wear_limit(spec, "wear_limit", go, unit))
    if spec.sides in (Sides.BOTH, Sides.NOT_GO):
        not_go = MemberLimits(order.not_go_kind, _zone(spec, "not_go", unit))
        if spec.not_go_wear_limit:
            if not kind.threaded:
                raise Refusal(_("Only a thread gauge's NOT GO has a wear limit."), "not_go_wear_limit")
            not_go = replace(not_go, wear_limit=_wear_limit(spec, "not_go_wear_limit", not_go, unit))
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
        if thread and end:
            _check_pitch_diameter(thread, member, end)
        if piece and end:
            _check_near(piece, member, end)
    first = go or not_go
    assert first
    return Limits(
        designation=str(named) if named else " ".join(spec.designation.split()),
        kind=kind,
        scheme=NAME,
        unit=unit,
        nominal=thread.major if thread else piece.nominal if piece else first.zone.min,
        workpiece=Zone(piece.K, piece.G) if piece else None,
        go=go,
        not_go=not_go,
    )

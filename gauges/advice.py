"""What to tell a gauge maker beside the limits: type, surface and marking."""

from decimal import Decimal

from gauges.kinds import Feature, Kind, Member
from gauges.lengths import MICROMETRE, show
from gauges.limits import Limits, MemberLimits
from gauges.words import _

ROUGHEST = Decimal("0.2") * MICROMETRE


def recommended_kinds(
    feature: Feature, size: Decimal, *, rigid: bool
) -> tuple[tuple[Kind, ...], tuple[Kind, ...]]:
    """The kinds that IS 3455 recommends for GO and for NOT GO."""
    if feature is Feature.SHAFT:
        return (Kind.RING,), (Kind.GAP if rigid else Kind.RING,)
    if size > 315:
        return (Kind.ROD,), (Kind.ROD,)
    go = Kind.PLUG if size <= 120 else Kind.BAR if rigid else Kind.SPHERICAL_PLUG
    if size <= (6 if rigid else 10):
        return (go,), (Kind.PLUG,)
    return (go,), (Kind.BAR, Kind.SPHERICAL_PLUG) if rigid else (Kind.SPHERICAL_PLUG,)


def roughness_limit(end: MemberLimits) -> Decimal:
    """Ra: at most a tenth of the size tolerance, and at most 0.2 µm (clause 3.9.5)."""
    return min(end.zone.width / 10, ROUGHEST)


def marking(limits: Limits) -> list[str]:
    """What clause 3.11 recommends to mark."""
    lines = [_("Size: {designation}").format(designation=limits.designation)]
    if limits.kind.threaded:
        sides = {Member.GO: _("GO end: the word GO"), Member.NOT_GO: _("NOT GO end: red colouring")}
        lines += [sides[member] for member in limits.members]
    elif limits.workpiece and not limits.kind.reference:
        low, high = (show(limit, limits.unit) for limit in (limits.workpiece.min, limits.workpiece.max))
        go, not_go = (high, low) if limits.kind.inside else (low, high)
        if limits.go:
            lines.append(_("GO end: the limit that it checks, {size}").format(size=go))
        if limits.not_go:
            lines.append(
                _("NOT GO end: the limit that it checks, {size}, and red colouring").format(size=not_go)
            )
    if any(end.kind is Kind.GAP for end in limits.members.values()):
        lines.append(_("The working load, unless it is the gauge's own weight"))
        if limits.nominal > 100:
            lines.append(
                _("If part of its weight is to be counterbalanced: the points for that (clause 3.7.4)")
            )
    if limits.kind is Kind.PLUG:
        lines.append(_("With renewable ends: on both the handle and the end"))
    if limits.kind in (Kind.SETTING_PLUG, Kind.SETTING_RING):
        lines.append(
            _("On the end face: the measured size and the axial plane it was taken in (clause 3.9.4)")
        )
    lines.append(_("Room for the maker's name, the purchaser's mark and the serial number"))
    return lines

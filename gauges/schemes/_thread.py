"""What the thread schemes share. L and U are the workpiece's smallest and largest pitch diameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from gauges.kinds import Kind, Member, Sides
from gauges.lengths import show
from gauges.limits import Limits, MemberLimits, Step, Zone
from gauges.refusal import Refusal
from gauges.schemes._order import Order
from gauges.threads import metric, unified
from gauges.threads.thread import Thread, no_limits
from gauges.words import _


@dataclass(frozen=True)
class Piece:
    order: Order
    thread: Thread
    # The workpiece limit that each end checks. One is missing where a single end has no class.
    checks: Mapping[Member, Decimal]
    steps: Sequence[Step]
    notes: Sequence[str]

    @property
    def zone(self) -> Zone | None:
        return Zone(*sorted(self.checks.values())) if len(self.checks) == 2 else None

    def answer(
        self,
        ends: Mapping[Member, MemberLimits],
        steps: Sequence[Step],
        notes: Sequence[str] = (),
        check_plugs: Mapping[str, Zone] | None = None,
    ) -> Limits:
        if len(ends) == 2:
            go, not_go = (ends[member].zone for member in Member)
            if not (not_go.max < go.min if self.order.kind.inside else go.max < not_go.min):
                raise no_limits(_("The GO and NOT GO zones of this thread would meet."))
        return Limits(
            designation=str(self.thread),
            kind=self.order.kind,
            scheme=self.order.scheme,
            unit=self.thread.unit,
            nominal=self.thread.major,
            workpiece=self.zone,
            go=ends.get(Member.GO),
            not_go=ends.get(Member.NOT_GO),
            notes=(*self.thread.notes, *self.notes, *notes),
            derivation=(*self.steps, *steps),
            check_plugs=check_plugs or {},
        )


def of_class(thread: Thread) -> tuple[Zone, list[Step]]:
    zone, steps = (unified if thread.tpi else metric).pitch_diameters(thread)
    basic = Step(_("Basic pitch diameter"), "d − 3H/4, H = P·√3/2", show(thread.basic, thread.unit))
    return zone, [basic, *steps]


def piece_of(order: Order) -> Piece:
    """Engraved pitch diameters outrank those of the class."""
    thread = order.thread
    assert thread
    unit, checks, notes = thread.unit, dict(thread.engraved), []
    wanted = [m for m in Member if order.spec.sides in (Sides.BOTH, m.replace("_", "-"))]
    steps = [Step(_("Engraved"), member.label, show(size, unit)) for member, size in thread.engraved.items()]
    if thread.tolerance_class and len(checks) < 2:
        zone, first = of_class(thread)
        limits = (zone.max, zone.min) if order.kind is Kind.THREAD_RING else (zone.min, zone.max)
        checks, steps = dict(zip(Member, limits, strict=True)) | checks, [*first, *steps]
    if not checks or not checks.keys() >= set(wanted):
        raise no_limits(
            _(
                "{thread} has no class, so its limits are not known. Add the class, or the pitch diameter "
                "that is engraved on each end, as in GO PD .2175 NOT GO PD .2224."
            ).format(thread=thread.size)
        )
    if len(checks) == 2 and (checks[Member.GO] >= checks[Member.NOT_GO]) != order.kind.inside:
        raise Refusal(
            _("A ring's GO pitch diameter lies above its NOT GO.")
            if order.kind.inside
            else _("A plug's GO pitch diameter lies below its NOT GO.")
        )
    if thread.engraved:
        notes.append(_("The engraved pitch diameters are taken as the workpiece's limits."))
    if len(checks) == 2:
        L, U = (show(limit, unit) for limit in sorted(checks.values()))
        steps.append(Step(_("Workpiece"), "L, U", f"L = {L}, U = {U}"))
    return Piece(order, thread, checks, steps, notes)

"""The gauges of one workpiece size, and where clause 3.10 would have them."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from gauges import allocation
from gauges.kinds import WORKING_KINDS, Sides, Use
from gauges.refusal import Refusal
from gauges.wear import Stage
from inventory import lookup
from inventory.access import Actor
from inventory.choices import Role, Status
from inventory.models import Gauge
from inventory.register import change_gauge


def go_gauges() -> QuerySet[Gauge]:
    working = lookup.gauges().filter(kind__in=WORKING_KINDS, size_key__gt="")
    return working.exclude(status=Status.RETIRED).exclude(sides=Sides.NOT_GO)


def _placed(gauge: Gauge) -> allocation.Placed | None:
    """None for a gauge that is out of service, or whose GO size is not known."""
    limits = gauge.limits
    if gauge.status != Status.IN_SERVICE or gauge.worn_size is None or not limits or not limits.workpiece:
        return None
    piece = limits.workpiece
    reach = gauge.worn_size - piece.max if limits.kind.inside else piece.min - gauge.worn_size
    return allocation.Placed(gauge.pk, Use(gauge.use), Stage(gauge.wear_stage), reach)


@dataclass(frozen=True)
class Size:
    # Least worn first, each with the use that it should move to, if any.
    gauges: list[tuple[Gauge, Use | None]]
    swaps: list[tuple[Gauge, Gauge]]
    lacks_workshop_gauge: bool

    @property
    def first(self) -> Gauge:
        return self.gauges[0][0]

    @property
    def needs_attention(self) -> bool:
        return self.lacks_workshop_gauge or any(advice for _gauge, advice in self.gauges)


def survey(gauges: Sequence[Gauge]) -> Size:
    by_id = {gauge.pk: gauge for gauge in gauges}
    placed = {p.key: p for p in filter(None, map(_placed, gauges))}
    pairs = allocation.inversions(list(placed.values()))
    advice = {key: allocation.advised_use(p) for key, p in placed.items()}
    for worn, fresh in pairs:
        advice[worn.key], advice[fresh.key] = fresh.use, Use.WORKSHOP
    ordered = sorted(
        gauges, key=lambda g: (g.pk not in placed, placed[g.pk].reach if g.pk in placed else 0, g.number_key)
    )
    # A workshop gauge that has passed with no figures is sound, though it cannot be ranked.
    unranked = any(
        g.status == Status.IN_SERVICE and g.use == Use.WORKSHOP and not g.wear_stage and not g.call
        for g in gauges
    )
    return Size(
        [(gauge, advice.get(gauge.pk)) for gauge in ordered],
        [(by_id[worn.key], by_id[fresh.key]) for worn, fresh in pairs],
        allocation.lacks_sound_workshop_gauge(list(placed.values())) and not unranked,
    )


@transaction.atomic
def swap_gauges(*, actor: Actor, workshop: Gauge, other: Gauge) -> None:
    """Two gauges trade their use and location."""
    actor.require(Role.ADMIN)
    locked = {gauge.pk: gauge for gauge in lookup.for_update().filter(pk__in=[workshop.pk, other.pk])}
    workshop, other = locked[workshop.pk], locked[other.pk]
    placed = list(filter(None, map(_placed, (workshop, other))))
    if (
        workshop.size_key != other.size_key
        or workshop.use != Use.WORKSHOP
        or not allocation.inversions(placed)
    ):
        raise Refusal(
            _("{a} and {b} are not, or no longer, the wrong way round.").format(a=workshop, b=other)
        )
    for gauge, partner in ((workshop, other), (other, workshop)):
        change_gauge(
            actor=actor,
            gauge=gauge,
            use=partner.use,
            location=partner.location.name if partner.location else "",
            reason=_(
                "Swapped with {number}, so that the workshop has the less worn gauge (clause 3.10)."
            ).format(number=partner),
        )

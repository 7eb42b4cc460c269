"""The gauges of one workpiece size, and where clause 3.10 would have them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.db.models import BigIntegerField, Case, Count, F, Max, Min, Q, QuerySet, When
from django.db.models.expressions import RawSQL
from django.utils import timezone
from django.utils.translation import gettext as _

from gauges import allocation
from gauges.kinds import WORKING_KINDS, Feature, Sides, Use
from gauges.refusal import Refusal
from gauges.wear import Stage
from inventory.accounts.access import Actor
from inventory.choices import Role, Status
from inventory.database import bulk
from inventory.models import Gauge
from inventory.models.gauge import usable_on
from inventory.register import lookup
from inventory.register.registrar import change_gauge

# So many gauges are looked at first, and four times as many whenever that does not fill a page.
FIRST_STRETCH = 200


def go_gauges() -> QuerySet[Gauge]:
    working = lookup.gauges().filter(kind__in=WORKING_KINDS, size_key__gt="", reference_only=False)
    return working.exclude(status=Status.RETIRED).exclude(sides=Sides.NOT_GO)


def _sizes(keys: QuerySet[Gauge, Any] | RawSQL) -> QuerySet[Gauge, Any]:
    """Each with its number of gauges, and whether `survey` will advise a move or lack a usable gauge.

    The database works that out, so that a large register need not be loaded for one page of it.
    """
    serving = usable_on(timezone.localdate())
    workshop = Q(use=Use.WORKSHOP)
    placed = serving & Q(worn_size__isnull=False)
    unranked = serving & Q(wear_stage="")
    reach = Case(
        When(size_key__startswith=Feature.SHAFT, then="worn_size"),
        default=-F("worn_size"),
        output_field=BigIntegerField(),
    )
    sizes = go_gauges().filter(size_key__in=keys).values("size_key")
    sizes = sizes.annotate(size=Min("nominal"), count=Count("pk")).alias(
        most_worn=Max(reach, filter=placed & workshop),
        least_worn_outside=Min(reach, filter=placed & ~workshop),
        near_limit=Count("pk", filter=placed & workshop & ~Q(wear_stage=Stage.OK)),
        at_work=Count("pk", filter=(placed | unranked) & workshop),
    )
    urgent = Q(most_worn__gt=F("least_worn_outside")) | Q(near_limit__gt=0) | Q(at_work=0)
    sizes = sizes.annotate(urgent=Case(When(urgent, then=True), default=False))
    return sizes.order_by("-urgent", "size", "size_key").values_list("size_key", "count", "urgent")


def by_urgency(gauges: QuerySet[Gauge]) -> QuerySet[Gauge, str]:
    """The keys of their sizes, the urgent ones first."""
    return _sizes(gauges.values("size_key")).values_list("size_key", flat=True)


def _stretches(gauges: QuerySet[Gauge]) -> Iterator[set[str]]:
    """The keys of their sizes, from the smallest nominal size upwards. Each comes once."""
    keys = gauges.order_by("nominal", "size_key").values_list("size_key", flat=True)
    start, end, seen = 0, FIRST_STRETCH, set[str]()
    while True:
        found = list(keys[start:end])
        yield set(found) - seen
        if len(found) < end - start:
            return
        start, end, seen = end, 4 * end, seen.union(found)


def in_turn(gauges: QuerySet[Gauge]) -> Iterator[tuple[str, int]]:
    """As `by_urgency`, each with its number of gauges. It reads only as far into the register as is asked."""
    calm = []
    for keys in _stretches(gauges):
        for key, count, urgent in _sizes(bulk.listed(keys)):
            if urgent:
                yield key, count
            else:
                calm.append((key, count))
    yield from calm


def _placed(gauge: Gauge) -> allocation.Placed | None:
    """None for a gauge that may not be used today, or whose GO size is not known."""
    limits = gauge.limits
    if not gauge.usable or gauge.worn_size is None or not limits or not limits.workpiece:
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
    unranked = any(g.use == Use.WORKSHOP and not g.wear_stage and g.usable for g in gauges)
    return Size(
        [(gauge, advice.get(gauge.pk)) for gauge in ordered],
        [(by_id[worn.key], by_id[fresh.key]) for worn, fresh in pairs],
        allocation.lacks_sound_workshop_gauge(list(placed.values())) and not unranked,
    )


def surveys(keys: Iterable[str]) -> list[Size]:
    """Of the sizes with these keys, in their order."""
    by_size: dict[str, list[Gauge]] = {key: [] for key in keys}
    for gauge in go_gauges().filter(size_key__in=by_size):
        by_size[gauge.size_key].append(gauge)
    return [survey(gauges) for gauges in by_size.values() if gauges]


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

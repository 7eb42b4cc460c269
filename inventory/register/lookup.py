"""Finding gauges: by number, by a scanned label, by words, and for changing."""

import re
from collections.abc import Collection, Iterable
from decimal import Decimal
from itertools import product
from urllib.parse import urlencode

from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from gauges.kinds import Kind
from gauges.lengths import INCH
from gauges.refusal import Refusal
from inventory import values
from inventory.choices import Status
from inventory.database import bulk
from inventory.models import Gauge, LimitSet, Location, Plan
from inventory.models.gauge import key_of, sort_key_of
from inventory.register import scans
from inventory.register.specification import NO_MARGIN

_IN_A_TABLE = (
    *("number", "designation", "description", "kind", "not_go_kind", "limit_set", "location__name"),
    *("status", "bars", "due", "last_verdict", "last_calibrated", "reference_only", "lacks_limits"),
    *("out_since", "ordered_on", "wear_used", "wear_stage", "not_go_wear_used", "not_go_wear_stage"),
    *("wear_out_early", "wear_out_expected"),
)


def gauges() -> QuerySet[Gauge]:
    return Gauge.objects.select_related("location", "limit_set")


def for_a_table(found: QuerySet[Gauge]) -> QuerySet[Gauge]:
    """Only what a table of gauges shows. Reading every column would take a fifth of a page's time."""
    return found.select_related(None).select_related("location").only(*_IN_A_TABLE)


def for_update(*, skip_locked: bool = False) -> QuerySet[Gauge]:
    """Every change to a gauge locks it first, in order of id, so that changes to it queue up."""
    return Gauge.objects.select_for_update(no_key=True, skip_locked=skip_locked).order_by("pk")


def locked(gauge: Gauge) -> Gauge:
    return for_update().get(pk=gauge.pk)


def loaded(found: QuerySet[Gauge]) -> list[Gauge]:
    """With their limits at hand. A join would go stale while it waits for a lock."""
    rows = list(found)
    LimitSet.by_key({gauge.limit_set_id for gauge in rows if gauge.limit_set_id})
    with_plans(rows)
    return rows


def with_plans(rows: Collection[Gauge]) -> None:
    """Many gauges share one plan, which a join would read again for each."""
    planned = [gauge for gauge in rows if gauge.plan_id]
    plans = Plan.objects.select_related("version").in_bulk({gauge.plan_id for gauge in planned})
    for gauge in planned:
        gauge.plan = plans[gauge.plan_id]


def with_relations(rows: Collection[Gauge]) -> None:
    """As `prefetch_related`, which for a large batch makes an expression too deep for SQLite."""
    limit_sets = LimitSet.by_key({gauge.limit_set_id for gauge in rows if gauge.limit_set_id})
    locations = Location.objects.in_bulk({gauge.location_id for gauge in rows} - {None})
    for gauge in rows:
        gauge.limit_set = limit_sets.get(gauge.limit_set_id or "")
        gauge.location = locations.get(gauge.location_id)


def locked_by_number(numbers: Iterable[str], *, lock: bool = True) -> dict[str, Gauge]:
    """By `number_key`."""
    keys = {key_of(number) for number in numbers}
    found = (for_update() if lock else Gauge.objects).filter(number_key__in=bulk.listed(keys))
    return {gauge.number_key: gauge for gauge in loaded(found)}


def label_link(base_url: str, number: str, key: str = "") -> str:
    """By number and not by id, so that a label outlives a move to another installation."""
    return f"{base_url}{reverse('find')}?{urlencode({'n': number})}" + (f"&k={key}" if key else "")


def unknown(number: str, field: str) -> Refusal:
    return Refusal(_("No gauge has the number “{number}”.").format(number=number[:80]), field)


def by_number(typed: str, field: str = "gauge") -> Gauge:
    """The gauge with this number, or whose label's QR code a scanner has typed."""
    number = values.read_all({field: values.text(1000)}, {field: typed})[field]
    if not number:
        raise Refusal(_("Type or scan a gauge's number."), field)
    number = scans.number_in(number) or number
    if gauge := gauges().filter(number_key=key_of(number)).first():
        return gauge
    others = list(
        gauges().filter(number_key__in=[key_of(other) for other in scans.other_readings(number)])[:2]
    )
    if len(others) != 1:
        raise unknown(number, field)
    return others[0]


# Four digits, or three signs with a digit and something else: no name or count ends so by chance.
_TELLING = re.compile(r"\d{4,}|(?=.*\d)(?=.*\D).{3,}")


def is_a_gauge(typed: str) -> bool:
    """For a field that a scanner may have typed into by mistake."""
    try:
        return bool(typed and by_number(typed))
    except Refusal:
        # Scanned on to the end of what was being typed, as in "AnnaPG-17".
        key = key_of(typed)[-80:]
        endings = [key[n:] for n in range(1, len(key)) if _TELLING.fullmatch(key[n:])]
        return scans.is_link(typed) or Gauge.objects.filter(number_key__in=endings).exists()


INDEXED = ("number_key", "sort_key", "location_key", "search_text")


def index(gauge: Gauge) -> None:
    """Set the `INDEXED` fields, by which it is found and sorted."""
    gauge.number_key, gauge.location_key = key_of(gauge.number), gauge.location.key if gauge.location else ""
    parts = (
        gauge.number,
        gauge.designation,
        gauge.designation.replace(" ", ""),
        gauge.description,
        gauge.location_key,
    )
    gauge.search_text = key_of(" ".join((*parts, gauge.maker, gauge.serial, gauge.owner, gauge.notes)))
    gauge.sort_key = sort_key_of(gauge.number_key)
    if gauge.parts:
        gauge.search_text += "".join(map(part_mark, gauge.part_list))


def part_mark(part: str) -> str:
    """How a part number stands in `search_text`, which has no other line breaks."""
    return f"\n{key_of(part)}\n"


_DIAMETER = re.compile(r"[ø⌀∅φ] ?([0-9]{0,5}[.,][0-9]{1,6}|[0-9]{1,5})(?: ?mm)?")


def matching(found: QuerySet[Gauge], words: str) -> QuerySet[Gauge]:
    # Nobody knows whether the register has the diameter sign, or a decimal comma.
    for figure in _DIAMETER.findall(key_of(words))[:2]:
        size = Decimal(figure.replace(",", "."))
        which = Q(nominal__in=[size, size * INCH])
        for before, after in product(" ø⌀∅φ", (" ", "mm")):
            which |= Q(limit_set=None, search_text__contains=f"{before}{figure}{after}")
        found = found.filter(which)
    for word in _DIAMETER.sub(" ", key_of(words)).split()[:8]:
        found = found.filter(
            Q(search_text__contains=word) | Q(search_text__contains=word.replace(",", "."))
            if "," in word
            else Q(search_text__contains=word)
        )
    return found


def tied_to(gauge: Gauge) -> list[Gauge]:
    """A gap gauge's reference disks, or the gap gauges that a disk checks: those whose zones agree."""

    def checks(disk: Gauge, gap: Gauge) -> bool:
        if disk.kind != Kind.REFERENCE_DISK or not disk.limits or not gap.limits:
            return False
        return any(end.zone in gap.limits.reference_disks.values() for end in disk.limits.members.values())

    if not gauge.size_key or not {gauge.kind, gauge.not_go_kind} & {Kind.GAP, Kind.REFERENCE_DISK}:
        return []
    size = gauge.size_key.removesuffix(NO_MARGIN)
    same_size = gauges().filter(size_key__in=[size, size + NO_MARGIN])
    same_size = same_size.exclude(status=Status.RETIRED).order_by("number_key")
    is_disk = gauge.kind == Kind.REFERENCE_DISK
    others = (
        same_size.exclude(kind=Kind.REFERENCE_DISK) if is_disk else same_size.filter(kind=Kind.REFERENCE_DISK)
    )
    return [other for other in others[:200] if checks(gauge, other) or checks(other, gauge)]

"""From what is entered about a gauge to its limits."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from django.conf import settings

from gauges import designation
from gauges.kinds import Kind, Sides
from gauges.lengths import plain
from gauges.limits import TYPED_FIGURES, Limits, Specification
from gauges.schemes import compute
from inventory import values
from inventory.languages.choice import ENGLISH, made_in
from inventory.models import Gauge, LimitSet

NO_MARGIN = " N"
READERS: dict[str, values.Reader] = {
    "designation": values.text(200),
    "kind": values.Choice(Kind),
    "not_go_kind": values.Choice(Kind),
    "sides": values.Choice(Sides, Sides.BOTH.value),
    "scheme": values.text(32),
    "adjustable": values.flag,
    **dict.fromkeys(("form_tolerance", *TYPED_FIGURES), values.text(40)),
}


def specification(clean: Mapping[str, Any]) -> Specification:
    given = {name: clean[name] for name in READERS if clean.get(name)}
    for name, enum in (("kind", Kind), ("not_go_kind", Kind), ("sides", Sides)):
        if name in given:
            given[name] = enum(given[name])
    return Specification(**{"designation": "", **given})


def limits_from(entered: Mapping[str, Any]) -> Limits:
    """With their derivation. Names that have no bearing on limits are passed over."""
    clean = values.read_all(READERS, {name: entered[name] for name in READERS if name in entered})
    return compute(specification(clean), settings.GAUGEBOOK_SCHEME)


def entered_for(gauge: Gauge) -> dict[str, Any]:
    """What would give this gauge its limits again. Lengths carry their unit, in case the gauge's changes."""
    entered = {
        name: getattr(gauge, name)
        for name in ("designation", "kind", "not_go_kind", "sides", "scheme", "adjustable")
    }
    lengths = {"form_tolerance": gauge.form_tolerance}
    if gauge.scheme == "custom":
        lengths |= {name: getattr(gauge.limit_set, name) for name in TYPED_FIGURES}
    return entered | {name: f"{plain(length)} mm" for name, length in lengths.items() if length is not None}


@lru_cache(maxsize=8192)
def limit_set_for(spec: Specification, default_scheme: str) -> tuple[LimitSet, str]:
    """The unsaved row, and the key that gauges for the same workpiece size share."""
    # Its notes are stored, and are part of its key.
    limits = made_in(ENGLISH, lambda: compute(spec, default_scheme))
    return LimitSet.of(limits), _size_key(limits)


def _size_key(limits: Limits) -> str:
    """Gauges for an N grade are kept apart: one that is still good for H7 may be worn out for H7N."""
    if not (piece := limits.workpiece):
        return ""
    if limits.kind.threaded:
        hand = " LH" * ("-LH" in limits.designation)
        thread = f"thread {plain(limits.nominal)}{hand}"
        return f"{limits.kind.feature} {plain(piece.min)} {plain(piece.max)} {thread}"
    # Reading a designation again is slow, and only one with that letter can name an N grade.
    named = (
        "N" in limits.designation.upper()
        and designation.parse(limits.designation, limits.kind.feature).tolerance_class
    )
    grade = NO_MARGIN if named and named.no_margin else ""
    return f"{limits.kind.feature} {plain(piece.min)} {plain(piece.max)}{grade}"


def store_limit_sets(rows: Mapping[str, LimitSet]) -> None:
    stored = set(LimitSet.objects.filter(pk__in=rows).values_list("pk", flat=True))
    LimitSet.objects.bulk_create([rows[key] for key in sorted(rows.keys() - stored)], ignore_conflicts=True)

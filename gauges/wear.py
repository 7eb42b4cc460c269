"""How far an end has worn, from the middle of its new zone (0) to its wear limit (1)."""

from collections.abc import Sequence
from decimal import Decimal
from enum import StrEnum

from gauges.limits import MemberLimits

# Clause 3.10 speaks of gauges "near the wear limit" and names no figure.
NEAR_LIMIT = Decimal("0.75")


class Stage(StrEnum):
    OK = "ok"
    NEAR_LIMIT = "near-limit"
    WORN_OUT = "worn-out"


def most_worn(go: MemberLimits, readings: Sequence[Decimal]) -> Decimal:
    return max(readings) if go.kind.inside else min(readings)


def worn_by(go: MemberLimits, size: Decimal) -> Decimal:
    """The length from the middle of the new zone to `size`, positive towards the wear limit."""
    return size - go.zone.middle if go.kind.inside else go.zone.middle - size


def allowance(go: MemberLimits) -> Decimal:
    assert go.wear_limit is not None
    return worn_by(go, go.wear_limit)


def used(go: MemberLimits, size: Decimal) -> Decimal:
    return worn_by(go, size) / allowance(go)


def stage(wear_used: Decimal, near_limit: Decimal = NEAR_LIMIT) -> Stage:
    if wear_used > 1:
        return Stage.WORN_OUT
    return Stage.NEAR_LIMIT if wear_used >= near_limit else Stage.OK

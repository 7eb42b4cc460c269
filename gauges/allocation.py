"""Which GO gauge belongs where (clause 3.10): the least worn in the workshop, the most worn in inspection."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from gauges.kinds import Use
from gauges.wear import Stage


@dataclass(frozen=True)
class Placed:
    """A gauge in service for one workpiece size."""

    key: int
    use: Use
    stage: Stage
    # How far its most worn size lies outside the workpiece's GO limit; negative when inside. Unlike wear
    # used, it compares gauges of different kinds and schemes by the parts that they pass.
    reach: Decimal


def advised_use(gauge: Placed) -> Use | None:
    """Where a gauge should move, if anywhere.

    A little-worn one outside the workshop shows as an inversion.
    """
    return Use.INSPECTION if gauge.use is Use.WORKSHOP and gauge.stage is not Stage.OK else None


def inversions(gauges: Sequence[Placed]) -> list[tuple[Placed, Placed]]:
    """Pairs (workshop gauge, less worn gauge outside it), worst first. Swapping them all leaves none."""
    workshop = sorted((g for g in gauges if g.use is Use.WORKSHOP), key=lambda g: (-g.reach, g.key))
    outside = sorted((g for g in gauges if g.use is not Use.WORKSHOP), key=lambda g: (g.reach, g.key))
    return [(worn, fresh) for worn, fresh in zip(workshop, outside, strict=False) if fresh.reach < worn.reach]


def lacks_sound_workshop_gauge(gauges: Sequence[Placed]) -> bool:
    return not any(gauge.use is Use.WORKSHOP and gauge.stage is Stage.OK for gauge in gauges)

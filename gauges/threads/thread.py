"""A thread as its designation names it. Both families have flanks at 60°."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal

from gauges.kinds import Family, Feature, Member
from gauges.lengths import INCH, Unit, show_exactly
from gauges.refusal import Refusal
from gauges.words import _

# 3H/4, where H = P·√3/2.
_BELOW_MAJOR = 3 * Decimal(3).sqrt() / 8


def half_up(value: Decimal, places: int) -> Decimal:
    return value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


def no_limits(why: str) -> Refusal:
    ways = _(
        "Type its limits under the custom scheme, or register it as kind other, with a test plan or a "
        "verdict alone."
    )
    return Refusal(f"{why} {ways}")


@dataclass(frozen=True)
class Thread:
    # Such as "M10x1.5" or "1/4-20 UNC".
    size: str
    major: Decimal
    pitch: Decimal
    # Of a unified thread alone.
    tpi: Decimal | None = None
    series: str = ""
    # Such as "6H", "4g6g" or "2B".
    tolerance_class: str = ""
    left_hand: bool = False
    # The pitch diameters that are marked on the gauge.
    engraved: Mapping[Member, Decimal] = field(default_factory=dict)
    # The one end that the designation names, if it does.
    only: Member | None = None
    notes: tuple[str, ...] = field(default=(), compare=False)

    @property
    def unit(self) -> Unit:
        return Unit.INCH if self.tpi else Unit.MM

    @property
    def family(self) -> Family:
        return Family.UNIFIED_THREAD if self.tpi else Family.METRIC_THREAD

    @property
    def feature(self) -> Feature | None:
        """That of the workpiece, if its class tells."""
        if not self.tolerance_class:
            return None
        return Feature.HOLE if self.tolerance_class[-1] in "BGH" else Feature.SHAFT

    @property
    def basic(self) -> Decimal:
        """The basic pitch diameter, rounded before anything is added to it."""
        if self.tpi:
            return half_up(self.major / INCH - _BELOW_MAJOR / self.tpi, 4) * INCH
        return half_up(self.major - _BELOW_MAJOR * self.pitch, 3)

    def __str__(self) -> str:
        name = "-".join(filter(None, (self.size, self.tolerance_class, "LH" * self.left_hand)))
        marks = (f"{end.mark} PD {show_exactly(size, self.unit)}" for end, size in self.engraved.items())
        return " ".join((name, *marks))

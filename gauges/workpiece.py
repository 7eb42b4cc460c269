"""The size that a gauge checks."""

from dataclasses import dataclass, field
from decimal import Decimal

from gauges.iso286 import ToleranceClass
from gauges.lengths import Unit, show

_LARGEST_IN_INCHES = Decimal("12.01")


@dataclass(frozen=True)
class Workpiece:
    nominal: Decimal
    lower: Decimal
    upper: Decimal
    unit: Unit = Unit.MM
    tolerance_class: ToleranceClass | None = None
    # A US gagemaker class, XXX to ZZ, where the designation names one.
    gauge_class: str = ""
    unit_written: bool = field(default=False, compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)

    @property
    def K(self) -> Decimal:
        """The lower limit of size."""
        return self.nominal + self.lower

    @property
    def G(self) -> Decimal:
        """The upper limit of size."""
        return self.nominal + self.upper

    @property
    def T(self) -> Decimal:
        return self.upper - self.lower

    def deviation_words(self) -> str:
        if self.upper == -self.lower:
            return f"±{show(self.upper, self.unit, 0)}"
        return "/".join(("+" if d > 0 else "") + show(d, self.unit, 0) for d in (self.upper, self.lower))

    @property
    def may_be_inches(self) -> bool:
        """Whether nothing in it rules inches out, though it was read as millimetres."""
        return not (self.unit_written or self.tolerance_class) and self.nominal <= _LARGEST_IN_INCHES

    def __str__(self) -> str:
        return self.words(name_mm=bool(self.gauge_class))

    def words(self, *, name_mm: bool) -> str:
        size = show(self.nominal, self.unit, 0) + (
            '"' if self.unit is Unit.INCH else " mm" if name_mm else ""
        )
        text = f"{size} {self.tolerance_class or self.deviation_words()}"
        return f"{text} Class {self.gauge_class}" if self.gauge_class else text

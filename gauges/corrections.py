"""Corrections of a reading to 20 °C and to zero measuring force (clauses 2.1 and 3.7)."""

import math
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from gauges.kinds import Kind, Material
from gauges.lengths import INCH, Unit
from gauges.refusal import Refusal
from gauges.words import _

REFERENCE_TEMPERATURE = Decimal(20)

# In 1e-6/K.
EXPANSION = {
    Material.STEEL: Decimal("11.5"),
    Material.CHROME: Decimal("11.5"),
    Material.TUNGSTEN_CARBIDE: Decimal("4.5"),
    Material.CHROMIUM_CARBIDE: Decimal("8.4"),
    Material.CERAMIC: Decimal("9.3"),
}
# Typical Young's modulus in N/mm² and Poisson's ratio. Plating is too thin to count; ceramic is zirconia.
ELASTICITY = {
    Material.STEEL: (210e3, 0.3),
    Material.CHROME: (210e3, 0.3),
    Material.TUNGSTEN_CARBIDE: (620e3, 0.22),
    Material.CHROMIUM_CARBIDE: (340e3, 0.28),
    Material.CERAMIC: (205e3, 0.3),
}


class Anvils(StrEnum):
    FLATS = "flats"
    BALLS = "balls"
    BALL_AND_FLAT = "ball-and-flat"


@dataclass(frozen=True)
class Temperatures:
    gauge: Decimal
    gauge_expansion: Decimal
    scale: Decimal
    scale_expansion: Decimal

    def correction(self, reading: Decimal) -> Decimal:
        """A warm scale reads short, and a warm gauge is long."""
        scale = 1 + self.scale_expansion.scaleb(-6) * (self.scale - REFERENCE_TEMPERATURE)
        gauge = 1 + self.gauge_expansion.scaleb(-6) * (self.gauge - REFERENCE_TEMPERATURE)
        return reading * scale / gauge - reading


@dataclass(frozen=True)
class Contact:
    """The measuring force in N, and the anvils with their diameters in mm."""

    force: Decimal
    anvils: Anvils
    ball: Decimal | None = None
    flat: Decimal | None = None
    anvil_material: Material = Material.STEEL
    gauge_material: Material = Material.STEEL

    def correction(self, kind: Kind, size: Decimal) -> Decimal:
        """Hertz's approach at both contacts: added to an outside size, taken from an inside one."""
        if kind.inside and self.anvils is not Anvils.BALLS:
            raise Refusal(_("An inside size is measured between two balls (clause 3.7.3)."), "anvils")
        balls = {Anvils.FLATS: 0, Anvils.BALL_AND_FLAT: 1, Anvils.BALLS: 2}[self.anvils]
        approach = 0.0
        if balls:
            approach += balls * self._at_ball(kind, float(size))
        if balls < 2:
            approach += (2 - balls) * self._at_flat(kind, float(size))
        return Decimal(-approach if kind.inside else approach)

    @property
    def _compliance(self) -> float:
        """1/E*, in mm²/N."""
        return sum(
            (1 - nu**2) / E for E, nu in (ELASTICITY[self.anvil_material], ELASTICITY[self.gauge_material])
        )

    def _at_ball(self, kind: Kind, size: float) -> float:
        if not self.ball or (kind.inside and self.ball >= size):
            raise Refusal(
                _("Give the diameter of the balls. Inside a gauge, they must fit."), "ball_diameter"
            )
        across = 0.0 if kind is Kind.GAP else (-1 if kind.inside else 1) / size
        along = 1 / size if kind.spherical else 0.0
        ball = 1 / float(self.ball)
        return _point_contact(float(self.force), self._compliance, ball + along, ball + across)

    def _at_flat(self, kind: Kind, size: float) -> float:
        if kind.spherical:
            return _point_contact(float(self.force), self._compliance, 1 / size, 1 / size)
        if not self.flat:
            raise Refusal(_("Give the diameter of the flat anvils."), "flat_diameter")
        # A cylinder on a plane, touching along the anvil's diameter.
        length = float(self.flat)
        load = float(self.force) / length * self._compliance / math.pi
        return load * (1 + math.log(2 * length**2 / (load * size)))


def _elliptic(m: float) -> tuple[float, float]:
    """The complete elliptic integrals K and E of parameter m, by the arithmetic-geometric mean."""
    a, b, total = 1.0, math.sqrt(1 - m), m / 2
    for step in range(12):
        a, b, c = (a + b) / 2, math.sqrt(a * b), (a - b) / 2
        total += 2**step * c * c
    K = math.pi / (2 * a)
    return K, K * (1 - total)


def _point_contact(force: float, compliance: float, *curvatures: float) -> float:
    """The approach of two bodies whose gap grows as A·x² + B·y²."""
    A, B = sorted(curvatures)
    # m is the squared eccentricity of the contact ellipse, found by halving.
    low, high = 1e-7, 1 - 1e-12
    for _step in range(50):
        m = (low + high) / 2
        K, E = _elliptic(m)
        low, high = (m, high) if (E / (1 - m) - K) / (K - E) < B / A else (low, m)
    half_axis = math.cbrt(3 * force * compliance * (K - E) / (2 * math.pi * m * A))
    return 3 * force * compliance * K / (2 * math.pi * half_axis)


def rounded(correction: Decimal, unit: Unit) -> Decimal:
    """To 1 nm or 0.1 µin, far below any uncertainty, so that a corrected reading prints exactly."""
    if unit is Unit.INCH:
        return (correction / INCH).quantize(Decimal("1e-7")) * INCH
    return correction.quantize(Decimal("1e-6"))

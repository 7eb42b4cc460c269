"""A plan's units in D-SI."""

from decimal import Decimal

from gauges.lengths import INCH

# D-SI has no inch, so inches go in millimetres, which is exact.
MILLIMETRE = r"\milli\metre"
_UNITS = {
    "": r"\one",
    "mm": MILLIMETRE,
    "µm": r"\micro\metre",
    "cm": r"\centi\metre",
    "m": r"\metre",
    "N": r"\newton",
    "kN": r"\kilo\newton",
    "N·m": r"\newton\metre",
    "Pa": r"\pascal",
    "kPa": r"\kilo\pascal",
    "MPa": r"\mega\pascal",
    "bar": r"\bar",
    "g": r"\gram",
    "kg": r"\kilogram",
    "s": r"\second",
    "V": r"\volt",
    "A": r"\ampere",
    "°C": r"\degreecelsius",
    "°": r"\degree",
    "%": r"\percent",
}


def in_si(unit: str) -> tuple[str, Decimal]:
    """Its name, and the factor to it. A bar in front marks a unit that D-SI does not know."""
    if unit == "in":
        return MILLIMETRE, INCH
    return _UNITS.get(unit) or "|" + "_".join(unit.split()), Decimal(1)

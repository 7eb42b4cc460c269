"""Figures as people see them."""

import math
from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal

from django.utils import timezone

from gauges.lengths import Unit, decimals_needed, show
from gauges.limits import Limits
from inventory.languages import notation


def percent(share: float) -> str:
    """Rounded so that the figure never contradicts the stage: down up to the wear limit, up beyond it."""
    exact = max(0, round(share * 100, 9))
    return f"{math.ceil(exact) if share > 1 else math.floor(exact)} %"


def roughly(micrometres: float, unit: Unit) -> str:
    """An estimated length, in the small unit that goes with the gauge's."""
    return f"{micrometres / 0.0254:.0f} µin" if unit is Unit.INCH else f"{micrometres:.2f} µm"


def printer(limits: Limits, readings: Iterable[Decimal] = ()) -> Callable[[Decimal], str]:
    """Prints a gauge's lengths in the reader's notation, with one number of decimals so that they line up."""
    piece = [limits.workpiece.min, limits.workpiece.max] if limits.workpiece else []
    places = decimals_needed([*limits.figures, *piece, *readings], limits.unit)
    return lambda length: notation.figures(show(length, limits.unit, places))


def foreseen(day: date) -> str:
    """A forecast's date. One that is more than two years off is given as its year."""
    return str(day.year) if (day - timezone.localdate()).days > 730 else notation.day(day)

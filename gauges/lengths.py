"""Exact lengths. Every length in this package is a Decimal in millimetres, whatever unit it is shown in."""

import re
from decimal import Decimal
from enum import StrEnum

from gauges.refusal import Refusal
from gauges.words import _

ZERO = Decimal(0)
MICROMETRE = Decimal("0.001")
INCH = Decimal("25.4")
MICROINCH = INCH.scaleb(-6)
PICOMETRE = Decimal("1e-9")
LONGEST = Decimal(100_000)

# Hyphens, dashes and minus signs, which word processors swap for one another.
MINUS_SIGNS = dict.fromkeys(map(ord, "‐‑‒–—―−﹣－"), "-")

# "01A" is the channel prefix of Digimatic measuring cables. Spreadsheets write 0.00002 as 2E-05.
_NUMBER = re.compile(
    r"(?:\d\d[A-Z](?=[+-]))?([+-]?) *((?:\d{1,12}(?:[.,]\d{0,20})?|[.,]\d{1,20})(?:e[+-]\d\d?)?)"
    r' *(mm|inch|in|")?',
    re.ASCII | re.IGNORECASE,
)

# Nearly every reading, and known to be exact and in range.
_USUAL = re.compile(r"[0-9]{1,4}\.[0-9]{1,9}")


class Unit(StrEnum):
    MM = "mm"
    INCH = "in"

    @property
    def mm(self) -> Decimal:
        return INCH if self is Unit.INCH else Decimal(1)


def plain(value: Decimal, places: int = 0) -> str:
    """`value` with no exponent and no needless zeros, but at least `places` decimals."""
    whole, _point, decimals = f"{value or ZERO:f}".partition(".")
    decimals = decimals.rstrip("0").ljust(places, "0")
    return f"{whole}.{decimals}" if decimals else whole


def show(length: Decimal, unit: Unit = Unit.MM, places: int | None = None) -> str:
    """A length in `unit`, never rounded if it was typed in that unit."""
    if unit is Unit.INCH:
        return plain((length / INCH).quantize(Decimal("1e-11")), 4 if places is None else places)
    return plain(length, 3 if places is None else places)


def show_exactly(length: Decimal, unit: Unit) -> str:
    """Text that reads back as `length`. What has no exact figure in inches is given in mm, and says so."""
    text = show(length, unit)
    return text if unit is Unit.MM or Decimal(text) * INCH == length else f"{show(length)} mm"


def decimals_needed(lengths: list[Decimal], unit: Unit) -> int:
    """How many decimals show all of `lengths` in full, so that a column of them lines up."""
    return max((len(show(length, unit).partition(".")[2]) for length in lengths), default=0)


def show_small(length: Decimal, unit: Unit = Unit.MM) -> str:
    """A difference of lengths with its unit, in µm or microinches."""
    if unit is Unit.INCH:
        return f"{plain((length / MICROINCH).quantize(Decimal('0.0001')))} µin"
    return f"{plain(length / MICROMETRE)} µm"


def _split(text: str) -> tuple[Decimal, str]:
    found = _NUMBER.fullmatch(text.strip()) or _NUMBER.fullmatch(text.translate(MINUS_SIGNS).strip())
    if not found:
        raise Refusal(_("“{text}” is not a number. Write it as 25.0031 or 25,0031.").format(text=text[:40]))
    return Decimal(found[1] + found[2].replace(",", ".")), (found[3] or "").lower()


def parse_number(text: str) -> Decimal:
    """A number that is no length, with a decimal point or comma."""
    value, unit = _split(text)
    if unit:
        raise Refusal(_("“{text}” should be a plain number, with no unit.").format(text=text))
    return value


def parse_length(text: str, unit: Unit = Unit.MM) -> Decimal:
    """A length as people type it or instruments send it. A unit in the text wins over `unit`."""
    if unit is Unit.MM and _USUAL.fullmatch(text):
        return Decimal(text)
    value, written = _split(text)
    if written:
        unit = Unit.MM if written == "mm" else Unit.INCH
    length = value * INCH if unit is Unit.INCH else value
    if abs(length) > LONGEST:
        raise Refusal(_("“{text}” is longer than any gauge.").format(text=text))
    if length != length.quantize(PICOMETRE):
        raise Refusal(_("“{text}” has more decimals than can be kept exactly. Round it.").format(text=text))
    return length


def to_picometres(length: Decimal) -> int:
    scaled = length.scaleb(9)
    whole = int(scaled)
    if whole != scaled:
        raise ValueError(f"{length} mm is not a whole number of picometres")
    return whole


def from_picometres(picometres: int | str) -> Decimal:
    return Decimal(picometres).scaleb(-9)

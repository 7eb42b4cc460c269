"""A plan's points, and what makes a list of them sound."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, Self

from gauges.lengths import MINUS_SIGNS, parse_number, plain
from gauges.refusal import Refusal
from gauges.words import _

MOST_POINTS = 300
FIGURES = ("nominal", "lower", "upper")
_SPELLINGS = {
    "in": ('"', "inch", "″"),
    "N·m": ("Nm", "N.m", "N m", "N-m", "N*m"),
    "µm": ("um", "μm"),
    "mm": (),
}


def unit_named(text: str) -> str:
    """One spelling for the common units. Any other stays as it is."""
    known = (unit for unit, others in _SPELLINGS.items() if text in others or text.lower() == unit.lower())
    return next(known, text)


def read_value(text: str, unit: str) -> Decimal:
    """As people type it or instruments send it. A unit beside it must be the point's."""
    found = re.fullmatch(r"(.*[\d.,]) *([^\d.,].*)?", text.translate(MINUS_SIGNS).strip())
    number, written = (text.removesuffix(unit), "") if unit and text.endswith(unit) else (text, "")
    if found and number == text:
        number, written = found[1], found[2] or ""
    value = parse_number(number)
    if written and unit_named(written) != unit:
        raise Refusal(_("“{text}” is not in {unit}.").format(text=text, unit=unit or _("the plan's unit")))
    if abs(value) >= 10**12 or len(plain(value).partition(".")[2]) > 9:
        raise Refusal(_("“{text}” has too many digits.").format(text=text))
    return Decimal(plain(value))


def thousands_in(text: str) -> Decimal | None:
    """What it would be if its one separator set thousands apart."""
    found = re.match(r"([+-]?[1-9]\d{0,2})[.,](\d{3})(?![\d.,])", text.strip())
    return Decimal(found[1] + found[2]) if found else None


def two_readings(text: str, thousands: Decimal) -> Refusal:
    return Refusal(
        _("“{text}” could be {small} or {large}. Write it as one of these.").format(
            text=text, small=plain(thousands / 1000) + "0" * bool(thousands % 10), large=thousands
        )
    )


def read_figure(text: str, unit: str) -> Decimal:
    """A plan's own figure, which has no limits beside it to tell what 10,000 means. A length tells itself."""
    if "," in text and unit not in ("mm", "in") and (thousands := thousands_in(text)):
        raise two_readings(text, thousands)
    return read_value(text, unit)


@dataclass(frozen=True)
class Point:
    """With one limit it is bounded on that side alone. With none it is a yes/no check."""

    label: str
    unit: str = ""
    nominal: Decimal | None = None
    lower: Decimal | None = None
    upper: Decimal | None = None

    @property
    def is_check(self) -> bool:
        return self.lower is None and self.upper is None

    @property
    def figures(self) -> list[Decimal]:
        return [figure for figure in (self.nominal, self.lower, self.upper) if figure is not None]

    @property
    def identity(self) -> tuple[str, str, Decimal | None]:
        """Equal where two versions of a plan mean the same measurement."""
        return self.label, self.unit, self.nominal

    def faults(self) -> Iterator[str]:
        nominal, lower, upper = self.nominal, self.lower, self.upper
        if not self.label:
            yield _("It needs a label.")
        if self.is_check and nominal is not None:
            yield _("Give its limits. For a yes/no check, leave out the nominal value too.")
        if not (self.is_check or self.unit):
            yield _("Give its unit, or one for the whole plan.")
        if lower is not None and upper is not None and lower >= upper:
            yield _("The upper limit must lie above the lower.")
        elif nominal and not self.is_check and max(map(abs, self.figures[1:])) < abs(nominal) / 2:
            yield _("These look like deviations. Give the limits themselves, as in 24.996 and 25.004.")

    def as_json(self) -> dict[str, str | None]:
        figures = {name: getattr(self, name) for name in FIGURES}
        shown = {name: None if figure is None else plain(figure) for name, figure in figures.items()}
        return {"label": self.label, **shown, "unit": self.unit}


@dataclass(frozen=True)
class PointList:
    name: str
    # That of its uncertainty, and of each point that names no other.
    unit: str
    points: tuple[Point, ...]
    # Whether each point is a member of a set, which can be taken out.
    is_set: bool = False

    def check(self) -> None:
        if not 0 < len(self.points) <= MOST_POINTS:
            raise Refusal(_("A plan has 1 to {n} points.").format(n=MOST_POINTS), "points")
        seen, problems = set[str](), []
        for n, point in enumerate(self.points, 1):
            twice = [_("Another point has this label.")] if point.label in seen - {""} else []
            problems += [f"{about_point(n, point.label)} {fault}" for fault in (*point.faults(), *twice)]
            seen.add(point.label)
        if problems:
            raise Refusal(" ".join(problems[:10]), "points")

    @cached_property
    def places(self) -> int:
        """How many decimals show its figures in its own unit, so that they line up."""
        figures = [figure for point in self.points if point.unit == self.unit for figure in point.figures]
        return max((len(plain(figure).partition(".")[2]) for figure in figures), default=0)

    def show(self, point: Point, value: Decimal | None) -> str:
        return "" if value is None else plain(value, self.places if point.unit == self.unit else 0)

    def as_json(self) -> dict[str, Any]:
        points = [point.as_json() for point in self.points]
        return {"name": self.name, "unit": self.unit, "is_set": self.is_set, "points": points}

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> Self:
        points = (
            Point(row["label"], row["unit"], *(row[name] and Decimal(row[name]) for name in FIGURES))
            for row in content["points"]
        )
        return cls(content["name"], content["unit"], tuple(points), content["is_set"])


def about_point(n: int, label: str) -> str:
    return (_("Point {n} ({label}):") if label else _("Point {n}:")).format(n=n, label=label)

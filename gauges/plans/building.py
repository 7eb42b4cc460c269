"""Plans from a range and a tolerance, and the presets for which we have sound figures."""

import re
from collections.abc import Callable, Iterable, Sequence
from decimal import ROUND_DOWN, Decimal

from gauges import gagemaker_classes
from gauges.lengths import INCH, MICROMETRE, MINUS_SIGNS, ZERO, Unit, plain
from gauges.plans.points import MOST_POINTS, Point, PointList, read_value
from gauges.refusal import Refusal
from gauges.tables import row_with, rows_at
from gauges.words import _

# The deviations at a nominal value.
Tolerance = Callable[[Decimal], tuple[Decimal, Decimal]]
_MICROMETER_POINTS = {
    "mm": "2.5 5.1 7.7 10.3 12.9 15 17.6 20.2 22.8 25",
    "in": "0.210 0.420 0.605 0.815 1.000",
}
_NUMBER = r"(\d+(?:[.,]\d*)?|[.,]\d+)"
_THINNEST_BLOCK = Decimal("0.5")


def tolerance(text: str, unit: str, full_scale: Decimal) -> Tolerance:
    rest = " ".join(text.translate(MINUS_SIGNS).replace("+/-", "±").replace("+-", "±").split())
    if unit == Unit.MM and (in_um := re.fullmatch(r"(.*\d) ?[µμu]m", rest)):
        small = tolerance(in_um[1], "µm", full_scale)(ZERO)
        return lambda _nominal: (small[0] * MICROMETRE, small[1] * MICROMETRE)
    rest = rest.removesuffix(unit).strip()
    if found := re.fullmatch(r"(?:class )?(X{1,3}|Y|ZZ?) ?(plus|minus|\+|-)", rest, re.I):
        return _by_class(found[1].upper(), found[2].lower() in ("plus", "+"), unit)
    if found := re.fullmatch(rf"±? ?{_NUMBER} ?(%)? ?(FS)?", rest, re.I):
        amount = read_value(found[1], "")

        def either_way(nominal: Decimal) -> tuple[Decimal, Decimal]:
            half = abs(full_scale if found[3] else nominal) * amount / 100 if found[2] else amount
            return -half, half

        if amount and (found[2] or not found[3]):
            return either_way
    if re.fullmatch(rf"(?:[+-] ?{_NUMBER}|0) ?/ ?(?:[+-] ?{_NUMBER}|0)", rest):
        low, high = sorted(read_value(part, "") for part in rest.split("/"))
        return lambda _nominal: (low, high)
    raise Refusal(
        _(
            "Write the tolerance as ±0.02, +0.005/0, 4% (of each value), 1% FS (of the range's end) or, "
            "for pins, ZZ plus."
        ),
        "tolerance",
    )


def _by_class(name: str, plus: bool, unit: str) -> Tolerance:
    if unit not in list(Unit):
        raise Refusal(_("A gagemaker class is for sizes in mm or in."), "tolerance")

    def deviations(nominal: Decimal) -> tuple[Decimal, Decimal]:
        c = gagemaker_classes.tolerance(nominal * Unit(unit).mm, name) / Unit(unit).mm
        return (ZERO, c) if plus else (-c, ZERO)

    return deviations


def _points(values: Iterable[Decimal], unit: str, deviations: Tolerance) -> tuple[Point, ...]:
    nominals = list(values)
    places = max(len(plain(value).partition(".")[2]) for value in nominals)
    return tuple(
        Point(f"{plain(value, places)} {unit}", unit, value, *(value + d for d in deviations(value)))
        for value in nominals
    )


def _check_range(first: Decimal, last: Decimal) -> None:
    if last <= first:
        raise Refusal(_("The end of the range must lie above its start."), "last")


def over_range(first: Decimal, last: Decimal, count: int, written: str, unit: str) -> PointList:
    """Evenly spread, with both ends. The points between are rounded to a hundredth of the step or less."""
    _check_range(first, last)
    step = (last - first) / (count - 1)
    grid = Decimal(1).scaleb(max(-9, step.adjusted() - 2))
    values = [first, *((first + n * step).quantize(grid) for n in range(1, count - 1)), last]
    points = _points(values, unit, tolerance(written, unit, max(abs(first), abs(last))))
    if any(point.lower == point.upper for point in points):
        raise Refusal(
            _("That leaves a point with no tolerance. Start above zero, or give it as in 1% FS."), "tolerance"
        )
    return PointList(f"{plain(first)}–{plain(last)} {unit} {written}", unit, points)


def stepped(first: Decimal, last: Decimal, step: Decimal) -> list[Decimal]:
    _check_range(first, last)
    if step <= 0 or (last - first) % step:
        raise Refusal(_("The step must lead from the first size to the last."), "step")
    if (last - first) / step >= MOST_POINTS:
        raise Refusal(_("A set has at most {n} pieces. Split it in two.").format(n=MOST_POINTS), "step")
    return [first + n * step for n in range(int((last - first) / step) + 1)]


def sizes_in(text: str, unit: str) -> list[Decimal]:
    """As in "1.0005; 1.01 to 1.49 by 0.01; 25"."""
    sizes: list[Decimal] = []
    for part in filter(None, map(str.strip, re.split(r"[;\n]", text))):
        run = re.fullmatch(r"(.+) to (.+) by (.+)", part, re.I)
        values = [read_value(number, unit) for number in (run.groups() if run else [part])]
        sizes += stepped(*values) if run else values
    return sizes


def _members(sizes: Sequence[Decimal]) -> list[Decimal]:
    if not 0 < len(set(sizes)) <= MOST_POINTS or min(sizes) <= 0:
        raise Refusal(_("A set has 1 to {n} pieces, each larger than zero.").format(n=MOST_POINTS), "step")
    return sorted(set(sizes))


def set_of(sizes: Sequence[Decimal], written: str, unit: str) -> PointList:
    members = _members(sizes)
    name = _("Set {first}–{last} {unit} {tolerance}").format(
        first=plain(members[0]), last=plain(members[-1]), unit=unit, tolerance=written
    )
    return PointList(name, unit, _points(members, unit, tolerance(written, unit, members[-1])), is_set=True)


def micrometer(first: Decimal, unit: str) -> PointList:
    """DIN 863. An inch range takes the error of the metric one that stands for it, rounded down."""
    span = Decimal(25 if unit == Unit.MM else 1)
    row = row_with("micrometers", "from_mm", first * 25 / span) if unit in _MICROMETER_POINTS else {}
    if not row:
        raise Refusal(_("A micrometer's range starts at 0, 25, 50 … 475 mm, or at 0, 1, 2 … 19 in."), "first")
    error = row["error_um"] * MICROMETRE
    error = error if unit == Unit.MM else (error / INCH).quantize(Decimal("0.00001"), ROUND_DOWN)
    values = (first + Decimal(offset) for offset in _MICROMETER_POINTS[unit].split())
    name = _("Outside micrometer {first}–{last} {unit}, DIN 863").format(
        first=plain(first), last=plain(first + span), unit=unit
    )
    return PointList(name, unit, _points(values, unit, lambda _nominal: (-error, error)))


def gauge_blocks(sizes: Sequence[Decimal], grade: int, *, with_variation: bool = False) -> PointList:
    """ISO 3650. Its first size step includes the block of 0.5 mm."""
    members, rows = _members(sizes), {}
    for size in members:
        step = rows_at("gauge_blocks", Decimal(1) if size == _THINNEST_BLOCK else size)
        step = [row for row in step if row["grade"] == grade]
        if not step:
            raise Refusal(
                _("We have figures for blocks of 0.5 to 100 mm. Add the one of {size} mm by hand.").format(
                    size=plain(size)
                ),
                "more",
            )
        rows[size] = {name: value * MICROMETRE for name, value in step[0].items()}
    points = []
    for point in _points(
        members, "mm", lambda size: (-rows[size]["deviation_um"], rows[size]["deviation_um"])
    ):
        assert point.nominal
        points.append(point)
        if with_variation:
            label = _("{block}, variation").format(block=point.label)
            points.append(Point(label, "mm", ZERO, ZERO, rows[point.nominal]["variation_um"]))
    name = _("Gauge blocks, set of {n}, grade {grade}, ISO 3650").format(n=len(members), grade=grade)
    return PointList(name, "mm", tuple(points), is_set=True)

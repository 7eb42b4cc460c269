"""From what is entered about a plan to its points."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from gauges.lengths import plain
from gauges.plans.points import FIGURES, MOST_POINTS, Point, PointList, about_point, read_figure, unit_named
from gauges.refusal import Refusal
from inventory import values

_UNIT = values.text(16)
_PLAN: dict[str, values.Reader] = {"name": values.text(100), "unit": _UNIT, "is_set": values.flag}
POINT: dict[str, values.Reader] = {
    "label": values.text(60),
    **dict.fromkeys(FIGURES, values.text(40)),
    "unit": _UNIT,
}


def _point(entered: Mapping[str, Any], plan_unit: str) -> Point:
    clean = dict.fromkeys(POINT, "") | values.read_all(POINT, entered)
    unit = unit_named(clean["unit"]) or plan_unit
    nominal, lower, upper = (read_figure(clean[name], unit) if clean[name] else None for name in FIGURES)
    label = clean["label"] or ("" if nominal is None else f"{plain(nominal)} {unit}")
    return Point(label, "" if lower is None and upper is None else unit, nominal, lower, upper)


def point_list(name: str, unit: str, points: Sequence[Mapping[str, Any]], is_set: bool) -> PointList:
    clean = values.read_all(_PLAN, {"name": name, "unit": unit, "is_set": is_set})
    if not clean["name"]:
        raise Refusal(_("A plan needs a name."), "name")
    unit, read = unit_named(clean["unit"]), []
    for n, entered in enumerate(points[: MOST_POINTS + 1], 1):
        try:
            read.append(_point(entered, unit))
        except Refusal as refusal:
            raise Refusal(f"{about_point(n, '')} {refusal}", "points") from None
    unit = unit or next((point.unit for point in read if point.unit), "")
    found = PointList(clean["name"], unit, tuple(read), clean["is_set"])
    found.check()
    return found

"""A plan's points as rows of text, for pages and the certificate alike."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from gauges.plans.points import Point, PointList
from inventory.languages.notation import figures


@dataclass(frozen=True)
class PointRow:
    label: str
    nominal: str
    limits: str
    is_check: bool


def _limits(plan: PointList, point: Point) -> str:
    lower, upper = plan.show(point, point.lower), plan.show(point, point.upper)
    if point.is_check:
        return _("yes / no")
    bounds = f"{lower} … {upper}" if lower and upper else f"≥ {lower}" if lower else f"≤ {upper}"
    return f"{figures(bounds)} {point.unit}"


def point_rows(plan: PointList) -> list[PointRow]:
    return [
        PointRow(p.label, figures(plan.show(p, p.nominal)), _limits(plan, p), p.is_check) for p in plan.points
    ]

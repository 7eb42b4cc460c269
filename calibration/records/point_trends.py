"""Each point of an item's plan over time: its error at every calibration, drawn between its limits."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calibration.entry import points
from calibration.entry.fields import POINT_SLOTS
from calibration.models import Calibration
from calibration.records.point_report import Reading, shown
from gauges.plans.points import Point, PointList
from gauges.plans.verdict import value_of
from inventory.languages import notation
from inventory.printing import svg
from inventory.printing.point_rows import PointRow, point_rows
from inventory.timeline.loading import Timeline

MOST_RECORDS = 12
WIDTH, HEIGHT, MARGIN = 180, 34, 5


@dataclass(frozen=True)
class Trend:
    point: PointRow
    last: Reading
    chart: SafeString | None


@dataclass(frozen=True)
class Trends:
    rows: list[Trend]
    # Of the first and last calibration that are drawn.
    span: tuple[date, date] | None


def _chart(point: Point, values: Sequence[tuple[date, Decimal]], span: tuple[date, date]) -> SafeString:
    sizes = [*point.figures, *(value for _day, value in values)]
    low, high, days = min(sizes), max(sizes), (span[1] - span[0]).days

    def y(value: Decimal) -> float:
        share = float((value - low) / (high - low)) if high > low else 0.5
        return HEIGHT - MARGIN - share * (HEIGHT - 2 * MARGIN)

    def x(day: date) -> float:
        return MARGIN + ((day - span[0]).days / days if days else 1) * (WIDTH - 2 * MARGIN)

    told = "; ".join(f"{notation.day(day)}: {notation.figures(value)}" for day, value in values)
    canvas = svg.Canvas(
        WIDTH, HEIGHT, _("{point} over time. {readings}").format(point=point.label, readings=told)
    )
    top, bottom = (
        0 if point.upper is None else y(point.upper),
        HEIGHT if point.lower is None else y(point.lower),
    )
    canvas.band(0, WIDTH, top, bottom, svg.GO_FILL)
    if point.nominal is not None:
        canvas.line(0, y(point.nominal), WIDTH, y(point.nominal), svg.GO, stroke_dasharray="2 3")
    line = " ".join(f"{x(day):.1f},{y(value):.1f}" for day, value in values)
    canvas.add("polyline", points=line, fill="none", stroke=svg.INK)
    for day, value in values:
        inside = (point.lower is None or value >= point.lower) and (
            point.upper is None or value <= point.upper
        )
        canvas.add("circle", cx=x(day), cy=y(value), r=2.6, fill=svg.INK if inside else svg.NOT_GO)
    return canvas.finish()


def _columns(plan: PointList, timeline: Timeline) -> list[tuple[date, list[str]]]:
    """An earlier version's readings count where the point is the same."""
    keys = [record.id for record in timeline.records if timeline.further[record.id].plan_version_id][
        -MOST_RECORDS:
    ]
    records = Calibration.objects.prefetch_related("plan_version").in_bulk(keys)
    return [
        (record.date, points.carried_to(plan, record.plan, record.results[slot]["readings"]))
        for record in map(records.__getitem__, keys)
        for slot in POINT_SLOTS
        if record.plan and slot in record.results
    ]


def last_readings(plan: PointList, timeline: Timeline) -> list[str]:
    columns = [readings for _day, readings in reversed(_columns(plan, timeline))]
    return [next((readings[n] for readings in columns if readings[n]), "") for n in range(len(plan.points))]


def point_trends(plan: PointList, timeline: Timeline) -> Trends:
    """Against the plan's present limits."""
    columns = _columns(plan, timeline)
    span = (columns[0][0], columns[-1][0]) if columns else None
    read = [[(day, readings[n]) for day, readings in columns if readings[n]] for n in range(len(plan.points))]
    latest = [readings[-1][1] if readings else "" for readings in read]
    places = max(len(text.partition(".")[2]) for text in latest)
    rows = []
    for point, row, readings, last, verdict in zip(
        plan.points, point_rows(plan), read, latest, points.result_of(plan, latest).each, strict=True
    ):
        values = [(day, value) for day, text in readings if (value := value_of(text)) is not None]
        chart = _chart(point, values, span) if values and span else None
        rows.append(Trend(row, shown(plan, point, last, verdict, places), chart))
    return Trends(rows, span)

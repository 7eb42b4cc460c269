"""A GO member's wear over time: readings, new zone, wear limit and the forecast's band."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calibration.records.history import Record
from inventory.languages import notation
from inventory.models import Gauge
from inventory.printing import svg
from inventory.printing.figures import printer

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 520, 220, 70, 506, 26, 192
# The axis reaches no further ahead than this, so that a distant forecast does not squeeze the readings.
AHEAD_DAYS = 6 * 365


def wear_chart(gauge: Gauge, records: Sequence[Record], today: date) -> SafeString | None:
    limits = gauge.limits
    points = [
        (r.date.toordinal(), size)
        for r in records
        for size in dict.fromkeys((r.worn_found, r.worn_left))
        if size
    ]
    if not (limits and limits.go and limits.go.wear_limit and points):
        return None
    zone, limit, show = limits.go.zone, limits.go.wear_limit, printer(limits)
    forecast = [
        day.toordinal() for day in (gauge.wear_out_early, gauge.wear_out_expected, gauge.wear_out_late) if day
    ]
    first, last = (
        points[0][0],
        max(today.toordinal(), min(max(forecast, default=0), today.toordinal() + AHEAD_DAYS)),
    )
    margin = max(45, (last - first) // 25)
    first, last = first - margin, last + margin
    sizes = [zone.min, zone.max, limit, *(size for _day, size in points)]
    low, high = min(sizes), max(sizes)

    def x(day: float) -> float:
        return LEFT + (day - first) / (last - first) * (RIGHT - LEFT)

    def y(size: Decimal) -> float:
        return BOTTOM - 8 - float((size - low) / (high - low)) * (BOTTOM - TOP - 16)

    canvas = svg.Canvas(
        WIDTH, HEIGHT, _("The most worn GO reading of each calibration, against the wear limit")
    )
    canvas.band(LEFT, RIGHT - LEFT, y(zone.min), y(zone.max), svg.GO_FILL)
    canvas.text(
        x(today.toordinal()) - 6 if x(today.toordinal()) > RIGHT - 70 else RIGHT - 4,
        y(zone.middle) + 4,
        _("new zone"),
        svg.GO,
        "end",
    )
    _time_axis(canvas, first, last, x)
    start = (x(points[-1][0]), y(points[-1][1]))
    if forecast:
        # Each ray runs from the last reading to the wear limit, or as far as the axis goes.
        def ray(day: int) -> tuple[float, float]:
            share = min(1.0, (RIGHT - start[0]) / max(x(day) - start[0], 1e-6))
            return start[0] + share * (x(day) - start[0]), start[1] + share * (y(limit) - start[1])

        early, late = ray(forecast[0]), ray(forecast[-1])
        corners = (start, early, (late[0], early[1]), late)
        canvas.add(
            "polygon",
            points=" ".join(f"{a:.1f},{b:.1f}" for a, b in corners),
            fill="#e9b949",
            fill_opacity="0.4",
        )
        if len(forecast) > 1:
            canvas.line(*start, *ray(forecast[1]), svg.WEAR, stroke_dasharray="5 4")
    canvas.line(LEFT, y(limit), RIGHT, y(limit), svg.WEAR, stroke_width=2)
    canvas.text(LEFT + 4, y(limit) - 5, _("wear limit"), svg.WEAR)
    labelled: list[float] = []
    for size in (limit, zone.max, zone.min):
        if all(abs(y(size) - other) > 12 for other in labelled):
            labelled.append(y(size))
            canvas.text(LEFT - 6, y(size) + 4, show(size), anchor="end")
    canvas.line(
        x(today.toordinal()), TOP - 4, x(today.toordinal()), BOTTOM, svg.FAINT, stroke_dasharray="2 3"
    )
    canvas.text(x(today.toordinal()), TOP - 9, _("today"), svg.FAINT, "middle")
    canvas.add(
        "polyline",
        points=" ".join(f"{x(day):.1f},{y(size):.1f}" for day, size in points),
        fill="none",
        stroke=svg.INK,
    )
    for day, size in points:
        canvas.add("circle", cx=x(day), cy=y(size), r=3.5, fill=svg.INK)
    return canvas.finish()


def _time_axis(canvas: svg.Canvas, first: int, last: int, x: Callable[[float], float]) -> None:
    canvas.line(LEFT, BOTTOM, RIGHT, BOTTOM, svg.FAINT)
    years = range(date.fromordinal(first).year, date.fromordinal(last).year + 1)
    months = [date(year, month, 1) for year in years for month in range(1, 13)]
    step = next((step for step in (1, 3, 6, 12, 24, 60) if (last - first) / 30.4 / step <= 7), 240)
    for tick in months[::step]:
        if first <= tick.toordinal() <= last - (last - first) / 30:
            canvas.line(x(tick.toordinal()), BOTTOM, x(tick.toordinal()), BOTTOM + 5, svg.FAINT)
            canvas.text(
                x(tick.toordinal()),
                BOTTOM + 19,
                notation.month(tick) if step < 12 else str(tick.year),
                svg.FAINT,
                "middle",
            )

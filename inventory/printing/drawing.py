"""The tolerance zones, to scale: the whole against the workpiece, then each member enlarged with its
readings.
"""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from gauges.kinds import Member
from gauges.limits import Limits, MemberLimits
from gauges.verdict import Purpose, accepted
from inventory.printing import svg
from inventory.printing.figures import printer

WIDTH, HEIGHT, TOP, BOTTOM = 300, 170, 34, 154
# Of an end's name. Its zone is green in either case, since readings there are good.
_COLOURS = {Member.GO: svg.GO, Member.NOT_GO: svg.NOT_GO}
Scale = Callable[[Decimal], float]


def _scale(sizes: Sequence[Decimal]) -> Scale:
    low, high = min(sizes), max(sizes)
    return lambda size: BOTTOM - float((size - low) / (high - low)) * (BOTTOM - TOP)


def _zones(canvas: svg.Canvas, x: int, width: int, end: MemberLimits, y: Scale) -> None:
    if end.wear_limit is not None:
        canvas.band(x, width, y(end.zone.middle), y(end.wear_limit), svg.WEAR_FILL)
        canvas.line(x, y(end.wear_limit), x + width, y(end.wear_limit), svg.WEAR, stroke_width=2)
    canvas.band(x, width, y(end.zone.min), y(end.zone.max), svg.GO_FILL, svg.GO)


def _overview(limits: Limits, show: Callable[[Decimal], str]) -> SafeString:
    piece = [limits.workpiece.min, limits.workpiece.max] if limits.workpiece else []
    y = _scale([*limits.figures, *piece])
    canvas = svg.Canvas(WIDTH, HEIGHT, _("The gauge's tolerance zones against the workpiece tolerance"))
    if piece:
        canvas.band(84, 64, y(piece[0]), y(piece[1]), svg.PIECE_FILL, svg.FAINT)
        canvas.text(116, 18, _("Workpiece"), svg.FAINT, "middle")
    font_size = min(svg.size_to_fit(limits.label_of(member), 80) for member in limits.members)
    for place, (member, end) in enumerate(limits.members.items()):
        _zones(canvas, 160 + 70 * place, 58, end, y)
        label, colour = limits.label_of(member), _COLOURS[member]
        canvas.text(189 + 70 * place, 18, label, colour, "middle", font_weight="600", font_size=font_size)
    for limit in piece:
        canvas.line(80, y(limit), 294, y(limit), svg.FAINT, stroke_dasharray="3 3")
        canvas.text(76, y(limit) + 4, show(limit), anchor="end")
    return canvas.finish()


def _member(
    member: Member,
    label: str,
    end: MemberLimits,
    readings: Sequence[Decimal],
    purpose: Purpose,
    show: Callable[[Decimal], str],
) -> SafeString:
    colour = _COLOURS[member]
    marks = {end.zone.max: (_("max"), svg.GO), end.zone.min: (_("min"), svg.GO)}
    if end.wear_limit is not None:
        marks[end.wear_limit] = (_("wear limit"), svg.WEAR)
    y = _scale([*marks, *readings])
    canvas = svg.Canvas(WIDTH, HEIGHT, _("The {member} zone, enlarged").format(member=label))
    canvas.text(8, 18, label, colour, font_weight="600")
    _zones(canvas, 8, 140, end, y)
    texts = {size: f"{show(size)} {name}" for size, (name, _colour) in marks.items()}
    font_size = min(svg.size_to_fit(text, WIDTH - 163) for text in texts.values())
    # Labels keep a line's height apart, however close their limits lie.
    floor = 0.0
    for place, size in enumerate(sorted(marks, reverse=True)):
        floor = min(max(y(size), floor + 14), BOTTOM + 8 - 14 * (len(marks) - 1 - place))
        canvas.line(148, y(size), 158, floor, marks[size][1])
        canvas.text(161, floor + 4, texts[size], marks[size][1], font_size=font_size)
    zone = accepted(end, purpose)
    for place, reading in enumerate(readings, 1):
        x, inside = 8 + 140 * place / (len(readings) + 1), zone.min <= reading <= zone.max
        if inside:
            canvas.add("circle", cx=x, cy=y(reading), r=4, fill=svg.INK, stroke="#fff")
        else:
            canvas.add(
                "path",
                d=f"M{x - 4:.1f} {y(reading) - 4:.1f}l8 8m0 -8l-8 8",
                stroke=svg.NOT_GO,
                stroke_width=2.5,
            )
    return canvas.finish()


def zone_drawings(
    limits: Limits, readings: Mapping[str, Sequence[Decimal]] | None = None, purpose: str = Purpose.PERIODIC
) -> list[SafeString]:
    show = printer(limits)
    members = [
        _member(
            member, limits.label_of(member), end, (readings or {}).get(member, ()), Purpose(purpose), show
        )
        for member, end in limits.members.items()
    ]
    return [_overview(limits, show), *members]

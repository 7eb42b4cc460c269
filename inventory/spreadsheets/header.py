"""Finding the headings among a sheet's first rows: below a title, on two lines, or above a row of units."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from django.utils.translation import gettext as _

from inventory.spreadsheets import dates, vocabulary
from inventory.spreadsheets.questions import Question, Unanswered

# How many cells of a row are headings that the importer knows.
Recogniser = Callable[[Sequence[str]], int]
Line = tuple[int, list[str]]


@dataclass(frozen=True)
class Header:
    headings: list[str]
    # How many of the first rows lie above the data.
    rows: int
    notes: list[str]


def _is_unit(cell: str) -> bool:
    is_format = re.fullmatch(r"[(\[].*[)\]]|([dmytj]{2,4}[-./]){2}[dmytj]{2,4}|°C|µm|%", cell, re.I)
    return bool(is_format or vocabulary.code_for("unit", cell) or vocabulary.code_for("period", cell))


def _joined(upper: Sequence[str], lower: Sequence[str], between: str) -> list[str]:
    pairs = zip_longest(upper, lower, fillvalue="")
    return [between.join(dict.fromkeys(filter(None, pair))) for pair in pairs]


def _goes_on(upper: Sequence[str], lower: Sequence[str], recognise: Recogniser) -> bool:
    """Whether two rows are one row of headings. A row of data has a digit somewhere, and a title one cell."""
    if sum(map(bool, upper)) < 2 or any(
        re.match(r"\D{0,4}\d", cell) or dates.is_date(cell) for cell in (*upper, *lower)
    ):
        return False
    both, known = recognise(_joined(upper, lower, "\n")), (recognise(upper), recognise(lower))
    return both > max(known) or (min(known) >= 2 and both >= max(known))


def _looks_like_data(cells: Sequence[str], below: Sequence[str]) -> bool:
    def shape(cell: str) -> str:
        return re.sub(r"\d+", "0", cell)

    alike = any(shape(one) == shape(other) != one for one, other in zip(cells, below, strict=False))
    return alike or any(map(dates.is_date, cells))


def _question(line: Line) -> Unanswered:
    text = _("Row {n} looks like data, not like headings: {cells}").format(
        n=line[0], cells=", ".join(line[1])[:120]
    )
    choices = {"yes": _("The file has no headings"), "no": _("That row holds the headings")}
    return Unanswered([Question(text, "no_header", choices)])


def find(start: Sequence[Line], recognise: Recogniser, no_header: bool | None) -> Header:
    """`start` has the first rows that are not blank."""
    if no_header:
        width = max(len(cells) for _line, cells in start)
        return Header([_("Column {n}").format(n=n + 1) for n in range(width)], 0, [])
    scores = [recognise(cells) for _line, cells in start]
    if is_unsure := max(scores) < 2:
        widest = max(len(cells) for _line, cells in start)
        scores = [int(2 * len(cells) > widest) for _line, cells in start]
    first = last = scores.index(max(scores))
    headings, notes = start[first][1], []
    below = start[first + 1][1] if first + 1 < len(start) else []
    if no_header is None and (is_unsure or scores[first] < 3) and _looks_like_data(headings, below):
        raise _question(start[first])
    if below and not all(map(_is_unit, filter(None, below))) and _goes_on(headings, below, recognise):
        headings, last = _joined(headings, below, "\n"), last + 1
    elif first and _goes_on(start[first - 1][1], headings, recognise):
        headings, first = _joined(start[first - 1][1], headings, "\n"), first - 1
    if last + 1 < len(start) and all(map(_is_unit, filter(None, start[last + 1][1]))):
        last += 1
        headings = _joined(headings, [cell and f"({cell.strip('()[]')})" for cell in start[last][1]], " ")
        notes.append(_("Row {n} holds units, and is read with the headings.").format(n=start[last][0]))
    if first:
        title = "; ".join(" ".join(filter(None, cells)) for _line, cells in start[:first])[:200]
        notes.insert(0, _("Left out, above the headings: {title}").format(title=title))
    return Header(headings, last + 1, notes)

"""A report as one page that prints, or as the same rows in a spreadsheet."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import chain, islice
from typing import Any, NamedTuple

from django.forms import BaseForm
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from inventory.spreadsheets import writing

MOST_SHOWN = 3000


class Linked(NamedTuple):
    text: str
    address: str


class Stressed(str):
    """Set in bold."""

    __slots__ = ()


Cell = str | int | date | Linked | None


@dataclass(frozen=True)
class LazyRows:
    """So many rows, each made only when it is shown or written. They can be gone through once."""

    count: int
    rows: Iterator[Sequence[Cell]]

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[Sequence[Cell]]:
        return self.rows


class Part(NamedTuple):
    title: str
    rows: Sequence[Sequence[Cell]] | LazyRows


def linked(thing: Any) -> Linked:
    return Linked(str(thing), thing.get_absolute_url())


def _plain(cell: Cell) -> writing.Cell:
    return cell.text if isinstance(cell, Linked) else Decimal(cell) if isinstance(cell, int) else cell


def sheet(
    request: HttpRequest,
    name: str,
    headings: Sequence[str],
    parts: Iterable[Part] | None,
    *,
    form: BaseForm | None = None,
    part_heading: str = "",
    title: str,
    summary: Sequence[str] = (),
    **words: object,
) -> HttpResponseBase:
    """`parts` is None until the form is filled in. `words` are further texts of the page.

    An export ends with the title and summary, so that its headings stay in the first row.
    With a `part_heading`, each part starts a new sheet of paper, and its title is a column of the export.
    """
    if parts is not None and (file_type := request.GET.get("export")):
        rows = (
            [*[part.title] * bool(part_heading), *map(_plain, row)] for part in parts for row in part.rows
        )
        ending = [[line] for line in ("", title, *summary)]
        head = [*filter(None, [part_heading]), *headings]
        return writing.download(chain([head], rows, ending), name, file_type)
    shown, room = [], MOST_SHOWN
    for part in parts or ():
        if part.rows and room > 0:
            shown.append(part._replace(rows=list(islice(part.rows, room))))
        room -= len(part.rows)
    context = {
        "form": form,
        "title": title,
        "summary": summary,
        "headings": headings,
        "parts": shown,
        "is_asked": parts is not None,
        "left_out": max(0, -room),
    }
    return render(request, "reports/sheet.html", context | words)

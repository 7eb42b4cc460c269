"""Pages of a list, without counting a large table to its end."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest

PAGE_SIZE = 50
COUNTED_UP_TO = 500


def count_words(rows: QuerySet[Any], most: int = COUNTED_UP_TO) -> str:
    count = rows.values("pk")[: most + 1].count()
    return f"{most}+" if count > most else str(count)


@dataclass(frozen=True)
class Page:
    rows: list[Any]
    number: int
    has_next: bool

    @property
    def first(self) -> int:
        return (self.number - 1) * PAGE_SIZE + 1

    @property
    def last(self) -> int:
        return self.first + len(self.rows) - 1


def _number(request: HttpRequest, parameter: str = "page") -> int:
    asked = request.GET.get(parameter, "")
    return max(1, int(asked)) if asked.isdecimal() and len(asked) < 8 else 1


def page_of(request: HttpRequest, *parts: QuerySet[Any], parameter: str = "page") -> Page:
    """One page of the ordered `parts`, laid end to end."""
    number = _number(request, parameter)
    skip = (number - 1) * PAGE_SIZE
    rows: list[Any] = []
    for part in parts:
        if len(rows) > PAGE_SIZE:
            break
        found = list(part[skip : skip + PAGE_SIZE + 1 - len(rows)])
        skip = 0 if found or not skip else skip - part.count()
        rows += found
    return Page(rows[:PAGE_SIZE], number, len(rows) > PAGE_SIZE)


@dataclass(frozen=True)
class PageOfGroups(Page):
    groups_before: int

    @property
    def first(self) -> int:
        return self.groups_before + 1


def page_of_groups(request: HttpRequest, groups: Iterable[tuple[Any, int]]) -> Page:
    """Each group comes with its number of lines. A page ends with the group that fills it."""
    wanted, number, lines, before = _number(request), 1, 0, 0
    rows: list[Any] = []
    for group, length in groups:
        if lines >= PAGE_SIZE:
            number, lines = number + 1, 0
        if number > wanted:
            break
        lines += length
        if number == wanted:
            rows.append(group)
        else:
            before += 1
    return PageOfGroups(rows, wanted, number > wanted, before)

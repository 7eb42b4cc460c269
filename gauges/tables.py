"""The standards' tables, read from `data/`.

A size step runs from over one size up to and including another.
"""

import csv
from collections.abc import Mapping
from decimal import Decimal
from functools import cache
from importlib.resources import files

from gauges.lengths import plain
from gauges.words import _

# An empty cell, where the standard defines nothing, is a missing key.
Row = Mapping[str, Decimal]


def text_rows(name: str) -> list[dict[str, str]]:
    text = (files("gauges") / "data" / f"{name}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


@cache
def table(name: str) -> tuple[Row, ...]:
    return tuple({column: Decimal(cell) for column, cell in row.items() if cell} for row in text_rows(name))


@cache
def _steps(name: str) -> dict[tuple[Decimal, Decimal], list[Row]]:
    steps: dict[tuple[Decimal, Decimal], list[Row]] = {}
    for row in table(name):
        over, up_to, *_rest = row.values()
        steps.setdefault((over, up_to), []).append(row)
    return steps


def rows_at(name: str, size: Decimal) -> list[Row]:
    """The rows of a table whose size step holds `size`."""
    return next((rows for (over, up_to), rows in _steps(name).items() if over < size <= up_to), [])


def row_with(name: str, column: str, value: Decimal) -> Row:
    """Empty if there is none."""
    return next((row for row in table(name) if row[column] == value), {})


def step_words(row: Row) -> str:
    return _("over {over} up to {up_to} mm").format(over=plain(row["over_mm"]), up_to=plain(row["up_to_mm"]))


@cache
def gauge_grades(family: str, workpiece_grade: int) -> tuple[int, int] | None:
    """The IT grades of a gauge's size and form tolerances (Table 1), or None where there are none."""
    for row in text_rows("gauge_grades"):
        if row["gauge"] == family and int(row["from_grade"]) <= workpiece_grade <= int(row["to_grade"]):
            return int(row["size_IT"]), int(row["form_IT"])
    return None

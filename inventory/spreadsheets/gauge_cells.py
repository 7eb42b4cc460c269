"""A gauge's size, from however many columns a register spreads them over."""

import re
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from gauges.lengths import parse_number, plain
from gauges.refusal import Refusal
from inventory.spreadsheets import interval_cells, vocabulary

_DEVIATIONS = ("upper_deviation", "lower_deviation", "minus_tolerance")
SIZE_FIELDS = (
    "designation",
    "nominal",
    "nominal_inches",
    "class",
    "tolerance",
    "go_size",
    "not_go_size",
    *_DEVIATIONS,
)
# Release 1.0.0 had this here.
take_interval = interval_cells.take_interval


def _deviation(cell: str, unsigned_is: int = 1) -> Decimal:
    value = parse_number(cell or "0")
    return value if cell[:1] in "+-−" else value * unsigned_is


def _deviations(entered: dict[str, Any], nominal: str) -> str:
    """A numeric cell loses its plus sign, and under the heading "minus" nobody types one."""
    upper, lower, minus = (entered.pop(name, "") for name in _DEVIATIONS)
    if not (upper or lower or minus):
        return ""
    try:
        high, low = _deviation(upper), _deviation(lower) if lower else _deviation(minus, -1)
        size = parse_number(nominal)
    except Refusal:
        return f"{upper}/{lower or minus}"
    if high <= low or max(high, -low) >= size / 2:
        raise Refusal(
            _(
                "These are no deviations: the upper must lie above the lower, and both be small. "
                "Give a negative one its sign."
            ),
            "designation",
        )
    return "/".join(f"{'' if value < 0 else '+'}{plain(value)}" for value in (high, low))


def as_written(entered: dict[str, Any]) -> str:
    """All its cells about the size, for an item that gets no limits from them."""
    parts = dict.fromkeys(
        entered.get(name, "") for name in ("designation", "nominal", "nominal_inches", "class", "tolerance")
    )
    pair = "/".join(filter(None, (entered.get(name) for name in (*_DEVIATIONS, "go_size", "not_go_size"))))
    return " ".join(filter(None, (*parts, pair)))


def take_size(entered: dict[str, Any]) -> str:
    if ends := [
        f"{end} {size}"
        for end, name in (("GO", "go_size"), ("NOT GO", "not_go_size"))
        if (size := entered.pop(name, ""))
    ]:
        has_tolerance = entered.get("class") or re.search(r"[A-Za-z±+]", entered.get("designation", ""))
        if not has_tolerance:
            entered["designation"], entered["nominal"] = " ".join(ends), ""
    if inches := entered.pop("nominal_inches", ""):
        entered["nominal"], entered["unit"] = inches, "in"
    size, nominal, tolerance, grade = (
        entered.pop(name, "") for name in ("designation", "nominal", "tolerance", "class")
    )
    is_whole = bool(size and nominal and re.search(r"[A-Za-z±+]", size))
    size = size if is_whole else nominal or size
    parts = [] if is_whole else [grade, tolerance, _deviations(entered, size)]
    for name in _DEVIATIONS:
        entered.pop(name, None)
    if not size and any(parts):
        entered["tolerance_alone"] = True
        return ""
    classes = [f"Class {part}" for part in parts if re.fullmatch(r"X{1,3}|Y|ZZ?", part)]
    return " ".join(
        filter(None, [size, *(part for part in parts if f"Class {part}" not in classes), *classes])
    )


def with_unit(size: str, cell: str) -> str:
    """A unit in the size itself wins: an export gives `unit` as that of the limits."""
    if not (size and cell) or re.search(r"[\"″”]|\d ?(mm|in)(?!\d)", size, re.I):
        return size
    unit = "in" if cell in "\"″”''" else vocabulary.code_for("unit", cell)
    if unit is None:
        raise Refusal(_("The unit is neither mm nor inch."), "unit")
    return re.sub(r"(?i)(,? ?\b(class|cl\.?) ?[a-z]+)?$", rf" {unit}\g<0>", size, count=1)

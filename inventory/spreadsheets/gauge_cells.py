"""A gauge's size and interval, from however many columns a register spreads them over."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django.utils.translation import gettext as _

from gauges.lengths import parse_number, plain
from gauges.refusal import Refusal
from inventory.spreadsheets import columns

_UNITS = columns.aliases(
    {
        "in": "inch inches zoll imperial english",
        "mm": "millimeter millimeters millimetre millimetres metric metrisch",
    }
)
_PERIODS = columns.aliases(
    {
        "days": "day d tage tag t",
        "weeks": "week w wk wochen woche",
        "months": "month m mo mos mon monate monat",
        "years": "year y yr yrs a jahre jahr j",
        "uses": "use usage cycles",
        "eom": "end_of_month",
    }
)
_NAMED_MONTHS = columns.aliases(
    {
        "24": "biennial zweijährlich",
        "12": "annual annually yearly jährlich",
        "6": "semiannual halbjährlich",
        "3": "quarterly vierteljährlich",
        "1": "monthly monatlich",
    }
)
# Field and factor.
_INTERVAL_FIELDS = {
    "days": ("interval_days", 1),
    "weeks": ("interval_days", 7),
    "months": ("interval_months", 1),
    "eom": ("interval_months", 1),
    "years": ("interval_months", 12),
    "uses": ("interval_uses", 1),
}
_LIMITS = ("interval_months", "interval_days", "interval_days_out", "interval_uses")


def _deviation(cell: str, unsigned_is: int = 1) -> Decimal:
    value = parse_number(cell or "0")
    return value if cell[:1] in "+-−" else value * unsigned_is


def _deviations(entered: dict[str, Any], nominal: str) -> str:
    """A numeric cell loses its plus sign, and under the heading "minus" nobody types one."""
    upper, lower, minus = (
        entered.pop(name, "") for name in ("upper_deviation", "lower_deviation", "minus_tolerance")
    )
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


def take_size(entered: dict[str, Any]) -> str:
    if inches := entered.pop("nominal_inches", ""):
        entered["nominal"], entered["unit"] = inches, "in"
    size, nominal, tolerance, grade = (
        entered.pop(name, "") for name in ("designation", "nominal", "tolerance", "class")
    )
    is_whole = bool(size and nominal and re.search(r"[A-Za-z±+]", size))
    size = size if is_whole else nominal or size
    parts = [] if is_whole else [grade, tolerance, _deviations(entered, size)]
    for name in ("upper_deviation", "lower_deviation", "minus_tolerance"):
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
    unit = "in" if cell in "\"″”''" else _UNITS.get(columns.squeezed(cell))
    if unit is None:
        raise Refusal(_("The unit is neither mm nor inch."), "unit")
    return re.sub(r"(?i)(,? ?\b(class|cl\.?) ?[a-z]+)?$", rf" {unit}\g<0>", size, count=1)


@lru_cache(maxsize=256)
def _amount(text: str, unit: str) -> tuple[str, Decimal]:
    found = re.fullmatch(r"([\d.,]+(?:[eE][+-]\d+)?)\s*(\D*)", text.replace("1/2", "0.5").replace("½", "0.5"))
    if text[:1].isalpha() and (named := _NAMED_MONTHS.get(columns.squeezed(text))):
        return "months", Decimal(named)
    unit = (found and found[2]) or unit
    period = _PERIODS.get(columns.squeezed(unit)) if unit else "months"
    if not found or not period or re.search(r"[.,]\d{3}$", found[1]):
        raise Refusal(_("Write the interval as a number of days, weeks, months or years, such as 12 months."))
    count = parse_number(found[1])
    if not unit and count > 60:
        raise Refusal(
            _(
                "This could be days or months. Add the unit, or head the column interval_days or "
                "interval_months."
            )
        )
    return period, count


def take_interval(entered: dict[str, Any]) -> None:
    """Years and months add up. A row with no interval leaves a known gauge's alone."""
    unit = entered.pop("interval_unit", "")
    # "Einheit" may be either unit.
    if columns.squeezed(entered.get("unit", "")) in _PERIODS.keys() - {"m"}:
        unit = entered.pop("unit")
    cells = [(entered.pop("interval", ""), unit), (entered.pop("interval_months", ""), unit or "months")]
    cells += [(entered.pop(f"interval_{period}", ""), period) for period in ("years", "weeks", "days")]
    totals: dict[str, Decimal] = {}
    try:
        for period, count in [_amount(text, its_unit) for text, its_unit in cells if text]:
            name, factor = _INTERVAL_FIELDS[period]
            totals[name] = totals.get(name, 0) + count * factor
            if period == "eom":
                entered["interval_to_month_end"] = True
    except Refusal as refusal:
        raise refusal.about("interval_months") from None
    stated = {name: plain(total) for name, total in totals.items() if total}
    if stated:
        entered |= {"interval_months": "", "interval_days": ""} | stated
    elif any(entered.get(name) for name in _LIMITS):
        entered |= {"interval_months": "", "interval_days": ""}

"""A gauge's interval, as people write it and from however many columns."""

import re
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from gauges.lengths import parse_number, plain
from gauges.refusal import Refusal
from inventory.spreadsheets import vocabulary
from inventory.spreadsheets.questions import Answers

NEVER = "reference-only"
# Field and factor.
_FIELDS = {
    "days": ("interval_days", 1),
    "weeks": ("interval_days", 7),
    "months": ("interval_months", 1),
    "eom": ("interval_months", 1),
    "years": ("interval_months", 12),
    "uses": ("interval_uses", 1),
}
LIMITS = ("interval_months", "interval_days", "interval_days_out", "interval_uses")
_PER_YEAR = "/ year"


def _without_every(text: str) -> str:
    words = text.split()
    for n in (3, 2, 1):
        if len(words) > n and vocabulary.code_for("interval", " ".join(words[:n])) == "every":
            return " ".join(words[n:])
    return text.removeprefix("每")


def _how_often(count: Decimal, rest: str) -> tuple[str, Decimal] | None:
    """As in "2 / Year" and "4 times a year"."""
    *lead, last = rest.replace("/", " / ").split() or [""]
    period = vocabulary.code_for("period", last)
    words = [word for word in lead if word != "/"]
    if not (lead and count and period in ("years", "months", "weeks")):
        return None
    if words and vocabulary.code_for("interval", " ".join(words)) != "per":
        return None
    if period != "weeks" and not (months := (12 if period == "years" else 1) / count) % 1:
        return "months", months
    return "days", {"years": 365, "months": 30, "weeks": 7}[period] // count or Decimal(1)


@vocabulary.cached
def _amount(text: str, unit: str) -> tuple[str, Decimal] | None:
    """Its period and how many of those, or None for words that are not known."""
    named = vocabulary.code_for("interval", text) or ""
    if named == NEVER or named.isdigit():
        return "months", Decimal(named if named.isdigit() else 0)
    first, _space, rest = _without_every(text).replace("1/2", "0.5").replace("½", "0.5").partition(" ")
    if vocabulary.code_for("period", first) and first != text and not rest:
        first, rest = "1", first
    first = vocabulary.code_for("numbers", first) or first
    found = re.fullmatch(r"([\d.,]*\d(?:[eE][+-]\d+)?)[\s-]*(\D*)", f"{first} {rest}".strip())
    if not found or re.search(r"[.,]\d{3}$", found[1]):
        return None
    count, unit = parse_number(found[1]), found[2] or unit
    if not unit and count > 60:
        raise Refusal(_("This could be days or months. Add the unit, here or in the heading."))
    if often := _how_often(count, unit):
        return often
    period = vocabulary.code_for("period", unit) if unit else "months"
    return (period, count) if period and "/" not in unit else None


def is_interval(cell: str) -> bool:
    """Whether it says so by itself, as a bare number or a length such as 5 m does not."""
    try:
        return bool(re.search(r"[^\W\d]{2}|[年月]", cell) and (found := _amount(cell, "")) and found[1])
    except Refusal:
        return False


def _asked(text: str, answers: Answers) -> tuple[str, Decimal] | None:
    choices = {str(n): ngettext("{n} month", "{n} months", n).format(n=n) for n in (1, 3, 6, 12, 24, 36, 60)}
    unknown = _("The interval “{word}” is not understood. Intervals are written as 12 months or 2 / year.")
    months = answers.meaning(
        text, choices | {NEVER: _("None: for reference only")}, unknown, "interval_months"
    )
    return ("months", Decimal(0 if months == NEVER else months)) if months else None


def take_interval(entered: dict[str, Any], answers: Answers | None = None) -> bool:
    """Years and months add up. A row with no interval leaves a known gauge's alone.

    Returns whether the row says that the item has none, as by a zero.
    """
    unit = entered.pop("interval_unit", "")
    # "Einheit" may be either unit.
    if entered.get("unit", "m").lower() != "m" and vocabulary.code_for("period", entered["unit"]):
        unit = entered.pop("unit")
    cells = [(entered.pop("interval", ""), unit), (entered.pop("interval_months", ""), unit or "months")]
    cells += [(entered.pop(f"interval_{period}", ""), period) for period in ("years", "weeks", "days")]
    cells.append((entered.pop("interval_per_year", ""), _PER_YEAR))
    totals: dict[str, Decimal] = {}
    for text, its_unit in cells:
        if not text or vocabulary.is_nothing(text):
            continue
        try:
            amount = ("months", Decimal(0)) if text == "0" else _amount(text, its_unit)
        except Refusal as refusal:
            raise refusal.about("interval_months") from None
        if amount := amount or _asked(text, answers or Answers({})):
            name, factor = _FIELDS[amount[0]]
            totals[name] = totals.get(name, 0) + amount[1] * factor
            if amount[0] == "eom":
                entered["interval_to_month_end"] = True
    stated = {name: plain(total) for name, total in totals.items() if total}
    if stated or any(entered.get(name) for name in LIMITS):
        entered |= {"interval_months": "", "interval_days": ""} | stated
        return False
    return bool(totals)

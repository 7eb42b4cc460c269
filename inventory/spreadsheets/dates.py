"""Dates as spreadsheets write them.

Whether the day or the month comes first is decided for a whole column.
"""

import re
from calendar import monthrange
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from inventory.spreadsheets import vocabulary
from inventory.spreadsheets.questions import Question, Unanswered

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
_TIME = r"(?:[ T,]+\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?|z|[+-]\d\d:?\d\d)?)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.]?(\d\d|(?<=\D)\d(?=\D))[-/.]?(\d\d?){_TIME}", re.I | re.A)
_NUMERIC = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{{4}}|\d\d){_TIME}", re.I | re.A)
_DAY_NAME = re.compile(rf"(\d\d?)(?:st|nd|rd|th)?[-/. ]*([^\W\d]{{3,12}})[-/., ]*(\d{{4}}|\d\d){_TIME}", re.I)
_NAME_DAY = re.compile(rf"([^\W\d]{{3,12}})[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/, ]+(\d{{4}}|\d\d){_TIME}", re.I)
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+)?", re.A)
_MONTH_ALONE = re.compile(
    r"(?P<month>[^\W\d]{3,12}|\d\d?)\.?[-/. ']+(?P<year>\d{4}|\d\d)"
    r"|(?P<year_first>\d{4})[-/.年](?P<after>\d\d?)月?"
)
_CHINESE = re.compile(r"(\d{4}) ?年 ?(\d\d?) ?月 ?(\d\d?) ?日")
# What spreadsheets and databases show for an empty date, and for a year after that.
_ZERO = re.compile(
    r"0|0000-00-00.*|1899-12-3[01].*|1900-0?1-0[01].*|1900-12-3[01]|0?[01][./]0?[01][./]1900|(Jan|Dec)-00|00:00:00"
)


def _month(name: str) -> int:
    return int(name if name.isdigit() else vocabulary.codes("months")[vocabulary.key(name)])


def is_empty(cell: str) -> bool:
    return not cell or bool(_ZERO.fullmatch(cell)) or (not cell[:1].isdigit() and vocabulary.is_nothing(cell))


def read_either_way(cell: str) -> list[date]:
    """The dates that it could be, of those that a register would hold. A bare number is none."""
    found = []
    for order in (DAY_FIRST, MONTH_FIRST) if len(cell) <= 40 and not cell.isdigit() else ():
        with suppress(Refusal):
            found.append(parse_date(cell, order, timezone.localdate()))
    if (
        not found
        and re.search(r"[^\W\d]{3}|\b(19|20)\d\d\b", cell)
        and (month := month_in(cell, timezone.localdate()))
    ):
        found = [month[1]]
    return [day for day in found if 1950 <= day.year <= 2100 and not _SERIAL.fullmatch(cell)]


def is_date(cell: str) -> bool:
    return bool(read_either_way(cell))


def evidence(cells: Iterable[str]) -> tuple[dict[str, str], str]:
    """A cell that proves each order, and one that could be read both ways."""
    proofs, doubtful = {}, ""
    for cell in set(cells):
        if found := _NUMERIC.fullmatch(cell):
            first, second = int(found[1]), int(found[3])
            if 31 >= first > 12 >= second:
                proofs[DAY_FIRST] = cell
            elif 31 >= second > 12 >= first:
                proofs[MONTH_FIRST] = cell
            # Nobody writes the month first between dots.
            elif first != second and found[2] != "." and max(first, second) <= 12:
                doubtful = max(doubtful, cell)
    return proofs, doubtful


def orders(columns: dict[str, list[str]], chosen: str) -> dict[str, str]:
    """The order of each date column: as chosen, by its own dates, or by those of the file's other columns."""
    if chosen:
        return dict.fromkeys(columns, chosen)
    seen = {name: evidence(cells) for name, cells in columns.items()}
    anywhere = {order for proofs, _doubtful in seen.values() for order in proofs}
    found = {}
    for name, (proofs, doubtful) in seen.items():
        if len(proofs) == 2:
            raise Refusal(
                _("The column “{name}” has both {a} and {b}. Write all its dates in one order.").format(
                    name=name, a=proofs[DAY_FIRST], b=proofs[MONTH_FIRST]
                )
            )
        if doubtful and not proofs and len(anywhere) != 1:
            text = _(
                "In the column “{name}”, {example} could be day-first or month-first. No other date tells."
            )
            choices = {DAY_FIRST: _("The day comes first"), MONTH_FIRST: _("The month comes first")}
            raise Unanswered([Question(text.format(name=name, example=doubtful), "date_order", choices)])
        found[name] = next(iter(proofs or (anywhere if doubtful else [DAY_FIRST])))
    return found


def time_in(cell: str) -> time | None:
    if _SERIAL.fullmatch(cell) and (share := float(f"0.{cell[6:]}0")):
        return (datetime.min + timedelta(min(share, 0.99999))).time()  # noqa: DTZ901
    if ":" in cell and re.search(r"(Z|[+-]\d\d:?\d\d)$", cell):
        with suppress(ValueError, OverflowError):
            local = timezone.localtime(stated := datetime.fromisoformat(cell))
            return local.time() if local.date() == stated.date() else None
    found = ":" in cell and re.search(
        r"(\d\d?):(\d\d)(?::(\d\d)[.,\d]*)? ?([ap]m)?", cell.lower().replace(".m", "m"), re.A
    )
    if not found:
        return None
    hour = int(found[1]) % 12 + 12 * (found[4] == "pm") if found[4] else int(found[1])
    return time(min(hour, 23), min(int(found[2]), 59), min(int(found[3] or 0), 59))


def _year(digits: str, today: date) -> int:
    if len(digits) == 4:
        return int(digits)
    return 2000 + int(digits) if 2000 + int(digits) <= today.year + 20 else 1900 + int(digits)


def month_in(cell: str, today: date) -> tuple[date, date] | None:
    """Its first and last day, for a cell such as Feb-27 or 02/2027."""
    with suppress(ValueError, KeyError):
        if (found := _MONTH_ALONE.fullmatch(cell)) and not re.fullmatch(r"\d\d?\.\d\d", cell):
            year = _year(found["year"] or found["year_first"], today)
            first = date(year, _month(found["month"] or found["after"]), 1)
            return first, first.replace(day=monthrange(year, first.month)[1])
    return None


def parse_date(cell: str, order: str, today: date) -> date:
    def year(digits: str) -> int:
        return _year(digits, today)

    try:
        if found := _SERIAL.fullmatch(cell):
            return date(1899, 12, 30) + timedelta(int(found[1]))
        if len(cell) >= 8 and (found := _YEAR_FIRST.fullmatch(cell) or _CHINESE.fullmatch(cell)):
            return date(int(found[1]), int(found[2]), int(found[3]))
        if found := _NUMERIC.fullmatch(cell):
            day, month = (found[1], found[3]) if order == DAY_FIRST else (found[3], found[1])
            return date(year(found[4]), int(month), int(day))
        if found := _DAY_NAME.fullmatch(cell):
            return date(year(found[3]), _month(found[2]), int(found[1]))
        if found := _NAME_DAY.fullmatch(cell):
            return date(year(found[3]), _month(found[1]), int(found[2]))
    except (ValueError, KeyError):
        pass
    raise Refusal(_("This is no date. Write it as 2026-03-14."))

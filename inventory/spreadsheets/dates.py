"""Dates as spreadsheets write them.

Whether the day or the month comes first is decided for a whole column.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from gauges.refusal import Refusal

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
_TIME = r"(?:[ T,]+\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m|z|[+-]\d\d:?\d\d)?)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.]?(\d\d|(?<=\D)\d(?=\D))[-/.]?(\d\d?){_TIME}", re.I | re.A)
_NUMERIC = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{{4}}|\d\d){_TIME}", re.I | re.A)
_DAY_NAME = re.compile(rf"(\d\d?)(?:st|nd|rd|th)?[-/. ]*([a-zä]{{3,9}})[-/., ]*(\d{{4}}|\d\d){_TIME}", re.I)
_NAME_DAY = re.compile(rf"([a-zä]{{3,9}})[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/, ]+(\d{{4}}|\d\d){_TIME}", re.I)
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+)?", re.A)
_MONTHS = {
    name: number
    for number, names in enumerate(
        [
            "jan",
            "feb",
            "mar mär mrz",
            "apr",
            "may mai",
            "jun",
            "jul",
            "aug",
            "sep",
            "oct okt",
            "nov",
            "dec dez",
        ],
        1,
    )
    for name in names.split()
}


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
            raise Refusal(
                _(
                    "In the column “{name}”, {example} could be day-first or month-first, and no "
                    "other date tells. "
                    "Choose the order (--date-order day-first or month-first)."
                ).format(name=name, example=doubtful),
                "date_order",
            )
        found[name] = next(iter(proofs or (anywhere if doubtful else [DAY_FIRST])))
    return found


def time_in(cell: str) -> time | None:
    if _SERIAL.fullmatch(cell) and (share := float(f"0.{cell[6:]}0")):
        return (datetime.min + timedelta(min(share, 0.99999))).time()  # noqa: DTZ901
    if ":" in cell and re.search(r"(Z|[+-]\d\d:?\d\d)$", cell):
        with suppress(ValueError, OverflowError):
            local = timezone.localtime(stated := datetime.fromisoformat(cell))
            return local.time() if local.date() == stated.date() else None
    found = ":" in cell and re.search(r"(\d\d?):(\d\d)(?::(\d\d)[.,\d]*)? ?([ap]m)?", cell.lower(), re.A)
    if not found:
        return None
    hour = int(found[1]) % 12 + 12 * (found[4] == "pm") if found[4] else int(found[1])
    return time(min(hour, 23), min(int(found[2]), 59), min(int(found[3] or 0), 59))


def parse_date(cell: str, order: str, today: date) -> date:
    def year(digits: str) -> int:
        if len(digits) == 4:
            return int(digits)
        return 2000 + int(digits) if 2000 + int(digits) <= today.year + 20 else 1900 + int(digits)

    try:
        if found := _SERIAL.fullmatch(cell):
            return date(1899, 12, 30) + timedelta(int(found[1]))
        if len(cell) >= 8 and (found := _YEAR_FIRST.fullmatch(cell)):
            return date(int(found[1]), int(found[2]), int(found[3]))
        if found := _NUMERIC.fullmatch(cell):
            day, month = (found[1], found[3]) if order == DAY_FIRST else (found[3], found[1])
            return date(year(found[4]), int(month), int(day))
        if found := _DAY_NAME.fullmatch(cell):
            return date(year(found[3]), _MONTHS[found[2][:3].lower()], int(found[1]))
        if found := _NAME_DAY.fullmatch(cell):
            return date(year(found[3]), _MONTHS[found[1][:3].lower()], int(found[2]))
    except (ValueError, KeyError):
        pass
    raise Refusal(_("This is no date. Write it as 2026-03-14."))

"""Readers for entered values. Each takes text or an already typed value, and returns it clean or refuses.

Pages, the API and imports share them, so a value is good or bad in the same way wherever it comes from.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from gauges.lengths import parse_number, plain
from gauges.refusal import Refusal

Reader = Callable[[Any], Any]
EARLIEST = date(1950, 1, 1)
LATEST = date(2200, 1, 1)

# Control characters, and those that XML or UTF-8 cannot carry.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def text(longest: int, *, lines: bool = False) -> Callable[[Any], str]:
    def read(value: Any) -> str:
        if value is None or value == "":
            return ""
        typed = str(value)
        typed = typed.replace("\r\n", "\n").replace("\r", "\n").strip() if lines else " ".join(typed.split())
        if len(typed) > longest:
            raise Refusal(
                _("This has {n} characters, and at most {most} fit.").format(n=len(typed), most=longest)
            )
        if found := _UNPRINTABLE.search(typed):
            raise Refusal(
                _("This holds the control character U+{code:04X}. Remove it.").format(code=ord(found[0]))
            )
        return typed

    return read


def number(low: str, high: str) -> Callable[[Any], Decimal | None]:
    least, most = Decimal(low), Decimal(high)

    def read(value: Any) -> Decimal | None:
        if value is None or value == "":
            return None
        found = parse_number(str(value))
        if not least <= found <= most:
            raise Refusal(
                _("{value} is out of range: give {low} to {high}.").format(
                    value=plain(found), low=low, high=high
                )
            )
        return found

    return read


def whole(low: int, high: int) -> Callable[[Any], int | None]:
    in_range = number(str(low), str(high))

    def read(value: Any) -> int | None:
        # 1.000 and 1,000 are a thousand to some and one to others.
        if isinstance(value, str) and re.search(r"[.,]\d{3}$", value):
            raise Refusal(_("Write “{value}” as a whole number, with no separator.").format(value=value))
        found = in_range(value)
        if found is not None and found % 1:
            raise Refusal(_("{value} is not a whole number.").format(value=plain(found)))
        return None if found is None else int(found)

    return read


class Choice:
    def __init__(self, codes: Iterable[str], default: str = "") -> None:
        self.known, self.default = [str(code) for code in codes], default

    def __call__(self, value: Any) -> str:
        if not value:
            return self.default
        if value not in self.known:
            raise Refusal(
                _("“{value}” is not one of {known}.").format(
                    value=str(value)[:40], known=", ".join(self.known)
                )
            )
        return str(value)


def flag(value: Any) -> bool:
    if value in (True, "yes"):
        return True
    if not value or value == "no":
        return False
    raise Refusal(_("“{value}” is neither yes nor no.").format(value=str(value)[:40]))


def day(value: Any) -> date | None:
    if not value:
        return None
    try:
        found = value if isinstance(value, date) else date.fromisoformat(value)
    except ValueError:
        raise Refusal(
            _("“{value}” is not a date. Write it as 2026-03-14.").format(value=value[:40])
        ) from None
    if not EARLIEST <= found <= LATEST:
        raise Refusal(_("{date} is too far from today to be meant. Check the year.").format(date=found))
    return found


def moment(value: Any) -> datetime | None:
    """An export's time of entry, which orders the events of one day."""
    if not value:
        return None
    with suppress(ValueError):
        found = datetime.fromisoformat(value)
        if found.tzinfo and found.date() >= EARLIEST and found <= timezone.now():
            return found
    raise Refusal(_("This is not as an export wrote it, or lies in the future. Empty the cell."))


def refuse_future(when: date | None, today: date, field: str) -> None:
    if when and when > today:
        raise Refusal(_("{date} lies in the future. Today is {today}.").format(date=when, today=today), field)


def read_all(readers: Mapping[str, Reader], values: Mapping[str, Any]) -> dict[str, Any]:
    """Clean every value, and refuse with all the problems at once."""
    clean, problems = {}, {}
    for name, value in values.items():
        try:
            if name not in readers:
                raise Refusal(_("There is no field “{name}”.").format(name=name))
            clean[name] = readers[name](value)
        except Refusal as refusal:
            problems[name] = str(refusal)
    if problems:
        raise Refusal.of(problems)
    return clean


def reason(value: str, field: str = "reason", *, required: bool = True) -> str:
    clean: str = read_all({field: text(1000, lines=True)}, {field: value})[field]
    if required and not clean:
        raise Refusal(_("Give a reason. It goes into the audit trail."), field)
    return clean

"""Calibration intervals, and the due dates that they give."""

from calendar import monthrange
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple


class Interval(NamedTuple):
    """Of the limits that are set, the first to run out governs."""

    months: int | None = None
    days: int | None = None
    days_out: int | None = None
    uses: int | None = None
    to_month_end: bool = False
    # For a sealed spare, the calendar starts at its first issue.
    from_first_issue: bool = False
    # Never due, whatever the rest says.
    reference_only: bool = False


def add_months(start: date, months: int) -> date:
    """31 August plus 6 months is the last day of February."""
    year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
    return date(year, month + 1, min(start.day, monthrange(year, month + 1)[1]))


@lru_cache(maxsize=8192)
def due_after(start: date, interval: Interval) -> date | None:
    """None for an interval that counts only use, or for an item that is for reference only."""
    if interval.reference_only:
        return None
    dates = []
    if interval.months:
        dates.append(add_months(start, interval.months))
    if interval.days:
        dates.append(start + timedelta(interval.days))
    due = min(dates, default=None)
    return due.replace(day=monthrange(due.year, due.month)[1]) if due and interval.to_month_end else due

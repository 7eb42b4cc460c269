"""When a gauge is due. Of the limits that are set, the first to come governs."""

from calendar import monthrange
from datetime import date, timedelta

from inventory.models import Gauge


def add_months(start: date, months: int) -> date:
    """31 August plus 6 months is the last day of February."""
    year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
    return date(year, month + 1, min(start.day, monthrange(year, month + 1)[1]))


def after_interval(gauge: Gauge, start: date) -> date | None:
    dates = []
    if gauge.interval_months:
        dates.append(add_months(start, gauge.interval_months))
    if gauge.interval_days:
        dates.append(start + timedelta(gauge.interval_days))
    due = min(dates, default=None)
    return due.replace(day=monthrange(due.year, due.month)[1]) if due and gauge.interval_to_month_end else due


def by_calendar(gauge: Gauge) -> date | None:
    """Before any extension. A sealed spare has no date until it is first issued."""
    if not gauge.last_calibrated:
        return gauge.registered
    start = gauge.first_issued if gauge.interval_from_first_issue else gauge.last_calibrated
    return start and after_interval(gauge, start)


def by_use(gauge: Gauge) -> date | None:
    if gauge.used_up_on:
        return gauge.used_up_on
    if gauge.interval_days_out and gauge.out_since and gauge.last_calibrated:
        return max(gauge.out_since, gauge.last_calibrated) + timedelta(
            gauge.interval_days_out - gauge.days_out
        )
    return None


def extension(gauge: Gauge) -> date | None:
    return gauge.due_set_to if gauge.due_set_after == gauge.last_calibrated else None


def by_interval(gauge: Gauge) -> date | None:
    """The day on which its last calibration runs out."""
    return min(filter(None, (extension(gauge) or by_calendar(gauge), by_use(gauge))), default=None)


def due_date(gauge: Gauge) -> date | None:
    dates = (by_interval(gauge), gauge.outdated_on, gauge.recalled_on if gauge.recall_open else None)
    return min(filter(None, dates), default=None)

"""`inventory.due_dates`. An interval that was set on the instance counts, saved or not."""

from dataclasses import replace
from datetime import date

from gaugebook.legacy.changes import as_edited
from gauges.due_dates import due_after
from gauges.standing import Reason
from inventory.models import Gauge


def after_interval(gauge: Gauge, start: date) -> date | None:
    return due_after(start, gauge.interval)


def by_calendar(gauge: Gauge) -> date | None:
    """Before any extension. A sealed spare has no date until it is first issued."""
    return as_edited(gauge).standing().due_by_interval


def by_use(gauge: Gauge) -> date | None:
    return as_edited(gauge).standing().due_by_use


def extension(gauge: Gauge) -> date | None:
    return as_edited(gauge).standing().extended_to


def by_interval(gauge: Gauge) -> date | None:
    """The day on which its last calibration runs out, whatever else calls for a new one."""
    return replace(as_edited(gauge).standing(), since={}).due


def due_date(gauge: Gauge) -> date | None:
    """Even of a retired gauge."""
    standing = as_edited(gauge).standing()
    standing.since.pop(Reason.RETIRED, None)
    return standing.due

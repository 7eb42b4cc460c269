"""Which rows a page is to act on: those that were ticked, or all that match a list's filter."""

from collections.abc import Callable
from typing import TypeVar

from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from inventory.database import bulk
from inventory.models import Gauge
from inventory.register import batches, lookup
from inventory.register.filters import GaugeFilter

Row = TypeVar("Row", bound=Model)


class NothingMatches(Refusal):
    """Not the user's mistake, where a page's own link carries the filter."""


def ticked(request: HttpRequest) -> list[int]:
    """A form carries on the ids that it showed, so that it acts on no row that has come to match since."""
    source = request.POST if request.method == "POST" else request.GET
    return [
        int(key) for key in ",".join(source.getlist("ids")).split(",") if key.isdecimal() and len(key) < 16
    ]


def chosen(
    request: HttpRequest, every: QuerySet[Row], matching: Callable[[], QuerySet[Row]], most: int
) -> list[Row]:
    takes_all = request.method != "POST" and "all" in request.GET
    found = matching() if takes_all else every.filter(pk__in=bulk.listed_ids(ticked(request)))
    rows = list(found.order_by(*every.query.order_by)[: most + 1])
    if not rows and takes_all:
        raise NothingMatches(_("Nothing matches, so there is nothing to do."))
    if not rows:
        raise Refusal(_("Nothing is chosen. Go back, and tick at least one row."))
    if len(rows) > most:
        raise Refusal(_("That is more than {n:,} at once. Go back, and narrow the filter.").format(n=most))
    return rows


def filtered(request: HttpRequest) -> tuple[GaugeFilter, QuerySet[Gauge]]:
    asked = GaugeFilter(request.GET, lookup.gauges())
    if not asked.is_valid():
        raise Refusal(" ".join(f"{f.label}: {' '.join(f.errors)}" for f in asked.form if f.errors))
    return asked, asked.qs


def chosen_gauges(request: HttpRequest) -> list[Gauge]:
    return chosen(
        request, lookup.gauges().order_by("sort_key", "id"), lambda: filtered(request)[1], batches.MOST
    )


def joined(rows: list[Row]) -> str:
    return ",".join(str(row.pk) for row in rows)

"""Exporting gauges, with all that an import needs to give the same register."""

from collections.abc import Iterator

from django.db.models import QuerySet

from gauges.lengths import show_exactly
from gauges.limits import CUSTOM_FIGURES
from inventory import carried_over
from inventory.models import Gauge
from inventory.spreadsheets.gauge_columns import MAIN
from inventory.spreadsheets.writing import cell

COLUMNS = (
    *MAIN,
    *CUSTOM_FIGURES,
    *("status", "due", "wear_used", "wear_stage", "wear_out_early", "wear_out_expected", "wear_out_late"),
    *(
        "unit",
        "description",
        "maker",
        "serial",
        "owner",
        "notes",
        "not_go_kind",
        "adjustable",
        "working_load",
    ),
    *("form_tolerance", "form_tolerance_reason", "interval_days", "interval_days_out", "interval_uses"),
    *("interval_to_month_end", "interval_from_first_issue", "go_renewed", "go_renewed_place_in_day"),
    *carried_over.READERS,
)


def gauge_rows(gauges: QuerySet[Gauge]) -> Iterator[list[str]]:
    yield list(COLUMNS)
    for gauge in gauges.select_related("location", "limit_set").iterator(1000):
        lengths = {name: getattr(gauge.limit_set, name, None) for name in CUSTOM_FIGURES}
        lengths["form_tolerance"], unit = gauge.form_tolerance, gauge.unit
        special = {name: length and show_exactly(length, unit) for name, length in lengths.items()} | {
            "unit": gauge.limit_set and unit,
            "go_renewed": gauge.go_renewed_on,
            "go_renewed_place_in_day": gauge.go_renewed_at,
            **carried_over.bar_of(gauge),
            "wear_used": None if gauge.wear_used is None else f"{gauge.wear_used:.4f}",
        }
        yield [cell(special[name] if name in special else getattr(gauge, name)) for name in COLUMNS]

"""Exporting gauges, with all that an import needs to give the same register."""

import json
import tempfile
from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from gauges.lengths import show_exactly
from gauges.limits import CUSTOM_FIGURES, TYPED_FIGURES
from gauges.standing import STARTS, Reason
from inventory.choices import QUARANTINING, Status
from inventory.database import bulk
from inventory.models import Gauge
from inventory.plans import plan_cell
from inventory.register import lookup, places
from inventory.spreadsheets import timeline_cell
from inventory.spreadsheets.gauge_columns import MAIN
from inventory.spreadsheets.writing import cell
from inventory.timeline import packing
from inventory.timeline.loading import Timeline, timelines_of

BAR_COLUMNS = ("awaits_calibration_as", "quarantined_on", "quarantined_place_in_day")
_PARTICULARS = (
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
)
# These follow the columns of release 1.0.0.
_FURTHER = ("not_go_wear_limit", "reference_only", "plan", "lacks_limits", "parts")
COLUMNS = (*_PARTICULARS, *BAR_COLUMNS, *_FURTHER, "plan_points")


def cells_of(gauge: Gauge) -> dict[str, str]:
    lengths = {name: getattr(gauge.limit_set, name, None) for name in TYPED_FIGURES}
    lengths["form_tolerance"], unit = gauge.form_tolerance, gauge.unit
    special = {name: length and show_exactly(length, unit) for name, length in lengths.items()} | {
        "unit": gauge.limit_set and unit,
        "go_renewed": gauge.go_renewed_on,
        "go_renewed_place_in_day": gauge.go_renewed_at,
        "wear_used": None if gauge.wear_used is None else f"{gauge.wear_used:.4f}",
    }
    return {
        name: cell(special[name] if name in special else getattr(gauge, name))
        for name in (*_PARTICULARS, *_FURTHER)
    }


def bar_of(timeline: Timeline) -> tuple[Any, ...]:
    """For `BAR_COLUMNS`, which keep a gauge barred even if its timeline is cut from the file.

    Of several causes of a quarantine the latest is dated, since what follows it follows them all.
    """
    reasons = timeline.gauge.reasons
    awaited = (Reason.RENEWED, Reason.FOUND, Reason.LIMITS_CHANGED, Reason.USED_UP)
    place: tuple[Any, Any] = (None, None)
    if timeline.gauge.status == Status.QUARANTINED and Reason.IN_DOUBT not in reasons:
        causes = set(reasons).intersection(QUARANTINING)
        place = max((f.place for f in timeline.facts() if STARTS.get(f.what) in causes), default=place)
    return next((reason.value for reason in awaited if reason in reasons), ""), *place


def _paths() -> dict[int | None, str]:
    """Of the locations whose name does not tell what they lie inside, so that an import nests them again."""
    paths = {chain[-1]: places.path_of(chain) for chain in places.chains().values() if len(chain) > 1}
    return {
        place.pk: path
        for place, path in paths.items()
        if path != places.path_of([place]) and len(path) <= places.LONGEST_NAME
    }


def _rows(gauges: QuerySet[Gauge]) -> Iterator[list[str]]:
    paths = _paths()
    for batch in bulk.batches(gauges.select_related("location", "limit_set").iterator(500), 500):
        lookup.with_plans(batch)
        for timeline in timelines_of(batch):
            cells = cells_of(timeline.gauge)
            cells["location"] = paths.get(timeline.gauge.location_id, cells["location"])
            packed = timeline_cell.write(cells, packing.pack(timeline))
            cells |= zip(BAR_COLUMNS, map(cell, bar_of(timeline)), strict=True)
            cells["plan_points"] = plan_cell.write(timeline.gauge.plan_version)
            yield [*(cells[name] for name in COLUMNS), *packed]


def gauge_rows(gauges: QuerySet[Gauge]) -> Iterator[list[str]]:
    """The rows wait in a file, since the longest timeline decides how many columns there are."""
    with tempfile.TemporaryFile("w+", encoding="ascii") as waiting:
        width = len(COLUMNS) + 1
        for row in _rows(gauges):
            width = max(width, len(row))
            print(json.dumps(row), file=waiting)
        yield [*COLUMNS, *timeline_cell.HEADINGS][:width]
        waiting.seek(0)
        for row in map(json.loads, waiting):
            yield row + [""] * (width - len(row))

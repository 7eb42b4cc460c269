"""Telling which rows of a history are already on file."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date, datetime
from operator import attrgetter
from typing import Any

from django.utils.translation import gettext as _

from calibration.entry.fields import POINT_SLOTS, SLOTS
from calibration.models import Calibration
from calibration.records import history
from calibration.spreadsheets.calibration_columns import AS_REMARKS, POINT_COLUMNS
from gauges.decision import FAILING
from inventory.models import Gauge

_IDENTITY = ("gauge_id", "date", "purpose", *SLOTS)
_identity_of = attrgetter(*_IDENTITY)
# An import adds to the remarks, and an export spells lengths and corrections in its own way. These it keeps.
_TEXTS = ("outside_lab", "certificate_number", "procedure", "customer", "temperature")


def _identity(record: Any) -> tuple[Any, ...]:
    """The same gauge, day and readings are the same calibration. With no readings, the verdict tells."""
    results = getattr(record, "results", {})
    values = (
        *_identity_of(record),
        *(tuple(results[slot]["readings"]) for slot in POINT_SLOTS if slot in results),
    )
    return (*values, "" if any(values[3:]) else record.verdict)


class RecordsOnFile:
    """Those of a batch's gauges, the withdrawn ones too. Only what the file's columns call for is read."""

    def __init__(self, gauges: Collection[Gauge], columns: Sequence[str]) -> None:
        names = [*_IDENTITY, "verdict", "found_verdict", "placed_at"]
        self._with_details = not {*_TEXTS, "remarks", "uncertainty"}.isdisjoint(columns)
        names += ["inputs", "uncertainty"] * self._with_details
        names += ["results"] * (not {*POINT_SLOTS, *POINT_COLUMNS}.isdisjoint(columns))
        names += ["limit_set_id"] * (is_export := "place_in_day" in columns)
        self._same: dict[tuple[Any, ...], list[Any]] = {}
        self._limits: dict[tuple[int, datetime | None, date], str | None] = {}
        for row in (
            history.calibrations_of(gauges).order_by("gauge", "date", "id").values_list(*names, named=True)
        ):
            self._same.setdefault(_identity(row), []).append(row)
            if is_export:
                self._limits[row.gauge_id, row.placed_at, row.date] = row.limit_set_id
        self.gauges = {identity[0] for identity in self._same}

    def origin(self, gauge: Gauge, at: datetime | None, day: date) -> Calibration | None:
        """To judge a row like the record that it was exported from, whatever the gauge's limits are now."""
        key = (gauge.pk, at, day)
        return Calibration.unsaved(limit_set_id=self._limits[key]) if key in self._limits else None

    def take_same(self, record: Calibration) -> tuple[datetime, list[str]] | None:
        """Its record's place, and notes on how it differs from that. A record answers for one row."""
        same = self._same.get(_identity(record)) if record.gauge_id in self.gauges else None
        if not same:
            return None
        kept = next((other for other in same if other.verdict == record.verdict), same[0])
        same.remove(kept)
        return kept.placed_at, list(self._differences(kept, record))

    def _differences(self, kept: Any, read: Calibration) -> Iterator[str]:
        if kept.verdict != read.verdict:
            note = _("It is on file as {verdict}, and a file changes no record. Amend it on its page.")
            yield note.format(verdict=kept.verdict)
        elif (read.found_verdict in FAILING and kept.found_verdict not in FAILING) or (
            self._with_details and _details_differ(kept, read)
        ):
            yield _("It is on file with other details, and a file changes no record. Amend it on its page.")


def _details_differ(kept: Any, read: Calibration) -> bool:
    remarks = read.inputs.get("remarks", "").partition("\n")[0]
    return bool(
        any(name in read.inputs and read.inputs[name] != kept.inputs.get(name) for name in _TEXTS)
        or (read.uncertainty and read.uncertainty != kept.uncertainty)
        or (remarks not in kept.inputs.get("remarks", "") and not remarks.startswith(AS_REMARKS))
    )

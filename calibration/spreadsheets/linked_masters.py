"""The column `linked_masters`, by which a record keeps its masters, and so its doubts, through a move."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from django.utils.translation import gettext as _

from calibration.models import MasterUse
from gauges.refusal import Refusal
from inventory import values
from inventory.choices import Status
from inventory.models import Gauge
from inventory.models.gauge import key_of
from inventory.register import lookup
from inventory.spreadsheets.importing import Row

COLUMN = "linked_masters"
_AS_REMARK = re.compile(r"(.{1,64}?) \((.{1,100}), (\d{4}-\d\d-\d\d|–)\)")
_READERS: dict[str, values.Reader] = {
    "number_now": values.text(64),
    "number": values.text(64),
    "title": values.text(500),
    "certificate_number": values.text(100),
    "due": values.day,
}


def write(uses: Iterable[MasterUse]) -> str:
    """Each has `number_now` annotated."""
    rows = [[getattr(use, name) for name in _READERS] for use in uses]
    return json.dumps(rows, default=str, ensure_ascii=False) if rows else ""


def _parse(cell: str) -> list[dict[str, Any]]:
    try:
        return [values.read_all(_READERS, dict(zip(_READERS, row, strict=True))) for row in json.loads(cell)]
    except (ValueError, TypeError, RecursionError):
        raise Refusal(_("This is not as an export wrote it. Empty the cell."), COLUMN) from None


def _named(cells: Mapping[str, Any]) -> list[dict[str, Any]]:
    """An export of release 1.0.0 has only `masters_used`, as in "LM-1 (X-17, 2027-01-15); GB-1 (–, –)"."""
    if cells.get(COLUMN):
        return _parse(cells[COLUMN])
    found = (
        [_AS_REMARK.fullmatch(part) for part in cells["masters_used"].split("; ")]
        if cells.get("masters_used")
        else []
    )
    rows = [[use[1], use[1], use[1], use[2].strip("–"), use[3].strip("–")] for use in found if use]
    return _parse(json.dumps(rows)) if rows and all(found) else []


def named_in(rows: Sequence[Row]) -> dict[str, Gauge]:
    """By `number_key`."""
    numbers: set[str] = set()
    for cells in (row.values for row in rows if row.values.get(COLUMN) or row.values.get("masters_used")):
        with suppress(Refusal):
            numbers.update(use["number_now"] for use in _named(cells))
    return lookup.locked_by_number(numbers, lock=False) if numbers else {}


def read(cells: Mapping[str, Any], masters: Mapping[str, Gauge]) -> list[MasterUse]:
    """Unsaved rows. None unless all its masters are in the register: then they stay a remark."""
    uses = [(masters.get(key_of(use.pop("number_now"))), use) for use in _named(cells)]
    if any(not master or master.number_key == key_of(cells["gauge"]) for master, _use in uses):
        return []
    # An export of release 1.0.0 lacks its masters' earlier stated dates and extensions. Linked, those masters
    # would seem to have been overdue. So only a master that is in quarantine is.
    if not cells.get(COLUMN) and not any(
        master and master.status == Status.QUARANTINED for master, _use in uses
    ):
        return []
    return [MasterUse(master=master, **use) for master, use in uses]

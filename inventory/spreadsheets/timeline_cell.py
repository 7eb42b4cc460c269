"""The column `timeline` of an export: a gauge's facts, and a checksum of each cell as it was exported.

It is compressed JSON in base 64, which a spreadsheet leaves alone and which shows any damage.
"""

import base64
import json
import re
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from gauges.limits import TYPED_FIGURES
from gauges.refusal import Refusal
from inventory.spreadsheets.columns import squeezed
from inventory.timeline.packing import Packed

_FORMAT = "gb1."
# Excel keeps 32,767 characters of a cell, so a long timeline goes on in further columns.
_LONGEST = 32_000
_MOST_UNPACKED = 20 * 2**20
HEADINGS = ("timeline", *(f"timeline_{n}" for n in range(2, 31)))
# The order of the checksums in this format. A further column is added at the end.
_CHECKED = (
    *("number", "designation", "kind", "sides", "scheme", "material", "location", "use", "interval_months"),
    *(
        "last_calibrated",
        "go_min",
        "go_max",
        "wear_limit",
        "not_go_min",
        "not_go_max",
        "status",
        "due",
        "unit",
    ),
    *("description", "maker", "serial", "owner", "notes", "not_go_kind", "adjustable", "working_load"),
    *("form_tolerance", "form_tolerance_reason", "interval_days", "interval_days_out", "interval_uses"),
    *("interval_to_month_end", "interval_from_first_issue", "go_renewed"),
    *("not_go_wear_limit", "reference_only", "plan", "lacks_limits", "parts"),
)
_FIGURES = frozenset((*TYPED_FIGURES, "working_load", "form_tolerance"))


def _checksum(name: str, cell: object) -> str:
    """Blind to how a spreadsheet saves a figure or a line end, and to the spelling of a status."""
    text = " ".join(str(cell).split())
    if name == "status":
        text = squeezed(text)
    elif (name in _FIGURES or name.startswith("interval")) and re.fullmatch(r"\d+([.,]\d*)?", text):
        text = str(Decimal(text.replace(",", ".")).normalize())
    return f"{zlib.crc32(text.encode()):x}" if text else ""


@dataclass(frozen=True)
class Exported:
    checksums: dict[str, str]
    timeline: Packed

    def unedited(self, cells: Mapping[str, object]) -> set[str]:
        return {
            name
            for name, checksum in self.checksums.items()
            if name in cells and _checksum(name, cells[name]) == checksum
        }


def write(cells: Mapping[str, str], timeline: Packed) -> list[str]:
    content = {"cells": " ".join(_checksum(name, cells[name]) for name in _CHECKED), **timeline}
    plain = json.dumps(content, separators=(",", ":"), sort_keys=True).encode()
    text = base64.urlsafe_b64encode(zlib.compress(plain)).decode()
    return [_FORMAT + text[start : start + _LONGEST] for start in range(0, len(text), _LONGEST)]


def take(cells: dict[str, Any]) -> Exported | None:
    """Removes its columns from a row's cells."""
    if "timeline" not in cells:
        return None
    text = "".join(cells.pop(name).removeprefix(_FORMAT) for name in HEADINGS if name in cells)
    if not text:
        return None
    try:
        unpacking = zlib.decompressobj()
        content = json.loads(unpacking.decompress(base64.urlsafe_b64decode(text), _MOST_UNPACKED))
        if unpacking.eof:
            return Exported(dict(zip(_CHECKED, content.pop("cells").split(" "), strict=False)), content)
    except (ValueError, zlib.error, KeyError, TypeError, AttributeError):
        pass
    raise Refusal(
        _(
            "This is not as an export wrote it, or is from a newer Gaugebook. "
            "Export the gauge again, or empty the cell to import the row without its timeline."
        ),
        "timeline",
    )

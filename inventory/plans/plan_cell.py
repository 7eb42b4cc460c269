"""A plan's version in one cell of an export: compressed JSON in base 64, which a spreadsheet leaves alone."""

import base64
import json
import zlib
from functools import lru_cache

from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from inventory.models import PlanVersion
from inventory.plans.reading import point_list

_FORMAT = "gp1."
# Excel keeps 32,767 characters of a cell.
LONGEST = 32_000


@lru_cache(maxsize=256)
def write(version: PlanVersion | None) -> str:
    if version is None:
        return ""
    plain = json.dumps(version.content, separators=(",", ":"), sort_keys=True, ensure_ascii=False).encode()
    return _FORMAT + base64.urlsafe_b64encode(zlib.compress(plain)).decode()


@lru_cache(maxsize=256)
def read(cell: str, field: str) -> PlanVersion:
    """An unsaved row."""
    try:
        packed = base64.urlsafe_b64decode(cell.removeprefix(_FORMAT))
        return PlanVersion.of(point_list(**json.loads(zlib.decompressobj().decompress(packed, 2**20))))
    except (ValueError, zlib.error, TypeError, KeyError, AttributeError, RecursionError):
        raise Refusal(_("This is not as an export wrote it. Empty the cell."), field) from None

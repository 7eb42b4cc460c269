"""The attributes and methods that classes of 1.0.0 have lost."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.db.models import Q

from gaugebook.legacy import changes, columns
from gaugebook.legacy.forwarding import warn
from gaugebook.legacy.standing import Recall
from inventory.models import Gauge


def _column(gauge: Gauge, name: str) -> Any:
    return columns.READERS[name](changes.on_record(gauge))


def _recall_display(gauge: Gauge) -> str:
    why = _column(gauge, "recall")
    return why and str(Recall(why).label)


def _neighbour(gauge: Gauge, beyond: str, sign: str, /, **kwargs: Any) -> Gauge:
    """As Django's `get_next_by_FOO`."""
    since = _column(gauge, "status_since")
    further = Q((f"status_since__{beyond}", since)) | Q(("status_since", since), (f"pk__{beyond}", gauge.pk))
    order = (f"{sign}status_since", f"{sign}pk")
    found: Gauge | None = Gauge.objects.filter(further, **kwargs).order_by(*order).first()
    if not found:
        raise Gauge.DoesNotExist("Gauge matching query does not exist.")
    return found


_OTHERS: dict[str, Callable[[Any], object]] = {
    "get_next_by_status_since": lambda gauge: partial(_neighbour, gauge, "gt", ""),
    "get_previous_by_status_since": lambda gauge: partial(_neighbour, gauge, "lt", "-"),
    "get_recall_display": lambda gauge: partial(_recall_display, gauge),
    "near_limit": lambda importer: importer.policy.near_limit,
}


def read(instance: Any, name: str) -> object:
    warn(f"{type(instance).__name__}.{name}")
    return _OTHERS[name](instance) if name in _OTHERS else _column(instance, name)

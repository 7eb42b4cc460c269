"""The part of `inventory.former_names` that notices when a column of release 1.0.0 is asked of a gauge."""

from collections.abc import Callable, Iterable, Iterator
from functools import wraps
from typing import Any, TypeVar

from django.db.models import F, Manager, Model, Q, QuerySet

from inventory.former_names import Attribute, legacy

Row = TypeVar("Row", bound=Model)
COLUMNS = frozenset(
    {
        *("due_set_after", "due_set_to", "held_at", "held_on", "hold_open", "last_entered_at"),
        *("outdated_on", "prior_calibration", "prior_limit_set", "recall", "recall_open", "recalled_at"),
        *("recalled_on", "status_since", "used_up_on"),
    }
)
METHODS = ("get_next_by_status_since", "get_previous_by_status_since", "get_recall_display")


class _Column(Attribute):
    def __set__(self, instance: object, value: object) -> None:
        # Accepted in silence, a hold would never be saved.
        raise AttributeError(f"{self.name} follows from the timeline. Use gaugebook.interface to change it.")


def keep_on(gauge: type) -> None:
    for name in (*COLUMNS, *METHODS):
        attribute = _Column() if name in COLUMNS else Attribute()
        attribute.__set_name__(gauge, name)
        setattr(gauge, name, attribute)


def _fields_in(parts: Iterable[object]) -> Iterator[str]:
    for part in parts:
        if isinstance(part, str):
            yield part.lstrip("-").partition("__")[0]
        elif isinstance(part, tuple):
            yield from _fields_in(part[:1] if isinstance(part[1], str | tuple) else part)
        elif isinstance(part, Q):
            yield from _fields_in(part.children)
        elif type(part) is F:
            yield from _fields_in([vars(part)["name"]])
        elif hasattr(part, "get_source_expressions"):
            yield from _fields_in(part.get_source_expressions())


def _knowing_former_columns(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def call(self: Any, /, *args: Any, **kwargs: Any) -> Any:
        if names := COLUMNS.intersection(_fields_in([*args, *kwargs.items()])):
            self, args, kwargs = legacy("queries").provide(self, method.__name__, names, args, kwargs)
        return method(self, *args, **kwargs)

    return call


class GaugeQuerySet(QuerySet[Any]):
    """Takes the `COLUMNS` wherever these methods take a field."""


for _name in (
    *("filter", "exclude", "values", "values_list", "order_by", "earliest", "latest"),
    *("annotate", "alias", "aggregate", "only", "defer"),
):
    setattr(GaugeQuerySet, _name, _knowing_former_columns(getattr(QuerySet, _name)))


class GaugeManager(Manager[Row]):
    """Not made by `as_manager`, so that the type checker sees plain querysets of gauges."""

    _queryset_class = GaugeQuerySet

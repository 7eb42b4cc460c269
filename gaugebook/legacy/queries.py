"""The columns that a gauge had in 1.0.0, in queries.

One that only picks an event or a reason is SQL. One that needs the rule is replayed, since that has no SQL.
"""

import json
from collections.abc import Collection
from datetime import datetime
from typing import Any

from django.db import models
from django.db.models import Case, Exists, F, Func, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast, Coalesce

from gaugebook.legacy import columns
from gaugebook.legacy.forwarding import warn
from gaugebook.legacy.standing import RECALLS
from gauges.standing import Reason
from gauges.timeline import What
from inventory.database import bulk
from inventory.models import Event, Gauge
from inventory.timeline.loading import timelines_of


def _events(*kinds: What) -> QuerySet[Event]:
    return Event.objects.filter(gauge=OuterRef("pk"), kind__in=kinds, withdrawal=None)


def _of_latest(value: Any, *kinds: What) -> Subquery:
    return Subquery(_events(*kinds).order_by("-day", "-at", "-id").values(value=value)[:1])


def _date_in(field: str, key: str) -> Cast:
    return Cast(KeyTextTransform(key, field), models.DateField())


def _of_hold(field: str) -> Subquery:
    return _of_latest(Case(When(kind=What.HELD, then=F(field))), What.HELD, What.RELEASED)


def _of_extension(key: str) -> Subquery:
    """A new interval has neither key, and so ends it."""
    return _of_latest(_date_in("details", key), What.DUE_SET, What.INTERVAL_SET)


class _Replayed(Func):
    """Each gauge's value, worked out when the query runs, and looked up by its id."""

    def __init__(self, name: str, field: "models.Field[Any, Any]", among: Q | Exists | None = None) -> None:
        super().__init__(F("pk"), output_field=field)
        self.column, self.among = name, among or Q()

    def _values(self, connection: Any) -> str:
        found = {}
        for batch in bulk.batches(Gauge.objects.filter(self.among).iterator(500), 500):
            for timeline in timelines_of(batch):
                value = columns.READERS[self.column](timeline)
                if isinstance(value, datetime):
                    value = connection.ops.adapt_datetimefield_value(value)
                found[timeline.gauge.pk] = value
        return json.dumps(found, default=str)

    def as_sql(self, compiler: Any, connection: Any, *_args: Any, **_more: Any) -> Any:
        # One statement may name a column several times.
        known = vars(compiler).setdefault("replayed", {})
        if self.column not in known:
            known[self.column] = self._values(connection)
        key, parameters = compiler.compile(self.get_source_expressions()[0])
        if connection.vendor == "postgresql":
            sql = f"(%s::jsonb ->> {key}::text)::{self.output_field.cast_db_type(connection)}"
        else:
            sql = f"json_extract(%s, '$.' || {key})"
        return sql, (known[self.column], *parameters)


_STATED = Exists(_events(What.DATE_STATED))
_WHY_RECALLED = Case(*(When(kind=what, then=Value(why)) for why, what in RECALLS.items()))
_MAY_BE_RECALLED = Q(bars__has_any_keys=[Reason.FOUND, Reason.RENEWED, Reason.USED_UP])
EXPRESSIONS: dict[str, Any] = {
    "due_set_after": _of_extension("after"),
    "due_set_to": _of_extension("due"),
    "held_at": _of_hold("at"),
    "held_on": _of_hold("day"),
    "hold_open": Case(When(bars__has_key=Reason.HELD.value, then=True), default=False),
    "outdated_on": _date_in("bars", Reason.LIMITS_CHANGED.value),
    "recall": Coalesce(_of_latest(_WHY_RECALLED, *RECALLS.values()), Value("")),
    "recalled_at": _of_latest(F("at"), *RECALLS.values()),
    "recalled_on": _of_latest(F("day"), *RECALLS.values()),
    "last_entered_at": _Replayed("last_entered_at", models.DateTimeField()),
    "prior_calibration": _Replayed("prior_calibration", models.DateField(), _STATED),
    "prior_limit_set": Coalesce(_Replayed("prior_limit_set", models.CharField(), _STATED), Value("")),
    "recall_open": Coalesce(_Replayed("recall_open", models.BooleanField(), _MAY_BE_RECALLED), False),
    "status_since": _Replayed("status_since", models.DateField()),
    "used_up_on": _Replayed("used_up_on", models.DateField(), Q(bars__has_key=Reason.USED_UP.value)),
}


def _minding_nulls(condition: Any) -> Any:
    """Negated, a comparison keeps the rows that have no value. Django sees to that only for real columns."""
    if isinstance(condition, Q):
        children = map(_minding_nulls, condition.children)
        return Q.create(list(children), condition.connector, condition.negated)
    if isinstance(condition, tuple) and condition[1] is not None and not condition[0].endswith("__isnull"):
        name = condition[0].partition("__")[0]
        if name in EXPRESSIONS:
            return Q(condition, (f"{name}__isnull", False))
    return condition


def provide(
    gauges: QuerySet[Gauge],
    method: str,
    names: Collection[str],
    args: tuple[Any, ...],
    kwargs: dict[str, Any],
) -> tuple[QuerySet[Gauge], tuple[Any, ...], dict[str, Any]]:
    """The queryset and the arguments with which a method that names these columns can be called."""
    for name in sorted(names):
        warn(f"Gauge.{name}")
    if method in ("only", "defer"):
        rest = tuple(name for name in args if name not in names)
        return gauges, (*rest, "id") if method == "only" else rest, kwargs
    if method in ("filter", "exclude"):
        args, kwargs = (_minding_nulls(Q(*args, *kwargs.items())),), {}
    # Only where no instances are made, since those take no such attribute.
    selects = method in ("values", "values_list", "aggregate")
    gauges = gauges.all()
    for name in sorted(names):
        if name not in gauges.query.annotation_select:
            gauges.query.add_annotation(EXPRESSIONS[name], name, select=selects)
    return gauges, args, kwargs

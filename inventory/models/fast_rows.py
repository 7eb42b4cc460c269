"""Building instances without `Model.__init__`, which would take a seventh of an import's time."""

from collections.abc import Callable, Collection
from functools import cache
from typing import Any, Self

from django.db import models
from django.db.models.base import ModelState


@cache
def _defaults(model: type[models.Model]) -> tuple[dict[str, Any], dict[str, Callable[[], Any]]]:
    """Every column's default, and the makers of those that each instance gets afresh."""
    fields = model._meta.concrete_fields
    makers = {
        field.attname: field.default for field in fields if field.has_default() and callable(field.default)
    }
    return {field.attname: field.get_default() for field in fields}, makers


class FastRows(models.Model):
    """A model whose rows come by the hundred thousand. These two ways to build one send no init signals."""

    class Meta:
        abstract = True

    @classmethod
    def unsaved(cls, **values: Any) -> Self:
        """As `cls(**values)`, but a relation is given by its column, as in `gauge_id`."""
        defaults, makers = _defaults(cls)
        instance = cls.__new__(cls)
        instance.__dict__ = defaults | values
        if len(vars(instance)) > len(defaults):
            raise TypeError(f"{cls.__name__} has no column {min(values.keys() - defaults.keys())}")
        for name, make in makers.items():
            if name not in values:
                setattr(instance, name, make())
        instance._state = ModelState()
        return instance

    # The stubs describe a later Django, which passes one more argument.
    @classmethod
    def from_db(cls, db: str | None, field_names: Collection[str], values: Collection[Any]) -> Self:  # type: ignore[override]
        instance = cls.__new__(cls)
        instance.__dict__ = dict(zip(field_names, values, strict=True))
        instance._state = ModelState()
        instance._state.adding, instance._state.db = False, db
        return instance

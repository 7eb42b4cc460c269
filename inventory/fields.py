"""Lengths are stored as whole picometres, since SQLite keeps decimals as floats."""

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django.db import models

from gauges.lengths import from_picometres, to_picometres

if TYPE_CHECKING:
    _Length = models.Field[Decimal | None, Decimal | None]
    _Lengths = models.Field[Sequence[Decimal], Sequence[Decimal]]
else:
    _Length = _Lengths = models.Field


class LengthField(_Length):
    """A Decimal in millimetres."""

    def get_internal_type(self) -> str:
        return "BigIntegerField"

    def from_db_value(self, value: int | None, *_context: object) -> Decimal | None:
        return None if value is None else from_picometres(value)

    def get_prep_value(self, value: Any) -> int | None:
        return None if value is None else to_picometres(Decimal(value))


class LengthsField(_Lengths):
    """A member's readings in one column, as picometres apart by spaces."""

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_context: object) -> tuple[Decimal, ...]:
        return tuple(map(from_picometres, value.split())) if value else ()

    def get_prep_value(self, value: Any) -> str:
        return " ".join([str(to_picometres(length)) for length in value])

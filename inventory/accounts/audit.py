"""Writing the audit trail. Callers do so in the transaction of the change itself."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.utils import timezone

from gauges.lengths import plain
from inventory.accounts.access import Actor
from inventory.models import AuditEntry, Gauge


def jsonable(value: object) -> Any:
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, Decimal):
        return plain(value)
    if isinstance(value, (list, tuple)):
        return [jsonable(item) for item in value]
    return value.isoformat() if isinstance(value, date) else str(value)


def entry(
    actor: Actor,
    action: str,
    about: Gauge | str,
    changes: Mapping[str, object] | None = None,
    reason: str = "",
    at: datetime | None = None,
) -> AuditEntry:
    """An unsaved row, for writing in bulk. That is quicker where the rows share their moment."""
    return AuditEntry.unsaved(
        at=at or timezone.now(),
        actor=actor.name,
        action=action,
        gauge_id=about.pk if isinstance(about, Gauge) else None,
        subject=str(about),
        changes={name: jsonable(value) for name, value in (changes or {}).items()},
        reason=reason,
    )


def record(
    actor: Actor,
    action: str,
    about: Gauge | str,
    changes: Mapping[str, object] | None = None,
    reason: str = "",
) -> None:
    entry(actor, action, about, changes, reason).save()

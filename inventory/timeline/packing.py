"""A whole timeline as plain lists, so that an export can take it to another installation."""

from datetime import date, datetime
from typing import Any

from gauges.timeline import Fact, What
from inventory.models import Event, EventWithdrawal, Movement
from inventory.timeline.loading import Timeline

_MOVEMENT = ("person", "machine", "job", "concession", "issued_by", "returned_by", "uses")
Packed = dict[str, list[list[Any]]]


def _event(event: Event) -> list[Any]:
    row = [event.day.isoformat(), event.at.isoformat(), event.kind, event.details, event.by, event.reason]
    if event.withdrawn_at:
        row.append([event.withdrawn_at.isoformat(), event.withdrawal.by, event.withdrawal.reason])
    return row


def _stand_in(fact: Fact) -> list[Any]:
    details = {name: getattr(fact, name) for name in ("limits", "verdict", "failed_as_found", "in_doubt")}
    return [fact.day.isoformat(), fact.at.isoformat(), fact.what.value, details, "", ""]


def _movement(movement: Movement) -> list[Any]:
    times = (at and at.isoformat() for at in (movement.issued_at, movement.returned_at))
    return [*times, *(getattr(movement, name) for name in _MOVEMENT)]


def pack(timeline: Timeline) -> Packed:
    """Each calibration goes along in brief, so that the standing is right before its record arrives."""
    events = [_event(event) for event in timeline.events if not timeline.has_record(event)]
    return {
        "events": events + [_stand_in(fact) for fact in timeline.calibrations],
        "movements": [_movement(movement) for movement in timeline.movements],
    }


def unpack(packed: Packed, timeline: Timeline) -> None:
    """Into the empty timeline of a new gauge."""
    for day, at, kind, details, by, reason, *withdrawn in packed["events"]:
        event = timeline.add(What(kind), date.fromisoformat(day), datetime.fromisoformat(at), **details)
        event.by, event.reason = by, reason
        for when, who, why in withdrawn:
            event.withdrawn_at = datetime.fromisoformat(when)
            timeline.withdrawals.append(
                EventWithdrawal(event=event, at=event.withdrawn_at, by=who, reason=why)
            )
    for out, back, *rest in packed["movements"]:
        timeline.movements.append(
            Movement(
                issued_at=datetime.fromisoformat(out),
                returned_at=back and datetime.fromisoformat(back),
                **dict(zip(_MOVEMENT, rest, strict=True)),
            )
        )
    timeline.gauge.registered = timeline.standing().registered or timeline.today


def is_of(packed: Packed, timeline: Timeline) -> bool:
    """Whether both begin with the same registration."""
    _day, at, _kind, details, *_rest = packed["events"][0]
    return any((e.at, e.details) == (datetime.fromisoformat(at), details) for e in timeline.events[:1])


def has_news(packed: Packed, timeline: Timeline) -> bool:
    """Whether it holds an event, issue or calibration that this timeline has never had."""
    known = {
        *(event.at for event in timeline.events),
        *(record.at for record in timeline.on_file),
        *(movement.issued_at for movement in timeline.movements),
    }
    times = [*(event[1] for event in packed["events"]), *(movement[0] for movement in packed["movements"])]
    return not known.issuperset(map(datetime.fromisoformat, times))

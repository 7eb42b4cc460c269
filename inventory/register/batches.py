"""One change to any number of gauges. It is made to all of them, or to none."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from gauges.timeline import What
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role, Status
from inventory.database import bulk
from inventory.models import Gauge
from inventory.register import lookup, places
from inventory.register.registrar import Registrar
from inventory.timeline import writer
from inventory.timeline.loading import Timeline, timelines_of

MOST = 2000


def locked_timelines(gauges: Sequence[Gauge]) -> list[Timeline]:
    """In the order of their numbers."""
    if not 0 < len(gauges) <= MOST:
        raise Refusal(_("Choose 1 to {n:,} gauges.").format(n=MOST), "gauges")
    locked = lookup.loaded(lookup.for_update().filter(pk__in=bulk.listed_ids(gauge.pk for gauge in gauges)))
    lookup.with_relations(locked)
    return timelines_of(sorted(locked, key=lambda gauge: gauge.sort_key))


def refuse_any(timelines: Sequence[Timeline], applies: Callable[[Gauge], object], why: str) -> None:
    """`why` has a place for their numbers."""
    if numbers := [timeline.gauge.number for timeline in timelines if applies(timeline.gauge)]:
        raise Refusal(why.format(numbers=", ".join(numbers[:20]) + " …" * bool(numbers[20:])), "gauges")


def add_to_each(
    actor: Actor, timelines: Sequence[Timeline], what: What, action: str, reason: str = "", **details: Any
) -> None:
    for timeline in timelines:
        timeline.add(what, **details)
    bulk.insert([audit.entry(actor, action, timeline.gauge, details, reason) for timeline in timelines])
    writer.restate(actor, timelines, reason)


def _not_retired(gauges: Sequence[Gauge]) -> list[Timeline]:
    timelines = locked_timelines(gauges)
    refuse_any(
        timelines, lambda gauge: gauge.status == Status.RETIRED, _("Leave out the retired: {numbers}.")
    )
    return timelines


@transaction.atomic
def hold_gauges(*, actor: Actor, gauges: Sequence[Gauge], reason: str) -> None:
    actor.require(Role.TECHNICIAN)
    add_to_each(actor, _not_retired(gauges), What.HELD, "held", values.reason(reason))


@transaction.atomic
def report_damaged(*, actor: Actor, gauges: Sequence[Gauge], reason: str) -> None:
    actor.require(Role.OPERATOR)
    add_to_each(
        actor, _not_retired(gauges), What.HELD, "reported-damaged", values.reason(reason), damaged=True
    )


@transaction.atomic
def mark_ordered(*, actor: Actor, gauges: Sequence[Gauge], reason: str = "") -> None:
    """The mark ends when an end is replaced, or when its event is withdrawn."""
    actor.require(Role.TECHNICIAN)
    reason = values.reason(reason, required=False)
    add_to_each(actor, _not_retired(gauges), What.REPLACEMENT_ORDERED, "replacement-ordered", reason)


@transaction.atomic
def change_gauges(*, actor: Actor, gauges: Sequence[Gauge], reason: str = "", **entered: Any) -> None:
    """`entered` is as for `change_gauge`, but has no number."""
    registrar, prepared = Registrar(actor), []
    if "number" in entered:
        raise Refusal(_("Each gauge needs a number of its own."), "number")
    timelines = {timeline.gauge.pk: timeline for timeline in locked_timelines(gauges)}
    for timeline in timelines.values():
        try:
            prepared.append(registrar.prepare(timeline.gauge, entered, timeline_of=lambda g: timelines[g.pk]))
        except Refusal as refusal:
            named = {name: f"{timeline.gauge.number}: {text}" for name, text in refusal.problems.items()}
            raise Refusal.of(named) from None
    registrar.store(prepared, values.reason(reason, required=False))


def move_gauges(*, actor: Actor, gauges: Sequence[Gauge], location: str, reason: str = "") -> None:
    """Only an admin's move makes a new location."""
    actor.require(Role.TECHNICIAN)
    name = values.read_all({"location": values.text(100)}, {"location": location})["location"]
    if name and not actor.may(Role.ADMIN) and not places.keys_within(name):
        raise Refusal(_("There is no location “{name}”. An admin can add it.").format(name=name), "location")
    change_gauges(actor=replace(actor, role=Role.ADMIN), gauges=gauges, reason=reason, location=name)

"""Taking a mistaken event out of the reckoning."""

from django.db import transaction
from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from gauges.timeline import What
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role
from inventory.models import Event, Gauge
from inventory.register import lookup
from inventory.register.gauge_values import INTERVALS
from inventory.timeline import writer
from inventory.timeline.loading import timeline_of

# These say what the register holds, which only editing the gauge changes.
_LASTING = (What.REGISTERED, What.RENUMBERED, What.MATERIAL_SET)
_OF_THE_LAB = (
    What.RENEWED,
    What.RECORD_ACCEPTED,
    What.SENT_TO_LAB,
    What.BACK_FROM_LAB,
    What.REPLACEMENT_ORDERED,
)


def role_to_withdraw(event: Event) -> Role | None:
    """None where nobody may. A hold is an admin's to end, whoever made it."""
    if event.kind in _LASTING or (event.kind == What.WEAR_DUE and not event.details["due"]):
        return None
    return Role.TECHNICIAN if event.kind in _OF_THE_LAB else Role.ADMIN


@transaction.atomic
def withdraw_event(*, actor: Actor, event: Event, reason: str) -> Gauge:
    """Returns the gauge as it now is."""
    if not (role := role_to_withdraw(event)):
        raise Refusal(_("This event cannot be withdrawn. Edit the gauge, or retire it."))
    actor.require(role)
    reason, gauge = values.reason(reason), lookup.locked(event.gauge)
    timeline = timeline_of(gauge)
    found = next((other for other in timeline.counting() if other.pk == event.pk), None)
    if not found:
        raise Refusal(_("That event has already been withdrawn, or replaced by its record."))
    timeline.withdraw(found, reason)
    standing = timeline.standing()
    if standing.limits != gauge.fingerprint:
        raise Refusal(_("The gauge still has these limits. First edit it back to those that it had before."))
    facts: dict[str, object] = {"event": event.pk, "kind": event.kind, "date": event.day}
    for name, value in zip(INTERVALS, standing.interval, strict=True):
        if value != (had := getattr(gauge, name)):
            facts[name] = [had, value]
            setattr(gauge, name, value)
    gauge.save()
    audit.record(actor, "event-withdrawn", gauge, facts, reason)
    writer.store_facts(actor, [timeline])
    # Read anew, since an acceptance bears on the calibrations.
    writer.restate(actor, [timeline_of(gauge)])
    return gauge

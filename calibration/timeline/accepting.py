"""Accepting a record although a master puts it in doubt."""

from django.db import transaction
from django.utils.translation import gettext as _

from calibration.models import Calibration
from calibration.records import withdrawals
from calibration.timeline import doubts, following
from gauges.refusal import Refusal
from gauges.timeline import What
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role
from inventory.register import lookup
from inventory.timeline import writer
from inventory.timeline.loading import Timeline, timeline_of


@transaction.atomic
def accept_record(*, actor: Actor, calibration: Calibration, reason: str) -> None:
    """It answers the doubts that are known now, and no later ones."""
    actor.require(Role.TECHNICIAN)
    reason, gauge = values.reason(reason), lookup.locked(calibration.gauge)
    withdrawals.check_standing(calibration)
    withdrawals.check_second_person(
        actor,
        calibration,
        _("This lab works with a second person's approval, so someone else must accept it."),
    )
    keys = [doubt.key for doubt, _master in doubts.doubts_of(calibration)]
    if not keys:
        raise Refusal(_("This record is not in doubt."))
    timeline: Timeline = timeline_of(gauge)
    day, moment = calibration.date.isoformat(), calibration.placed_at.isoformat()
    timeline.add(What.RECORD_ACCEPTED, date=day, record=moment, doubts=keys)
    writer.store_facts(actor, [timeline], reason)
    audit.record(actor, "record-accepted", gauge, {"calibration": calibration.pk, "date": day}, reason)
    following.restate(actor, gauge)

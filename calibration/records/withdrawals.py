"""Taking a record out of the reckoning: by a correction, once that counts, or by voiding it."""

from collections.abc import Iterator

from django.db import transaction
from django.utils.translation import gettext as _

from calibration import impact, upkeep
from calibration.models import Calibration, Withdrawal
from gauges.refusal import Refusal
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role
from inventory.models import Gauge, Preferences
from inventory.register import lookup


def corrected_by(record: Calibration) -> Iterator[Calibration]:
    """The record that it corrects, the one that that corrects, and so on."""
    while record.corrects:
        record = record.corrects
        yield record


def is_withdrawn(record: Calibration) -> bool:
    return Withdrawal.objects.filter(calibration=record).exists()


def check_standing(record: Calibration) -> None:
    if is_withdrawn(record):
        raise Refusal(_("That record has already been superseded or voided."))


def check_correctable(record: Calibration, gauge: Gauge) -> None:
    if record.gauge_id != gauge.pk:
        raise Refusal(_("That record is another gauge's. Void it, and enter this one afresh."), "supersedes")
    check_standing(record)
    if record.corrections.filter(withdrawal=None).exists():
        raise Refusal(_("A correction of that record awaits approval. Correct or void that one."))


def supersede(actor: Actor, correction: Calibration) -> None:
    """Called only once the correction counts, or a failure could be corrected away with no approval."""
    for record in corrected_by(correction):
        if not is_withdrawn(record):
            _withdraw(actor, record, correction.correction_reason, correction)


@transaction.atomic
def void_calibration(*, actor: Actor, calibration: Calibration, reason: str) -> None:
    actor.require(Role.TECHNICIAN)
    gauge = lookup.locked(calibration.gauge)
    if Preferences.current().second_person_approval and actor.user and actor.user.pk == calibration.author_id:
        raise Refusal(
            _("This lab works with a second person's approval, so someone else must void your record.")
        )
    check_standing(calibration)
    _withdraw(actor, calibration, values.reason(reason), None)
    upkeep.review([gauge], actor)


def _withdraw(actor: Actor, record: Calibration, reason: str, replacement: Calibration | None) -> None:
    Withdrawal.objects.create(calibration=record, replacement=replacement, reason=reason, by=actor.name)
    impact.follow_withdrawal(actor, record, replacement, reason)
    facts = {"calibration": record.pk, "date": record.date} | (
        {"replacement": replacement.pk} if replacement else {}
    )
    audit.record(actor, "superseded" if replacement else "voided", record.gauge, facts, reason)

"""Taking a record out of the reckoning: by a correction, once that counts, or by voiding it."""

from collections.abc import Iterator

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.models import Calibration, Signature, Withdrawal
from calibration.records import attachments
from calibration.timeline import following
from gauges.decision import FAILING
from gauges.refusal import Refusal
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role
from inventory.models import Gauge, Preferences
from inventory.register import dispatches, lookup
from inventory.timeline import writer
from inventory.timeline.loading import timeline_of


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
        raise Refusal(_("A correction of that record awaits approval. Amend or void that one."))


def supersede(actor: Actor, correction: Calibration) -> None:
    """Called only once the correction counts, or a failure could be corrected away with no approval."""
    for record in corrected_by(correction):
        if not is_withdrawn(record):
            _withdraw(actor, record, correction.correction_reason, correction)


def check_second_person(actor: Actor, record: Calibration, refusal: str) -> None:
    if actor.user and actor.user.pk == record.author_id and Preferences.current().second_person_approval:
        raise Refusal(refusal)


def failure_corrected_by(record: Calibration) -> Calibration | None:
    """The latest failure that would vanish with this record."""
    for earlier in corrected_by(record):
        withdrawal = Withdrawal.objects.filter(calibration=earlier).first()
        if not withdrawal:
            return None
        if withdrawal.replacement_id and (earlier.verdict in FAILING or earlier.found_verdict in FAILING):
            return earlier
    return None


@transaction.atomic
def void_calibration(
    *, actor: Actor, calibration: Calibration, reason: str, with_failure: bool = False
) -> None:
    """A failure that the record corrected comes back, unless it is to be voided `with_failure`."""
    actor.require(Role.TECHNICIAN)
    gauge = lookup.locked(calibration.gauge)
    check_second_person(
        actor,
        calibration,
        _("This lab works with a second person's approval, so someone else must void your record."),
    )
    check_standing(calibration)
    reason = values.reason(reason)
    _withdraw(actor, calibration, reason, None)
    if not with_failure and (failure := failure_corrected_by(calibration)):
        # A pass as left that never counted must not begin to now.
        pending = failure.needs_approval and not failure.signatures.filter(meaning=Signature.Meaning.APPROVED)
        _restore(actor, failure, calibration, reason, needs_approval=pending)
    dispatches.undo_returns(timeline := timeline_of(gauge), reason)
    writer.store_facts(actor, [timeline])
    following.restate(actor, gauge)


@transaction.atomic
def undo_correction(*, actor: Actor, calibration: Calibration, reason: str) -> Calibration:
    """Returns a new correction, with the values that the record had before this one."""
    actor.require(Role.TECHNICIAN)
    gauge, earlier = lookup.locked(calibration.gauge), calibration.corrects
    check_correctable(calibration, gauge)
    if not earlier:
        raise Refusal(_("This record corrects no other, so there is nothing to undo."))
    if not is_withdrawn(earlier):
        raise Refusal(_("This correction still awaits approval. Void it, and the earlier record stands."))
    needs_approval = Preferences.current().second_person_approval
    restored = _restore(actor, earlier, calibration, values.reason(reason), needs_approval=needs_approval)
    if not needs_approval:
        supersede(actor, restored)
    following.restate(actor, gauge)
    return restored


def _restore(
    actor: Actor, earlier: Calibration, corrects: Calibration, reason: str, *, needs_approval: bool
) -> Calibration:
    record = Calibration.objects.get(pk=earlier.pk)
    record.pk, record._state.adding = None, True
    record.corrects, record.correction_reason, record.needs_approval = corrects, reason, needs_approval
    record.entered_at, record.entered_by, record.author, record.entry_key = (
        timezone.now(),
        actor.name,
        actor.user,
        "",
    )
    record.save()
    for use in earlier.masters.order_by("id"):
        use.pk, use._state.adding, use.calibration = None, True, record
        use.save()
    attachments.carry_over(earlier, record)
    facts = {"calibration": record.pk, "date": record.date, "verdict": record.verdict, "restores": earlier.pk}
    audit.record(actor, "calibrated", record.gauge, facts, reason)
    return record


def _withdraw(actor: Actor, record: Calibration, reason: str, replacement: Calibration | None) -> None:
    Withdrawal.objects.create(calibration=record, replacement=replacement, reason=reason, by=actor.name)
    facts = {"calibration": record.pk, "date": record.date} | (
        {"replacement": replacement.pk} if replacement else {}
    )
    audit.record(actor, "superseded" if replacement else "voided", record.gauge, facts, reason)

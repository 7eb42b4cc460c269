"""What decided on reviews in `calibration.impact`. All of a gauge's reviews are now reconciled at once."""

from django.db import transaction

from calibration.models import Calibration
from calibration.reviews import opening
from inventory.accounts.access import SYSTEM, Actor
from inventory.register import lookup
from inventory.timeline.loading import timeline_of


def calls_for_review(calibration: Calibration) -> bool:
    """Whether what failed may have met a part, which a new gauge or a new end has not."""
    return opening.calls_for_review(timeline_of(calibration.gauge), calibration)


def open_if_failed(calibration: Calibration) -> None:
    """Failing again with no pass or issue in between is one failure, and has one review."""
    _reconcile(SYSTEM, calibration)


def follow_withdrawal(
    actor: Actor, record: Calibration, replacement: Calibration | None, reason: str
) -> None:
    """After `record` was withdrawn. Its withdrawal names the replacement and the reason."""
    _reconcile(actor, record)


@transaction.atomic
def _reconcile(actor: Actor, record: Calibration) -> None:
    opening.reconcile(actor, [timeline_of(lookup.locked(record.gauge))])

"""Closing an impact review."""

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.models import ImpactReview
from calibration.reviews.exposure import exposed
from calibration.timeline import following
from gauges.refusal import Refusal
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role
from inventory.register import lookup
from inventory.timeline.loading import timeline_of

DISPOSITIONS = [
    code for code in ImpactReview.Disposition.values if code != ImpactReview.Disposition.WITHDRAWN
]


@transaction.atomic
def close_review(*, actor: Actor, review: ImpactReview, disposition: str, reason: str) -> None:
    actor.require(Role.TECHNICIAN)
    values.read_all({"disposition": values.Choice(DISPOSITIONS)}, {"disposition": disposition or "?"})
    reason = values.reason(reason)
    gauge = lookup.locked(review.calibration.gauge)
    if not ImpactReview.objects.filter(pk=review.pk, closed_at=None).update(
        closed_at=timezone.now(),
        closed_by=actor.name,
        disposition=disposition,
        reason=reason,
        movements_seen=[movement.pk for movement in exposed(timeline_of(gauge), review.calibration)],
    ):
        raise Refusal(_("This review is already closed."))
    facts = {"calibration": review.calibration_id, "disposition": disposition}
    audit.record(actor, "review-closed", gauge, facts, reason)
    following.review([gauge], actor)

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calibration.models.record import Calibration
from inventory.models import Movement


class WearModel(models.Model):
    """One row: what the whole register says about wear, as last fitted."""

    by_days = models.JSONField(default=dict)
    by_uses = models.JSONField(default=dict)
    fitted_at = models.DateTimeField(null=True)
    # The latest change to any gauge when the fit began, in microseconds since 1970.
    as_of_entry = models.BigIntegerField(default=0)
    rest_until = models.DateTimeField(null=True)
    lease_until = models.DateTimeField(null=True)
    backtest = models.JSONField(default=dict)
    backtest_asked = models.BooleanField(default=False)


class ImpactReview(models.Model):
    """Opened when a gauge fails as found: what may it have let through?"""

    refuses = ("DELETE",)

    class Disposition(models.TextChoices):
        NO_IMPACT = "no-impact", _("No product affected")
        REINSPECTED = "reinspected", _("Product inspected again")
        REWORKED = "reworked", _("Product reworked or scrapped")
        CUSTOMER_TOLD = "customer-told", _("Customer informed")
        WITHDRAWN = "withdrawn", _("The calibration was withdrawn")

    calibration = models.OneToOneField(Calibration, models.PROTECT, related_name="impact_review")
    opened_at = models.DateTimeField(default=timezone.now)
    closed_at = models.DateTimeField(null=True)
    closed_by = models.CharField(max_length=150, blank=True)
    disposition = models.CharField(max_length=16, choices=Disposition, blank=True)
    reason = models.TextField(blank=True)
    # The ids of the movements that it listed when it was closed. None until the next reconciling.
    movements_seen = models.JSONField(null=True)
    # How it was closed before it had to be opened again.
    earlier_closings = models.JSONField(default=list)

    class Meta:
        indexes = [models.Index(fields=["id"], name="review_open", condition=Q(closed_at__isnull=True))]

    def get_absolute_url(self) -> str:
        return reverse("review", args=[self.pk])

    def has_seen(self, movement: Movement) -> bool:
        if self.movements_seen is None:
            # It was imported, or closed by release 1.0.0, which listed the issues until the failure's entry.
            entered = timezone.localdate(self.calibration.entered_at)
            listed = timezone.localdate(movement.issued_at) <= entered
            return listed and self.closed_at is not None and movement.issued_at <= self.closed_at
        return movement.pk in self.movements_seen

    def reopen(self) -> None:
        assert self.closed_at
        day = timezone.localdate(self.closed_at).isoformat()
        self.earlier_closings.append(
            {"date": day, "by": self.closed_by, "disposition": self.disposition, "reason": self.reason}
        )
        self.closed_at, self.closed_by, self.disposition, self.reason = None, "", "", ""

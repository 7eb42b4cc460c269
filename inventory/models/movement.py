from django.db import models
from django.db.models import Q


class Movement(models.Model):
    """One issue of a gauge, and its return."""

    refuses = ("DELETE",)

    gauge = models.ForeignKey("inventory.Gauge", models.PROTECT, related_name="movements")
    person = models.CharField(max_length=100, blank=True)
    machine = models.CharField(max_length=100, blank=True)
    job = models.CharField(max_length=100, blank=True)
    concession = models.TextField(blank=True)
    issued_at = models.DateTimeField()
    issued_by = models.CharField(max_length=150)
    returned_at = models.DateTimeField(null=True)
    returned_by = models.CharField(max_length=150, blank=True)
    uses = models.PositiveIntegerField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["gauge"], condition=Q(returned_at__isnull=True), name="out_once_at_a_time"
            )
        ]

    @property
    def holder(self) -> str:
        return ", ".join(filter(None, (self.person, self.machine, self.job)))

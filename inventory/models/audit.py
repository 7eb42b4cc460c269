from django.db import models
from django.utils import timezone

from inventory.models.fast_rows import FastRows


class AuditEntry(FastRows):
    """Codes and values, not sentences. The actor is text, so that renaming a user rewrites no history."""

    refuses = ("UPDATE", "DELETE")

    at = models.DateTimeField(default=timezone.now)
    actor = models.CharField(max_length=150)
    action = models.CharField(max_length=32)
    gauge = models.ForeignKey("inventory.Gauge", models.PROTECT, null=True, related_name="audit")
    subject = models.CharField(max_length=255, blank=True)
    # A name maps to a value, or to [before, after].
    changes = models.JSONField(default=dict)
    reason = models.TextField(blank=True)

    class Meta:
        verbose_name_plural = "audit entries"

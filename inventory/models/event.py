from datetime import date, datetime
from typing import Any

from django.db import models
from django.utils import timezone

from gauges.due_dates import Interval
from gauges.timeline import Fact, What
from inventory.models.fast_rows import FastRows

_KINDS = {what.value: what for what in What}


class Event(FastRows):
    """A dated fact of a gauge's life that is neither a calibration nor a movement.

    An event of the kind `passed` or `failed` stands in for a calibration of another installation, until its
    record is imported.
    """

    refuses = ("UPDATE", "DELETE")

    gauge = models.ForeignKey("inventory.Gauge", models.PROTECT, related_name="events")
    day = models.DateField()
    # When it was entered, which orders the facts of one day.
    at = models.DateTimeField()
    # A value of `gauges.timeline.What`.
    kind = models.CharField(max_length=20)
    details = models.JSONField(default=dict)
    by = models.CharField(max_length=150)
    reason = models.TextField(blank=True)

    # Set by `inventory.timeline.loading`.
    withdrawn_at: datetime | None = None

    @property
    def tells_of_a_failure(self) -> bool:
        """As found or as left."""
        return self.kind == What.FAILED or bool(self.details.get("failed_as_found"))

    @property
    def fact(self) -> Fact:
        details: dict[str, Any] = self.details
        due, after = details.get("due"), details.get("after")
        return Fact(
            self.day,
            self.at,
            _KINDS[self.kind],
            details.get("limits", ""),
            Interval(**details.get("interval", {})),
            details.get("verdict", ""),
            details.get("failed_as_found", False),
            details.get("in_doubt", False),
            due and date.fromisoformat(due),
            after and date.fromisoformat(after),
        )


class EventWithdrawal(models.Model):
    """The event was a mistake, and counts as if it had never been entered."""

    refuses = ("UPDATE", "DELETE")

    event = models.OneToOneField(Event, models.PROTECT, related_name="withdrawal")
    at = models.DateTimeField(default=timezone.now)
    by = models.CharField(max_length=150)
    reason = models.TextField(blank=True)


class UpgradeNote(models.Model):
    """What an earlier release said of a gauge. Once compared, only the notes of a changed answer are kept."""

    gauge = models.OneToOneField("inventory.Gauge", models.PROTECT, related_name="+")
    was_usable = models.BooleanField()
    was_status = models.CharField(max_length=12)
    was_why = models.CharField(max_length=100, blank=True)
    was_due = models.DateField(null=True)
    # Empty until the answers are compared.
    text = models.TextField(blank=True)
    read_at = models.DateTimeField(null=True)

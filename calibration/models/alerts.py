from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inventory.models import Gauge, Location, User


class AlertKind(models.TextChoices):
    """Most urgent first."""

    FAILED = "failed", _("Failed or worn out")
    IN_DOUBT = "in-doubt", _("In doubt for its master")
    RECALLED = "recalled", _("Quarantined, but still out")
    LATE = "late", _("Late at an outside lab")
    OVERDUE = "overdue", _("Overdue")
    PROBABLY_WORN_OUT = "probably-worn-out", _("Probably worn out")
    NEAR_LIMIT = "near-limit", _("Near its wear limit")
    WEAR_OUT = "wear-out", _("May wear out soon")
    DUE_SOON = "due-soon", _("Due soon")


class Alert(models.Model):
    """One state of one gauge that people should know of. It is closed when that state ends."""

    gauge = models.ForeignKey(Gauge, models.PROTECT, related_name="alerts", db_index=False)
    kind = models.CharField(max_length=20, choices=AlertKind)
    # What tells this occasion from the next: a due date, or the moment of a calibration.
    key = models.CharField(max_length=32)
    facts = models.JSONField(default=dict)
    raised_at = models.DateTimeField(default=timezone.now)
    closed_at = models.DateTimeField(null=True)
    acknowledged_at = models.DateTimeField(null=True)
    acknowledged_by = models.CharField(max_length=150, blank=True)
    # How often people have been told, and when they are to be told next.
    rounds = models.PositiveSmallIntegerField(default=0)
    notify_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["gauge", "kind", "key"], name="alert_recorded_once")]
        indexes = [
            models.Index(fields=["notify_at"], name="alert_to_notify", condition=Q(notify_at__isnull=False)),
            models.Index(fields=["kind", "id"], name="alert_open", condition=Q(closed_at__isnull=True)),
        ]


class Subscription(models.Model):
    class Pace(models.TextChoices):
        AT_ONCE = "at-once", _("At once")
        DAILY = "daily", _("Daily digest")
        WEEKLY = "weekly", _("Weekly digest")

    user = models.ForeignKey(User, models.PROTECT, related_name="subscriptions")
    # Left empty, each of these two means all.
    location = models.ForeignKey(Location, models.PROTECT, null=True, related_name="+")
    kind = models.CharField(max_length=20, choices=AlertKind, blank=True)
    pace = models.CharField(max_length=8, choices=Pace, default=Pace.AT_ONCE)


class Mail(models.Model):
    """One message to one recipient. Its text is written when it is sent, from the alerts still open then."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        FAILED = "failed", _("Failed, will be tried again")
        SENT = "sent", _("Sent")
        KEPT = "kept", _("Kept here: no mail server is set")
        NEEDLESS = "needless", _("Dropped: no longer needed")

    recipient = models.CharField(max_length=254)
    message_id = models.CharField(max_length=100, unique=True)
    state = models.CharField(max_length=8, choices=State, default=State.WAITING, db_index=True)
    created_at = models.DateTimeField(default=timezone.now)
    # When it is next to be tried; empty once it is done with.
    next_attempt = models.DateTimeField(null=True)
    lease_until = models.DateTimeField(null=True)
    # A server may have taken it though we never heard so. Nothing may be added under this Message-ID then.
    may_have_left = models.BooleanField(default=False)
    attempts = models.PositiveIntegerField(default=0)
    sent_at = models.DateTimeField(null=True)
    error = models.TextField(blank=True)
    subject = models.CharField(max_length=255, blank=True)
    text = models.TextField(blank=True)

    class Meta:
        indexes = [
            models.Index(
                fields=["next_attempt"], name="mail_pending", condition=Q(next_attempt__isnull=False)
            )
        ]

    @property
    def state_words(self) -> str:
        """Once there is a mail server, a kept mail hands its notices on. One of release 1.0.0 does not."""
        if self.state == self.State.KEPT and not self.next_attempt and not self.notices.exists():
            return str(_("Passed on to a later mail"))
        return self.get_state_display()


class Notice(models.Model):
    """One recipient is to hear of one alert, for the first time or again."""

    alert = models.ForeignKey(Alert, models.PROTECT, related_name="notices", db_index=False)
    recipient = models.CharField(max_length=254)
    round = models.PositiveSmallIntegerField()
    escalated = models.BooleanField(default=False)
    as_holder = models.BooleanField(default=False)
    send_after = models.DateTimeField()
    mail = models.ForeignKey(Mail, models.PROTECT, null=True, related_name="notices")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["alert", "recipient", "round"], name="notice_once")]
        indexes = [models.Index(fields=["send_after"], name="notice_pending", condition=Q(mail__isnull=True))]


class Scheduler(models.Model):
    """One row. Locking it makes concurrent runs take turns where they must."""

    last_success = models.DateTimeField(null=True)
    # Since when the mail server has taken no mail that was tried.
    mail_failing_since = models.DateTimeField(null=True)
    # How often in a row it has refused the login, a digest of that login, and when it may be tried again.
    refusals = models.PositiveSmallIntegerField(default=0)
    refused_login = models.CharField(max_length=64, default="")
    login_after = models.DateTimeField(null=True)

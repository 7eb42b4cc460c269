from pathlib import Path

from django.conf import settings
from django.db import models
from django.utils import timezone


def stored_at(sha256: str) -> Path:
    """Named by content, so that no user's text is ever part of a path."""
    return Path(settings.DATA_DIR) / "attachments" / sha256


class GaugeFile(models.Model):
    """A drawing, a photo or the like. One that is removed stays on the disk and in backups."""

    refuses = ("DELETE",)

    gauge = models.ForeignKey("inventory.Gauge", models.PROTECT, related_name="files")
    name = models.CharField(max_length=255)
    size = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64)
    # Set only for a picture that a page may show.
    media_type = models.CharField(max_length=20, blank=True)
    at = models.DateTimeField(default=timezone.now)
    removed_at = models.DateTimeField(null=True)

    @property
    def path(self) -> Path:
        return stored_at(self.sha256)

from pathlib import Path
from uuid import uuid4

from django.conf import settings
from django.db import models
from django.utils import timezone


class ImportJob(models.Model):
    """An uploaded spreadsheet on its way through mapping, preview and commit."""

    class State(models.TextChoices):
        MAPPING = "mapping"
        QUEUED = "queued"
        RUNNING = "running"
        PREVIEWED = "previewed"
        DONE = "done"
        FAILED = "failed"

    id = models.UUIDField(primary_key=True, default=uuid4)
    subject = models.CharField(max_length=16)
    file_name = models.CharField(max_length=200)
    user = models.ForeignKey("inventory.User", models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    state = models.CharField(max_length=10, choices=State, default=State.MAPPING, db_index=True)
    started_at = models.DateTimeField(null=True)
    # The headings and first rows, for the mapping page.
    sample = models.JSONField(default=dict)
    options = models.JSONField(default=dict)
    report = models.JSONField(default=dict)
    error = models.TextField(blank=True)

    @property
    def folder(self) -> Path:
        return Path(settings.DATA_DIR) / "imports" / self.id.hex


class ImportAnswers(models.Model):
    """What was answered for the last file with these headings."""

    key = models.CharField(primary_key=True, max_length=64)
    file_name = models.CharField(max_length=200)
    at = models.DateTimeField(auto_now=True)
    options = models.JSONField()

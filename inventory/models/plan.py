import hashlib
import json
from functools import lru_cache
from typing import Self

from django.db import models
from django.urls import reverse

from gauges.plans.points import PointList


class PlanVersion(models.Model):
    """A plan as it once stood. Calibrations point here, so a record keeps its own."""

    refuses = ("UPDATE", "DELETE")

    id = models.CharField(primary_key=True, max_length=24)
    content = models.JSONField()

    @classmethod
    def of(cls, points: PointList) -> Self:
        """An unsaved row, whose key is its content."""
        content = points.as_json()
        return cls(hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:24], content)

    @property
    def value(self) -> PointList:
        return _read(self)

    def store(self) -> None:
        PlanVersion.objects.bulk_create([self], ignore_conflicts=True)


@lru_cache(maxsize=256)
def _read(version: PlanVersion) -> PointList:
    """Rows with one key are equal, so each is read once."""
    return PointList.from_json(version.content)


class Plan(models.Model):
    name = models.CharField(max_length=100)
    key = models.CharField(max_length=300, unique=True)
    version = models.ForeignKey(PlanVersion, models.PROTECT, related_name="+", db_index=False)

    class Meta:
        ordering = ["key"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("test-plan", args=[self.pk])

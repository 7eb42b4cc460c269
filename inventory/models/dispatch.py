from django.db import models
from django.urls import reverse


class Dispatch(models.Model):
    """What a dispatch note says. Whether a gauge is still away is on its timeline."""

    refuses = ("UPDATE", "DELETE")

    lab = models.CharField(max_length=120)
    sent_on = models.DateField()
    expected_back = models.DateField()
    note = models.TextField(blank=True)
    by = models.CharField(max_length=150)

    def get_absolute_url(self) -> str:
        return reverse("dispatch", args=[self.pk])


class DispatchLine(models.Model):
    refuses = ("UPDATE", "DELETE")

    dispatch = models.ForeignKey(Dispatch, models.PROTECT, related_name="lines")
    gauge = models.ForeignKey("inventory.Gauge", models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]

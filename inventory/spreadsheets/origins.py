"""Which gauge of this register an exported row is about, when its number does not say."""

from datetime import datetime
from functools import cached_property

from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from gauges.timeline import What
from inventory.models import Event, Gauge
from inventory.models.gauge import key_of
from inventory.timeline import packing
from inventory.timeline.loading import Timeline, timeline_of


class Origins:
    """For the length of one import."""

    @cached_property
    def _registered(self) -> dict[datetime, int]:
        return dict(Event.objects.filter(kind=What.REGISTERED).values_list("at", "gauge"))

    @cached_property
    def _renumbered(self) -> dict[str, Gauge]:
        events = Event.objects.filter(kind=What.RENUMBERED).select_related("gauge")
        return {key_of(event.details["before"]): event.gauge for event in events}

    def of(self, packed: packing.Packed) -> Timeline | None:
        key = self._registered.get(packing.began(packed))
        timeline = timeline_of(Gauge.objects.get(pk=key)) if key else None
        return timeline if timeline and packing.is_of(packed, timeline) else None

    def once_numbered(self, number: str) -> Gauge | None:
        return self._renumbered.get(key_of(number))


def renumbered(gauge: Gauge) -> Refusal:
    message = _("This gauge has another number in this register. Change the number to {number}.")
    return Refusal(message.format(number=gauge.number), "number")

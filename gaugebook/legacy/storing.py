"""`calibration.spreadsheets.storing.store_history`."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from calibration.spreadsheets.arrivals import Arrival, store_arrivals
from calibration.spreadsheets.calibration_columns import NO_REVIEW
from calibration.spreadsheets.placing import Placer
from gaugebook.legacy import changes
from inventory.accounts.access import Actor
from inventory.register import lookup
from inventory.timeline.loading import timelines_of


@transaction.atomic
def store_history(
    actor: Actor, new: Sequence[Arrival], with_history: set[int], near_limit: Decimal, today: date
) -> None:
    """The timelines tell which gauges have a history, and the lab's policy what is near the limit."""
    gauges = lookup.loaded(lookup.for_update().filter(pk__in={arrival.gauge.pk for arrival in new}))
    placers = {timeline.gauge.pk: Placer(timeline) for timeline in timelines_of(gauges)}
    for gauge, assessment, review in new:
        record, placer = assessment.calibration, placers[gauge.pk]
        record.is_history = review in ("", NO_REVIEW)
        stand_in = placer.stand_in_for(record, record.placed_at)
        list(placer.place(record, stand_in, record.placed_at, has_masters=bool(assessment.masters)))
    store_arrivals(actor, new, [placer.timeline for placer in placers.values()], "")
    for arrival in new:
        changes.copy_columns(placers[arrival.gauge.pk].timeline.gauge, arrival.gauge)

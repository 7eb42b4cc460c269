"""`calibration.history.restate` and `calibration.upkeep.store`: computing a standing, and writing it."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from calibration.records import history
from calibration.timeline import doubts
from gaugebook.legacy import changes
from gaugebook.legacy.standing import AT_ONCE
from inventory.accounts.access import Actor
from inventory.models import Gauge, Movement
from inventory.register import lookup
from inventory.timeline import writer
from inventory.timeline.loading import Timeline, timelines_of

_WHEREABOUTS = ("ever_issued", "holder", "out_since")
# What the caller may have worked out, and the writer does not.
_GIVEN = ("wear_out_early", "wear_out_expected", "wear_out_late", "forecast", "review_on")


def restate(
    gauge: Gauge,
    records: Sequence[history.Record],
    movements: Sequence[Movement],
    near_limit: Decimal,
    today: date,
) -> None:
    """Bring a gauge's verdict, wear, status and due date in line with these records. Saves nothing."""
    timeline = changes.as_edited(gauge)
    timeline.movements, on_file = list(movements), timeline.on_file
    history.fill(timeline, [history.Filed(record, approved=True) for record in records])
    timeline.on_file += on_file
    doubts.mark([timeline])
    writer.cache(timeline)
    history.restate_wear(timeline.gauge, timeline.records, near_limit)
    changes.copy_columns(timeline.gauge, gauge, set(writer.DERIVED).difference(_WHEREABOUTS))
    gauge.review_on = AT_ONCE


@transaction.atomic
def store(actor: Actor, changed: Sequence[tuple[Gauge, str]]) -> None:
    """Write the standing that follows from the facts. The status before is read from each row."""
    given = {gauge.pk: gauge for gauge, _status in changed}

    def keep_what_is_given(timelines: Sequence[Timeline]) -> None:
        writer.leave_to_the_alert_run(timelines)
        for timeline in timelines:
            if gauge := given.get(timeline.gauge.pk):
                if (gauge.status, gauge.due) == (timeline.gauge.status, timeline.gauge.due):
                    changes.copy_columns(gauge, timeline.gauge, _GIVEN)
                changes.copy_columns(timeline.gauge, gauge)

    for gauge in given.values():
        changes.carry_out_waiting(gauge)
    gauges = lookup.loaded(lookup.for_update().filter(pk__in=given))
    writer.refresh(actor, timelines_of(gauges), keep_what_is_given)

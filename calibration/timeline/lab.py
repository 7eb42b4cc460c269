"""The lab's side of `inventory.timeline.lab`."""

from collections.abc import Sequence

from calibration.models import Calibration
from calibration.records import history
from calibration.reviews import opening
from calibration.timeline import doubts, plan_changes
from inventory.accounts.access import Actor
from inventory.database import bulk
from inventory.models import Preferences
from inventory.timeline.loading import Timeline


class CalibrationLab:
    def read(self, timelines: Sequence[Timeline]) -> None:
        history.read_into(timelines)
        doubts.mark(timelines)

    def complete(self, timelines: Sequence[Timeline]) -> None:
        plan_changes.reconcile(timelines)

    def follow(self, actor: Actor, timelines: Sequence[Timeline]) -> None:
        near_limit = Preferences.current().near_limit
        for timeline in timelines:
            history.restate_wear(timeline.gauge, timeline.records, near_limit)
            history.restate_not_go_wear(timeline, near_limit)
        opening.reconcile(actor, timelines)

    def who_calibrated(self, timelines: Sequence[Timeline]) -> dict[int, str]:
        last = [
            t.records[-1].id for t in timelines if t.records and t.records[-1].date == t.gauge.last_calibrated
        ]
        records = Calibration.objects.filter(pk__in=bulk.listed_ids(last)).select_related("author")
        return {record.gauge_id: record.performer for record in records}

    def resting_on(self, timelines: Sequence[Timeline]) -> set[int]:
        return doubts.resting_on(timelines)

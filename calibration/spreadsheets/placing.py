"""Where an imported calibration belongs on its gauge's timeline, and what it takes the place of."""

from datetime import datetime, timedelta

from django.utils.translation import gettext as _

from calibration.models import Calibration
from gauges.decision import FAILING
from gauges.timeline import What
from inventory.models import Event
from inventory.timeline.loading import Timeline


class Placer:
    """For the rows of one gauge."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline = timeline
        self.stand_ins: list[Event] = []
        self.stated: list[Event] = []
        self.holds: list[Event] = []
        sorts = {
            What.PASSED.value: self.stand_ins,
            What.FAILED.value: self.stand_ins,
            What.DATE_STATED.value: self.stated,
            What.HELD.value: self.holds,
        }
        for event in timeline.counting():
            sorts.get(event.kind, []).append(event)
        self._claimed: set[datetime] = set()
        self._moved = 0

    def stand_in_for(self, record: Calibration, at: datetime | None) -> Event | None:
        """The event by which the gauge's export announced this very calibration."""
        for event in self.stand_ins:
            alike = (event.day, event.details["verdict"]) == (record.date, record.verdict)
            if alike and (event.at == at if at else event.at not in self._claimed):
                self._claimed.add(event.at)
                return event
        return None

    def is_announced(self, at: datetime | None) -> bool:
        return any(event.at == at for event in self.stand_ins)

    def keep_behind_holds(self, record: Calibration) -> bool:
        """A pass whose hour is not known does not end a hold of its own day."""
        holds = [event.at for event in self.holds if event.day == record.date]
        if not holds or record.verdict in FAILING:
            return False
        self._moved += 1
        record.placed_at = max(holds) - timedelta(microseconds=max(1, 100 - self._moved))
        return True

    def replace_stated_date(self, record: Calibration) -> None:
        """The record behind that date has arrived. Should it be voided, the date must go with it."""
        for event in self.stated:
            if event.day == record.date and not event.withdrawn_at and not record.needs_approval:
                self.timeline.withdraw(event, _("The record of that calibration was imported."))

    def drop_announced_pass(self, at: datetime | None) -> None:
        """For a row that says that its record was withdrawn."""
        for event in self.stand_ins:
            if (
                event.at == at
                and at not in self._claimed
                and event.kind == What.PASSED
                and not event.withdrawn_at
            ):
                self.timeline.withdraw(event, _("Its record was withdrawn before it was imported."))

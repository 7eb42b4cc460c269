"""Where an imported calibration belongs on its gauge's timeline, and what it takes the place of."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import chain, count

from django.utils.translation import gettext as _

from calibration.models import Calibration
from gauges.decision import FAILING
from gauges.timeline import CALIBRATIONS, What
from inventory.models import Event
from inventory.timeline.loading import Timeline

_INSTANT = timedelta(microseconds=1)


class Placer:
    """For the rows of one gauge."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline, self._events = timeline, timeline.counting()
        self._stand_ins = [event for event in self._events if event.kind in CALIBRATIONS]
        self._claimed: set[datetime] = set()

    def is_announced(self, at: datetime | None) -> bool:
        return any(event.at == at for event in self._stand_ins)

    def stand_in_for(self, record: Calibration, at: datetime | None) -> Event | None:
        """The event by which the gauge's export announced this very calibration."""
        for event in self._stand_ins:
            alike = (event.day, event.details["verdict"]) == (record.date, record.verdict)
            if alike and (event.at == at if at else event.at not in self._claimed):
                return event
        return None

    def place(
        self, record: Calibration, stand_in: Event | None, at: datetime | None, *, has_masters: bool
    ) -> Iterator[str]:
        """Give it its place in its day. Yields notes."""
        same_day = [event for event in self._events if event.day == record.date]
        holds = [event.at for event in same_day if event.kind == What.HELD]
        if at := stand_in.at if stand_in else at:
            record.placed_at = at
            self._claimed.add(at)
        elif holds and record.verdict not in FAILING:
            # Just before the hold, and in the file's order.
            taken = {*self._claimed, *(other.at for other in self.timeline.on_file)}
            moments = (max(holds) - n * _INSTANT for n in chain(range(99, 0, -1), count(100)))
            record.placed_at = next(moment for moment in moments if moment not in taken)
            self._claimed.add(record.placed_at)
            yield _("It does not end the hold of the same day, since the file does not say which came first.")
        if stand_in and stand_in.details["in_doubt"] and not has_masters:
            hold = self.timeline.add(What.HELD, stand_in.day, stand_in.at + _INSTANT)
            hold.reason = _("The record was in doubt for a master that is not in this register.")
            yield " ".join([hold.reason, _("So the gauge is held from that day.")])
        for event in same_day if not (stand_in or record.needs_approval) else ():
            if event.kind == What.DATE_STATED and not event.withdrawn_at:
                # The record behind that date has arrived. Should it be voided, the date must go with it.
                self.timeline.withdraw(event, _("The record of that calibration was imported."))
        if any(other.day == record.date and not other.withdrawn for other in self.timeline.on_file):
            yield _("Another record stands for this gauge and day. If this one corrects it, void the other.")

    def drop_announced_pass(self, at: datetime | None) -> None:
        """For a row that says that its record was withdrawn."""
        for event in self._stand_ins if at not in self._claimed else ():
            if event.at == at and event.kind == What.PASSED and not event.withdrawn_at:
                self.timeline.withdraw(event, _("Its record was withdrawn before it was imported."))

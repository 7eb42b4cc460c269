"""Where an imported calibration belongs on its gauge's timeline, and what it takes the place of."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from itertools import chain, count

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from calibration.models import Calibration
from calibration.spreadsheets.day_order import Told
from gauges.decision import FAILING
from gauges.standing import standing_on
from gauges.timeline import CALIBRATIONS, Fact, What, in_order
from inventory.choices import Status, status_for
from inventory.languages.retelling import retold
from inventory.models import Event
from inventory.timeline.loading import Timeline

_INSTANT = timedelta(microseconds=1)
_BARRING = (What.FAILED, What.LOST, What.FOUND, What.RENEWED)


class Placer:
    """For the rows of one gauge."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline, self._events = timeline, timeline.counting()
        self._stand_ins = [event for event in self._events if event.kind in CALIBRATIONS]
        self._claimed: set[datetime] = set()
        self._answered: list[Event] = []
        self._verdict_of: dict[date, str] = {}

    def is_announced(self, at: datetime | None) -> bool:
        return any(
            event.at == at and event.kind in CALIBRATIONS and not self.timeline.has_record(event)
            for event in self.timeline.events
        )

    def own_place(self, record: Calibration, at: datetime | None) -> datetime | None:
        """A row that is dated after its place was re-dated or copied. Its failure comes last in its day."""
        if not at or not self.timeline.on_file or self.is_announced(at):
            return at
        taken = {*self._claimed, *(other.at for other in self.timeline.on_file)}
        if record.verdict in FAILING and (at in taken or record.date > timezone.localdate(at)):
            return None
        return next(moment for n in count() if (moment := at + n * _INSTANT) not in taken)

    def stand_in_for(self, record: Calibration, at: datetime | None) -> Event | None:
        """The event by which the gauge's export announced this very calibration."""
        for event in self._stand_ins:
            alike = (event.day, event.details["verdict"]) == (record.date, record.verdict)
            if alike and (event.at == at if at else event not in self._answered):
                return event
        return None

    def is_other_version(self, record: Calibration, at: datetime | None, stand_in: Event | None) -> bool:
        """Whether this pass is a calibration that the timeline knows as voided, or with other values."""
        if stand_in or record.needs_approval or record.verdict in FAILING:
            return False
        announced = [event for event in self.timeline.events if event.kind in CALIBRATIONS]
        known = [*(event.at for event in announced), *(other.at for other in self.timeline.on_file)]
        if at and at in known:
            # Dated after that was entered, it is an exported row that was copied to make a new one.
            return record.date <= timezone.localdate(at)
        # With no readings, only its day tells which record it is.
        days = [event.day for event in announced if event.withdrawn_at and event.kind == What.PASSED]
        days += [other.day for other in self.timeline.on_file if other.withdrawn and not other.failing]
        return not record.results and record.date in days

    def place(
        self,
        record: Calibration,
        stand_in: Event | None,
        at: datetime | None,
        *,
        has_masters: bool,
        told: Told | None = None,
    ) -> list[str]:
        """Give it its place in its day, and take what follows from that. Returns notes."""
        same_day = [event for event in self._events if event.day == record.date]
        at, notes = stand_in.at if stand_in else at, []
        if at:
            record.placed_at = at
            self._claimed.add(at)
        elif record.verdict not in FAILING:
            notes += self._put_before_bars(record, same_day, told)
        if (
            not (at or (told and told.hour))
            and self._verdict_of.setdefault(record.date, record.verdict) != record.verdict
        ):
            notes.append(
                _("It is taken to come after the other calibration of its day. Times would settle that.")
            )
        if stand_in:
            self._answered.append(stand_in)
            if stand_in.details["in_doubt"] and not has_masters:
                notes.append(self._hold_for_doubt(stand_in))
        else:
            if self._releases(record):
                notes.append(_("This pass ends the gauge's quarantine."))
            if not record.needs_approval:
                self._replace_stated_dates(same_day)
        others = [other for other in self.timeline.on_file if other.day == record.date]
        if any(not other.withdrawn for other in others):
            notes.append(
                _("Another record stands for this gauge and day. If this one corrects it, void the other.")
            )
        elif others and not stand_in:
            notes.append(
                _("A record of this gauge and day was voided. This row adds a new one, which counts.")
            )
        return notes

    def _put_before_bars(
        self, record: Calibration, same_day: Sequence[Event], told: Told | None
    ) -> list[str]:
        """A pass comes last in its day, but before a hold, and before what the file shows to be later."""
        holds = sorted(event.at for event in same_day if event.kind == What.HELD)
        later = self._known_to_follow(record, told) if told and (told.hour or len(told.day) > 1) else []
        if not (holds or later):
            return []
        taken = {*self._claimed, *(other.at for other in self.timeline.on_file)}
        # Several keep the file's order.
        moments = (min([*holds[-1:], *later]) - n * _INSTANT for n in chain(range(99, 0, -1), count(100)))
        record.placed_at = next(moment for moment in moments if moment not in taken)
        self._claimed.add(record.placed_at)
        if later:
            return [_("It does not end what the register has from later that day.")]
        return [_("It does not end the hold of the same day, since the file does not say which came first.")]

    def _known_to_follow(self, record: Calibration, told: Told) -> list[datetime]:
        """By the file's own order, or by having been entered on that day after the row's time."""
        before, after = told.on_file()
        kinds = _BARRING if record.has_judged_ends else (*_BARRING, What.LIMITS_SET)
        bars = [f.at for f in self.timeline.facts() if f.day == record.date and f.what in kinds]
        entered = {at: timezone.localtime(at) for at in bars if at not in before}
        return [
            at
            for at, local in entered.items()
            if at in after or (told.hour and local.date() == record.date and local.time() > told.hour)
        ]

    def _hold_for_doubt(self, stand_in: Event) -> str:
        hold = self.timeline.add(What.HELD, stand_in.day, stand_in.at + _INSTANT)
        hold.reason = gettext_noop("The record was in doubt for a master that is not in this register.")
        return " ".join([retold(hold.reason), _("So the gauge is held from that day.")])

    def _replace_stated_dates(self, same_day: Sequence[Event]) -> None:
        """The record behind that date has arrived. Should it be voided, the date must go with it."""
        for event in same_day:
            if event.kind == What.DATE_STATED and not event.withdrawn_at:
                self.timeline.withdraw(event, gettext_noop("The record of that calibration was imported."))

    def _releases(self, record: Calibration) -> bool:
        gauge = self.timeline.gauge
        if gauge.status not in (Status.QUARANTINED, Status.LOST) or record.verdict in FAILING:
            return False
        passed = Fact(record.date, record.placed_at or timezone.now(), What.PASSED)
        then = standing_on(in_order([*self.timeline.facts(), passed]), self.timeline.today)
        return not record.needs_approval and status_for(then.reasons) == Status.IN_SERVICE

    def drop_announced_pass(self, at: datetime | None) -> None:
        """For a row that says that its record was withdrawn."""
        for event in self._stand_ins if at not in self._claimed else ():
            if event.at == at and event.kind == What.PASSED and not event.withdrawn_at:
                self.timeline.withdraw(
                    event, gettext_noop("Its record was withdrawn before it was imported.")
                )

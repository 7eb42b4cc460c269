"""What people ask of a gauge, as events on its timeline. Nothing here saves."""

from datetime import date, timedelta
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from gauges.refusal import Refusal
from gauges.standing import Reason, Standing
from gauges.timeline import CALIBRATIONS, What
from inventory import values
from inventory.choices import QUARANTINING, REASONS, Status
from inventory.models import Gauge, Preferences
from inventory.timeline.loading import Timeline


def _limits(gauge: Gauge) -> dict[str, Any]:
    return {"limits": gauge.fingerprint, "limit_set": gauge.limit_set_id, "designation": gauge.designation}


def _interval(gauge: Gauge) -> dict[str, Any]:
    return {name: value for name, value in gauge.interval._asdict().items() if value}


def take_particulars(timeline: Timeline) -> None:
    """Put the limits and interval that the gauge now has on its timeline, where they are news."""
    gauge = timeline.gauge
    if not timeline.events:
        timeline.add(What.REGISTERED, gauge.registered, interval=_interval(gauge), **_limits(gauge))
        return
    standing = timeline.standing()
    if gauge.fingerprint != standing.limits:
        timeline.add(What.LIMITS_SET, **_limits(gauge))
    if gauge.interval != standing.interval:
        timeline.add(What.INTERVAL_SET, interval=_interval(gauge))


def ask_for_status(timeline: Timeline, wanted: str) -> None:
    """The standing has the last word: a gauge that is put back in service may well be quarantined."""
    reasons = timeline.standing().since
    retired, lost = Reason.RETIRED in reasons, Reason.LOST in reasons
    if wanted == Status.RETIRED:
        if not retired:
            timeline.add(What.RETIRED)
        return
    if retired:
        timeline.add(What.REINSTATED)
    if lost != (wanted == Status.LOST):
        timeline.add(What.FOUND if lost else What.LOST)
    if wanted == Status.QUARANTINED:
        timeline.add(What.HELD)
    elif wanted == Status.IN_SERVICE and not (retired or lost):
        for reason in QUARANTINING:
            if reason in reasons and reason is not Reason.HELD:
                message = _("{why} Only a passing calibration releases it.")
                raise Refusal(message.format(why=REASONS[reason]), "status")
        if Reason.HELD in reasons:
            timeline.add(What.RELEASED)


def state_date(timeline: Timeline, day: date) -> None:
    """A calibration with no record behind it. An earlier date corrects the later ones."""
    values.refuse_future(day, timeline.today, "last_calibrated")
    for event in timeline.counting(What.DATE_STATED):
        if event.day > day:
            timeline.withdraw(event, gettext_noop("The date was corrected to {date}.").format(date=day))
    if not any(
        fact.day == day and fact.what in (What.DATE_STATED, *CALIBRATIONS) for fact in timeline.facts()
    ):
        timeline.add(What.DATE_STATED, day)


def set_due(timeline: Timeline, standing: Standing, due: date, day: date | None = None) -> None:
    after = standing.calibrated
    timeline.add(What.DUE_SET, day, due=due.isoformat(), after=after and after.isoformat())


def check_extension(standing: Standing, until: date, field: str) -> None:
    """Extensions do not add up: the bound counts from the date that the interval gives."""
    planned, before = standing.due_by_interval, standing.due_by_calendar
    assert planned and before
    latest = planned + timedelta(Preferences.current().longest_extension_days)
    if latest < standing.day or latest <= before:
        raise Refusal(
            _("It can be extended no further than {latest}. Calibrate it.").format(latest=latest), field
        )
    if not before < until <= latest:
        raise Refusal(
            _("Give a date after {due} and no later than {latest}.").format(due=before, latest=latest), field
        )


def extend(timeline: Timeline, until: date) -> None:
    standing = timeline.standing()
    if standing.interval.reference_only:
        raise Refusal(_("It is for reference only, so it has no due date to extend."), "until")
    others = [REASONS[reason] for reason in standing.reasons if reason is not Reason.OVERDUE]
    if others or not standing.due_by_interval or standing.due == standing.due_by_use:
        message = _("Only a calendar due date of a gauge that is otherwise usable can be extended.")
        raise Refusal(" ".join(map(str, [message, *others])), "until")
    if standing.due_by_wear:
        message = _(
            "The wear forecast has brought its due date forward. "
            "Calibrate it, or withdraw that on its timeline."
        )
        raise Refusal(message, "until")
    check_extension(standing, until, "until")
    set_due(timeline, standing, until)

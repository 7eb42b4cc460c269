"""A gauge's standing and its timeline, in sentences."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from gauges.decision import Verdict
from gauges.due_dates import Interval
from gauges.kinds import Member
from gauges.standing import Reason, Standing, spells
from gauges.timeline import Fact, What
from inventory.choices import MATERIALS, REASONS, Status, status_for
from inventory.models import Event, Gauge, Movement
from inventory.timeline.loading import Timeline


def why_not_use(number: str, standing: Standing | Gauge) -> str:
    """Nothing for a usable gauge. Given the gauge, this goes by its cached columns."""
    reasons = standing.reasons
    status = status_for(reasons)
    if status in (Status.RETIRED, Status.LOST):
        return _("{number} is {status}.").format(number=number, status=status)
    if reasons == [Reason.OVERDUE]:
        return _("{number} is overdue: it was due on {due}.").format(number=number, due=standing.due)
    if not reasons:
        return ""
    if reasons[0] is Reason.AT_LAB:
        return _("{number} is at an outside lab.").format(number=number)
    head = _("{number} is quarantined.") if status == Status.QUARANTINED else _("{number} needs calibrating.")
    return " ".join([head.format(number=number), *(str(REASONS[reason]) for reason in reasons)])


def interval_words(interval: Interval) -> str:
    counts = (
        (interval.months, ngettext("{n} month", "{n} months", interval.months or 0)),
        (interval.days, ngettext("{n} day", "{n} days", interval.days or 0)),
        (interval.days_out, ngettext("{n} day out", "{n} days out", interval.days_out or 0)),
        (interval.uses, ngettext("{n} use", "{n} uses", interval.uses or 0)),
    )
    said = [_(" or ").join(words.format(n=n) for n, words in counts if n)]
    said += [_("from its first issue")] * interval.from_first_issue
    return ", ".join(said + [_("to the month's end")] * interval.to_month_end)


def _calibration(fact: Fact) -> str:
    if fact.what is What.FAILED:
        said = _("Failed its calibration.")
    elif fact.failed_as_found:
        said = _("Failed as found, and passed as left.")
    elif fact.verdict == Verdict.CONDITIONAL_PASS:
        said = _("Passed its calibration conditionally.")
    else:
        said = _("Passed its calibration.")
    return " ".join([said, _("The record is in doubt.")]) if fact.in_doubt else said


def sentence(event: Event) -> str:
    details: dict[str, Any] = event.details
    match What(event.kind):
        case What.REGISTERED if event.fact.interval.reference_only:
            return _("Registered for reference only.")
        case What.INTERVAL_SET if event.fact.interval.reference_only:
            return _("Marked as for reference only.")
        case What.REGISTERED:
            text = _("Registered, with an interval of {interval}.")
            return text.format(interval=interval_words(event.fact.interval))
        case What.INTERVAL_SET:
            return _("Its interval was set to {interval}.").format(
                interval=interval_words(event.fact.interval)
            )
        case What.LIMITS_SET if details["limits"]:
            return _("Its limits were changed, to those for {designation}.").format(**details)
        case What.DUE_SET:
            return _("Its due date was set to {due}.").format(**details)
        case What.WEAR_DUE if details["due"]:
            return _("The wear forecast brought its due date forward to {due}.").format(**details)
        case What.RENEWED if details["member"]:
            text = (
                _("Its {end} end was reset.")
                if details.get("how") == "reset"
                else _("Its {end} end was replaced.")
            )
            return text.format(end=Member(details["member"]).label)
        case What.SENT_TO_LAB:
            return _("Sent to {lab}, and expected back on {expected_back}.").format(**details)
        case What.HELD if details.get("damaged"):
            return _("Reported damaged, and put in quarantine.")
        case What.RENUMBERED:
            return _("Its number was changed from {before} to {number}.").format(**details)
        case What.MATERIAL_SET:
            return _("Its material was set to: {material}.").format(material=MATERIALS[details["material"]])
        case What.RECORD_ACCEPTED:
            return _("Its calibration of {date} was accepted despite the doubt.").format(**details)
        case What.PASSED | What.FAILED:
            return " ".join([_calibration(event.fact), _("No valid record of it is on file here.")])
        case what:
            return {
                What.HELD: _("Put in quarantine."),
                What.RELEASED: _("Released from its quarantine."),
                What.LOST: _("Reported lost."),
                What.FOUND: _("Found again."),
                What.RETIRED: _("Retired."),
                What.REINSTATED: _("Taken out of retirement."),
                What.RENEWED: _("An end was replaced or reset."),
                What.LIMITS_SET: _("Its limits were removed."),
                What.DATE_STATED: _("Stated as calibrated on this day, with no record."),
                What.USES_CARRIED_OVER: _("Its uses or days out were used up before it was imported."),
                What.REPLACEMENT_ORDERED: _("Its replacement was ordered."),
                What.WEAR_DUE: _("The wear forecast no longer brings its due date forward."),
                What.BACK_FROM_LAB: _("Back from the outside lab."),
            }[what]


@dataclass(frozen=True)
class Line:
    day: date
    # None for what the passing of time brought, which comes first in its day.
    at: datetime | None
    text: str
    event: Event | None = None
    # The id of a calibration.
    record: int | None = None


def _movement(movement: Movement) -> list[Line]:
    issued = _("Issued to {holder} on a concession.") if movement.concession else _("Issued to {holder}.")
    out, back, uses = movement.issued_at, movement.returned_at, movement.uses
    found = [Line(timezone.localdate(out), out, issued.format(holder=movement.holder))]
    if back:
        text = (
            ngettext("Returned after {n} part.", "Returned after {n} parts.", uses)
            if uses
            else _("Returned.")
        )
        found.append(Line(timezone.localdate(back), back, text.format(n=uses)))
    return found


def lines(timeline: Timeline, latest: int | None = None) -> list[Line]:
    """The latest first: all, or only so many."""
    facts, recent = timeline.facts(), slice(-latest if latest else None, None)
    found = [Line(e.day, e.at, sentence(e), e) for e in timeline.events if not timeline.has_record(e)]
    found += [line for movement in timeline.movements[recent] for line in _movement(movement)]
    for fact, record in zip(timeline.calibrations[recent], timeline.records[recent], strict=True):
        found.append(Line(fact.day, fact.at, _calibration(fact), record=record.id))
    for reason, ended, for_a_day, lasting in (
        (
            Reason.OVERDUE,
            _("Overdue from this day until {end}."),
            _("Overdue on this day."),
            _("Overdue since this day."),
        ),
        (
            Reason.USED_UP,
            _("Used up from this day until {end}."),
            _("Used up on this day."),
            _("Used up since this day."),
        ),
    ):
        for start, end in spells(facts, reason, timeline.today):
            cause = next((fact.at for fact in reversed(facts) if fact.day == start and start != end), None)
            text = lasting if not end else for_a_day if end == start else ended.format(end=end)
            found.append(Line(start, cause, text))
    found.sort(key=lambda line: (line.day, line.at.timestamp() if line.at else 0))
    return found[recent][::-1]

"""Sending gauges to an outside lab, and noting that they are back."""

from collections.abc import Sequence
from datetime import date, datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from gauges.standing import Reason
from gauges.timeline import What
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role, Status
from inventory.database import bulk
from inventory.models import Dispatch, DispatchLine, Gauge
from inventory.register import batches, movements
from inventory.timeline import writer
from inventory.timeline.loading import Timeline

_READERS: dict[str, values.Reader] = {
    "lab": values.text(120),
    "expected_back": values.day,
    "note": values.text(1000, lines=True),
}


@transaction.atomic
def send_to_lab(
    *, actor: Actor, gauges: Sequence[Gauge], lab: str, expected_back: date | str, note: str = ""
) -> Dispatch:
    """A gauge that is still issued is returned first."""
    actor.require(Role.TECHNICIAN)
    clean = values.read_all(_READERS, {"lab": lab, "expected_back": expected_back, "note": note})
    today, timelines = timezone.localdate(), batches.locked_timelines(gauges)
    if not clean["lab"]:
        raise Refusal(_("Name the lab."), "lab")
    if not clean["expected_back"] or clean["expected_back"] < today:
        raise Refusal(_("Give the day on which they should be back: today or later."), "expected_back")
    gone = (Status.RETIRED, Status.LOST)
    batches.refuse_any(
        timelines, lambda gauge: gauge.status in gone, _("Leave out the retired and lost: {numbers}.")
    )
    batches.refuse_any(timelines, lambda gauge: gauge.at_lab, _("These are at a lab already: {numbers}."))
    if issued := [timeline.gauge for timeline in timelines if timeline.gauge.out_since]:
        for gauge in issued:
            movements.return_gauge(actor=actor, gauge=gauge)
        timelines = batches.locked_timelines(gauges)
    dispatch = Dispatch.objects.create(sent_on=today, by=actor.name, **clean)
    bulk.insert([DispatchLine(dispatch=dispatch, gauge=timeline.gauge) for timeline in timelines])
    details = {"lab": dispatch.lab, "expected_back": dispatch.expected_back.isoformat()}
    batches.add_to_each(actor, timelines, What.SENT_TO_LAB, "sent-to-lab", **details)
    return dispatch


@transaction.atomic
def note_back(*, actor: Actor, gauges: Sequence[Gauge], by_record: datetime | None = None) -> None:
    """Saving a calibration that is dated within a gauge's absence does this too, and gives its moment."""
    actor.require(Role.TECHNICIAN)
    timelines = batches.locked_timelines(gauges)
    batches.refuse_any(timelines, lambda gauge: not gauge.at_lab, _("These are not at a lab: {numbers}."))
    for timeline in timelines:
        timeline.add(What.BACK_FROM_LAB, record=by_record and by_record.isoformat())
    bulk.insert([audit.entry(actor, "back-from-lab", timeline.gauge) for timeline in timelines])
    writer.restate(actor, timelines)


def undo_returns(timeline: Timeline, reason: str) -> None:
    """After a void. A record's booking back stands only while that record or a later one does."""
    for event in timeline.counting(What.BACK_FROM_LAB):
        if moment := event.details.get("record"):
            booked = datetime.fromisoformat(moment)
            if not any(record.placed_at >= booked for record in timeline.records):
                timeline.withdraw(event, reason)


def keep_hold(*, actor: Actor, gauge: Gauge, calibrated: date) -> bool:
    """After an outside lab's pass has ended a hold. Returns whether the gauge is held again.

    What was noticed here on the day of that calibration, and after the gauge was sent, came after it.
    """
    (timeline,) = batches.locked_timelines([gauge])
    sent = [event.at for event in timeline.counting(What.SENT_TO_LAB)]
    holds = [e for e in timeline.counting(What.HELD) if sent and e.at > max(sent) and e.day == calibrated]
    if not holds or Reason.HELD in timeline.gauge.bars:
        return False
    damaged = {"damaged": True} if any(hold.details.get("damaged") for hold in holds) else {}
    batches.add_to_each(actor, [timeline], What.HELD, "held", holds[-1].reason, **damaged)
    return True

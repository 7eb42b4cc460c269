"""Where a gauge stands: its status and due date, from its verdict, recalls and use. Nothing here saves."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from gauges.decision import FAILING
from gauges.refusal import Refusal
from inventory.choices import Recall, Status
from inventory.due_dates import due_date
from inventory.models import Gauge, Movement

# As a `review_on`: the next alert run must look at this gauge.
AT_ONCE = date(2000, 1, 1)


def follows(day: date, entered_at: datetime, event_day: date, event_at: datetime | None) -> bool:
    """The later date governs. Within one day, the order of entry does."""
    return day > event_day or (day == event_day and (event_at is None or entered_at >= event_at))


def settle(gauge: Gauge, today: date) -> None:
    if gauge.status not in (Status.LOST, Status.RETIRED):
        barred = gauge.recall_open or gauge.hold_open or gauge.last_verdict in FAILING
        _become(gauge, Status.QUARANTINED if barred else Status.IN_SERVICE, today)
    gauge.due = None if gauge.status == Status.RETIRED else due_date(gauge)
    gauge.review_on = AT_ONCE


def _become(gauge: Gauge, status: str, today: date) -> None:
    if gauge.status != status:
        gauge.status, gauge.status_since = str(status), today


def recall(gauge: Gauge, why: Recall, on: date) -> None:
    """Quarantine a gauge until a calibration follows. Of two recalls, what follows the later follows both."""
    if on >= (gauge.recalled_on or date.min):
        gauge.recall, gauge.recall_open = why.value, True
        gauge.recalled_on, gauge.recalled_at = on, timezone.now()


def ask_for_status(gauge: Gauge, wanted: str, today: date) -> None:
    """What a person asks for. `settle` has the last word: a failed or found gauge stays quarantined."""
    before = gauge.status
    if wanted == before:
        return
    if before == Status.LOST:
        recall(gauge, Recall.FOUND, today)
    if wanted == Status.QUARANTINED:
        gauge.hold_open, gauge.held_on, gauge.held_at = True, today, timezone.now()
    elif wanted == Status.IN_SERVICE and before == Status.QUARANTINED:
        if gauge.last_verdict in FAILING or gauge.recall_open:
            why = _("It failed its last calibration.") if gauge.last_verdict in FAILING else gauge.call
            raise Refusal(_("{why} Only a passing calibration releases it.").format(why=why), "status")
        gauge.hold_open, gauge.held_on, gauge.held_at = False, None, None
    _become(gauge, wanted, today)


def status_on(gauge: Gauge, day: date) -> str:
    """As the register had it at the end of that day. Empty for a day before it was registered."""
    if day >= gauge.status_since:
        return gauge.status
    entries = gauge.audit.filter(at__date__lte=day, changes__has_key="status").order_by("-id")
    status = entries.values_list("changes", flat=True).first() or {"status": ""}
    return str(status["status"][-1] if isinstance(status["status"], list) else status["status"])


def movements_of(gauges: Sequence[Gauge]) -> dict[int, list[Movement]]:
    found: dict[int, list[Movement]] = defaultdict(list)
    for movement in Movement.objects.filter(gauge__in=[g.pk for g in gauges if g.ever_issued]).order_by("id"):
        found[movement.gauge_id].append(movement)
    return found


def count_use(gauge: Gauge, movements: Sequence[Movement]) -> None:
    """Uses and days out since the last calibration. A gauge that was out across it counts from there."""
    gauge.first_issued, gauge.used_up_on, gauge.days_out, gauge.uses = None, None, 0, 0
    since = gauge.last_calibrated or date.min
    for movement in movements:
        back = movement.returned_at and timezone.localdate(movement.returned_at)
        if (
            movement.returned_at
            and back
            and not follows(back, movement.returned_at, since, gauge.last_entered_at)
        ):
            continue
        out = max(since, timezone.localdate(movement.issued_at))
        gauge.first_issued = gauge.first_issued or out
        if back:
            # Out and back within one day is a day's work.
            gauge.days_out += max(1, (back - out).days)
            gauge.uses += movement.uses or 0
            if gauge.used_up_on:
                continue
            if gauge.interval_days_out and gauge.days_out >= gauge.interval_days_out:
                gauge.used_up_on = back - timedelta(gauge.days_out - gauge.interval_days_out)
            elif gauge.interval_uses and gauge.uses >= gauge.interval_uses:
                gauge.used_up_on = back


def bar(gauge: Gauge, today: date) -> str:
    """Why a gauge must not be used today, or nothing."""
    if gauge.status != Status.IN_SERVICE:
        return _("{number} is {status}.").format(number=gauge.number, status=gauge.status)
    if gauge.call:
        return _("{number} needs calibrating. {why}").format(number=gauge.number, why=gauge.call)
    if gauge.due and gauge.due < today:
        return _("{number} is overdue: it was due on {due}.").format(number=gauge.number, due=gauge.due)
    return ""

"""Which alerts a gauge should have today."""

from collections.abc import Container, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from calibration.models import Alert, AlertKind
from calibration.records.history import Record
from gauges import wear
from gauges.decision import FAILING
from gauges.kinds import Kind, Member
from gauges.lengths import show, show_small
from gauges.limits import MemberLimits
from gauges.standing import Reason
from gauges.wear import Stage
from inventory.accounts import audit
from inventory.choices import QUARANTINING, Status
from inventory.models import Gauge, Preferences
from inventory.models.gauge import probably_worn_from, reasons_for
from inventory.register.attention import USES_SOON

# An alert's subject is its kind, but for this one: each end is near its limit in an alert of its own.
NOT_GO_NEAR_LIMIT = f"{AlertKind.NEAR_LIMIT} {Member.NOT_GO}"

Wanted = dict[str, tuple[str, dict[str, Any]]]


def subject_of(alert: Alert) -> str:
    return NOT_GO_NEAR_LIMIT if alert.facts.get("member") == Member.NOT_GO else alert.kind


def kind_of(subject: str) -> str:
    return subject.partition(" ")[0]


def _occasion(record: Record) -> str:
    """A calibration and its corrections are one occasion."""
    return f"{record.placed_at.timestamp():.6f}"


def _failure(record: Record, key: str, **facts: bool) -> Wanted:
    return {AlertKind.FAILED: (key, {"calibration": record.id, "date": record.date.isoformat(), **facts})}


def _wear_facts(gauge: Gauge, end: MemberLimits | None, size: Decimal | None) -> dict[str, Any]:
    if not (end and end.wear_limit and size):
        return {}
    return {
        "size": f"{show(size, gauge.unit)} {gauge.unit}",
        "wear_limit": f"{show(end.wear_limit, gauge.unit)} {gauge.unit}",
        "left": show_small(abs(size - end.wear_limit), gauge.unit),
        "used": float(wear.used(end, size)),
        "reference": Kind(gauge.kind).reference,
        "use": gauge.use,
    }


def wanted_for(
    gauge: Gauge, records: Sequence[Record], under_review: Container[int], policy: Preferences, today: date
) -> Wanted:
    """Key and facts by subject. Also sets the day on which the answer may next differ.

    `under_review` has the ids of the records that failed as found, passed as left, and whose review is open.
    """
    gauge.review_on = None
    if gauge.status in (Status.RETIRED, Status.LOST):
        return {}
    occasion = _occasion(records[-1]) if records else ""
    reasons = reasons_for(gauge, today)
    wanted: Wanted = {}
    turns = []
    if back := gauge.expected_back:
        turns.append(back + timedelta(1))
        if back < today:
            wanted[AlertKind.LATE] = (
                f"{gauge.bars[Reason.AT_LAB]} {back}",
                {"lab": gauge.at_lab, "expected": str(back)},
            )
    if Reason.FAILED in reasons:
        gauge.review_on = min((day for day in turns if day > today), default=None)
        if records and records[-1].verdict in FAILING:
            return wanted | _failure(records[-1], occasion, worn_out=gauge.wear_stage == Stage.WORN_OUT)
        # Its record has not been imported.
        since = gauge.bars[Reason.FAILED]
        return wanted | {AlertKind.FAILED: (since, {"calibration": None, "date": since, "worn_out": False})}

    if mended := next((record for record in reversed(records) if record.id in under_review), None):
        wanted |= _failure(mended, f"found {_occasion(mended)}", mended=True)
    if Reason.IN_DOUBT in reasons:
        doubted = {"date": gauge.bars[Reason.IN_DOUBT], "calibration": records[-1].id if records else None}
        wanted[AlertKind.IN_DOUBT] = (occasion, doubted)
    recalls = [gauge.bars[r] for r in reasons if r in QUARANTINING and r is not Reason.IN_DOUBT]
    if recalls and gauge.out_since:
        wanted[AlertKind.RECALLED] = (f"{min(recalls)} {gauge.out_since}", {"cause": gauge.call})
    # At a lab, its calibration is under way.
    if gauge.due and not back:
        soon = gauge.due - timedelta(policy.due_soon_days)
        turns += [soon, gauge.due + timedelta(1)]
        if today >= soon:
            kind = AlertKind.OVERDUE if gauge.due < today else AlertKind.DUE_SOON
            # A date that follows from days out moves with every issue.
            by_use = gauge.bars.get(Reason.USED_UP) in (str(gauge.due), str(gauge.due + timedelta(1)))
            key = f"use {gauge.last_calibrated}" if by_use else gauge.due.isoformat()
            wanted[kind] = (key, {"due": gauge.due.isoformat(), "why": gauge.call})
    dated = wanted.keys() & {AlertKind.OVERDUE, AlertKind.DUE_SOON}
    if not (dated or back) and gauge.interval_uses and gauge.uses >= USES_SOON * gauge.interval_uses:
        facts = {"due": None, "why": "", "uses": gauge.uses, "of": gauge.interval_uses}
        wanted[AlertKind.DUE_SOON] = (f"nearly {gauge.last_calibrated}", facts)
    if gauge.wear_stage == Stage.NEAR_LIMIT and gauge.limits:
        wanted[AlertKind.NEAR_LIMIT] = (occasion, _wear_facts(gauge, gauge.limits.go, gauge.worn_size))
    if gauge.not_go_wear_stage == Stage.NEAR_LIMIT and gauge.limits:
        worn = _wear_facts(gauge, gauge.limits.not_go, gauge.not_go_worn_size)
        wanted[NOT_GO_NEAR_LIMIT] = (f"not go {occasion}", worn | {"member": Member.NOT_GO.value})
    foreseen, days = by_forecast(gauge, policy, today)
    wanted |= {kind: (occasion, facts) for kind, facts in foreseen.items()}
    gauge.review_on = min((day for day in (*turns, *days) if day > today), default=None)
    return wanted


def by_forecast(
    gauge: Gauge, policy: Preferences, today: date
) -> tuple[dict[str, dict[str, Any]], list[date]]:
    """The facts of each alert that its forecast calls for, and the days on which that may differ."""
    found: dict[str, dict[str, Any]] = {}
    turns, early, expected = [], gauge.wear_out_early, gauge.wear_out_expected
    if (worn_from := probably_worn_from(gauge)) and not gauge.expected_back:
        turns.append(worn_from)
        if worn_from <= today:
            found[AlertKind.PROBABLY_WORN_OUT] = {"expected": audit.jsonable(expected)}
    if early:
        turns.append(order_by := early - timedelta(policy.lead_time_days))
        before_due = gauge.due is not None and early < gauge.due
        if before_due or today >= order_by:
            dates = {"early": early, "expected": expected, "due": gauge.due if before_due else None}
            found[AlertKind.WEAR_OUT] = {name: audit.jsonable(day) for name, day in dates.items()}
    return found, turns

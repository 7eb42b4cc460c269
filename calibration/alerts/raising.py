"""Which alerts a gauge should have today. Running this twice changes nothing."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from calibration.history import Record
from calibration.models import Alert, AlertKind, Calibration, Notice
from gauges.decision import FAILING
from gauges.kinds import Kind
from gauges.lengths import show, show_small
from gauges.wear import Stage
from inventory import audit, bulk, due_dates
from inventory.access import Actor
from inventory.choices import Role, Status
from inventory.models import Gauge, Preferences

# While one of these is open, a further calibration that finds the same state is no news.
_LASTING = (AlertKind.NEAR_LIMIT, AlertKind.WEAR_OUT)
_UNFIT = (AlertKind.FAILED, AlertKind.OVERDUE)
Wanted = dict[str, tuple[str, dict[str, Any]]]


def _wear_facts(gauge: Gauge) -> dict[str, Any]:
    limits = gauge.limits
    if not (
        limits and limits.go and limits.go.wear_limit and gauge.worn_size and gauge.wear_used is not None
    ):
        return {}
    return {
        "size": f"{show(gauge.worn_size, limits.unit)} {limits.unit}",
        "wear_limit": f"{show(limits.go.wear_limit, limits.unit)} {limits.unit}",
        "left": show_small(abs(gauge.worn_size - limits.go.wear_limit), limits.unit),
        "used": gauge.wear_used,
        "reference": Kind(gauge.kind).reference,
        "use": gauge.use,
    }


def _wanted(gauge: Gauge, records: Sequence[Record], policy: Preferences, today: date) -> Wanted:
    """Key and facts by kind. Also sets the day on which the answer may next differ."""
    gauge.review_on = None
    if gauge.status in (Status.RETIRED, Status.LOST):
        return {}
    # A calibration and its corrections are one occasion.
    occasion = f"{records[-1].placed_at.timestamp():.6f}" if records else ""
    if gauge.last_verdict in FAILING:
        last, worn_out = records[-1], gauge.wear_stage == Stage.WORN_OUT
        return {
            AlertKind.FAILED: (
                occasion,
                {"calibration": last.id, "date": last.date.isoformat(), "worn_out": worn_out},
            )
        }
    wanted: Wanted = {}
    turns = []
    if gauge.due:
        soon = gauge.due - timedelta(policy.due_soon_days)
        turns += [soon, gauge.due + timedelta(1)]
        if today >= soon:
            kind = AlertKind.OVERDUE if gauge.due < today else AlertKind.DUE_SOON
            # A date that follows from days out moves with every issue.
            key = (
                f"use {gauge.last_calibrated}"
                if gauge.due == due_dates.by_use(gauge)
                else gauge.due.isoformat()
            )
            wanted[kind] = (key, {"due": gauge.due.isoformat(), "why": gauge.call})
    if gauge.wear_stage == Stage.NEAR_LIMIT:
        wanted[AlertKind.NEAR_LIMIT] = (occasion, _wear_facts(gauge))
    if early := gauge.wear_out_early:
        order_by = early - timedelta(policy.lead_time_days)
        turns.append(order_by)
        before_due = gauge.due is not None and early < gauge.due
        if before_due or today >= order_by:
            dates = {
                "early": early,
                "expected": gauge.wear_out_expected,
                "due": gauge.due if before_due else None,
            }
            wanted[AlertKind.WEAR_OUT] = (
                occasion,
                {name: audit.jsonable(day) for name, day in dates.items()},
            )
    gauge.review_on = min((day for day in turns if day > today), default=None)
    return wanted


def reconcile(
    gauges: Sequence[Gauge], records: Mapping[int, Sequence[Record]], policy: Preferences, today: date
) -> None:
    now = timezone.now()
    known: dict[int, list[Alert]] = defaultdict(list)
    for alert in Alert.objects.filter(gauge__in=[gauge.pk for gauge in gauges]):
        known[alert.gauge_id].append(alert)
    new, changed, holders = [], [], []
    for gauge in gauges:
        wanted, alerts, current = _wanted(gauge, records[gauge.pk], policy, today), known[gauge.pk], []
        for kind, (key, facts) in wanted.items():
            found = _same_occasion([alert for alert in alerts if alert.kind == kind], key)
            if found and found.closed_at and kind in _UNFIT:
                # People last knew this gauge as fit for use, so its being unfit again is news.
                Alert.objects.filter(pk=found.pk).update(key=f"#{found.pk}")
                found = None
            if found is None:
                new.append(
                    Alert(gauge=gauge, kind=str(kind), key=key, facts=facts, raised_at=now, notify_at=now)
                )
                continue
            current.append(found)
            facts = found.facts | facts | ({"latest_key": key} if kind in _LASTING else {})
            if found.closed_at or found.facts != facts:
                if found.closed_at:
                    # The same occasion again, as after a void. A notice is unique, so nobody is told twice.
                    found.closed_at, found.rounds, found.notify_at = None, 0, now
                found.facts = facts
                changed.append(found)
            if found.rounds and gauge.holder_user and gauge.holder_user.email:
                holders.append(
                    Notice(
                        alert=found,
                        recipient=gauge.holder_user.email.lower(),
                        round=0,
                        as_holder=True,
                        send_after=now,
                    )
                )
        for alert in alerts:
            if not alert.closed_at and alert not in current:
                alert.closed_at, alert.notify_at = now, None
                changed.append(alert)
    _explain_failures([alert for alert in (*new, *changed) if alert.kind == AlertKind.FAILED])
    bulk.insert(new)
    bulk.update(changed, ["facts", "closed_at", "rounds", "notify_at"])
    Notice.objects.bulk_create(holders, ignore_conflicts=True)


def _same_occasion(alerts: Sequence[Alert], key: str) -> Alert | None:
    lasting = [alert for alert in alerts if alert.kind in _LASTING and not alert.closed_at]
    keyed = [alert for alert in alerts if key in (alert.key, alert.facts.get("latest_key"))]
    return next(iter(lasting or keyed), None)


def _explain_failures(alerts: Sequence[Alert]) -> None:
    results = dict(
        Calibration.objects.filter(pk__in=[alert.facts["calibration"] for alert in alerts]).values_list(
            "pk", "results"
        )
    )
    for alert in alerts:
        slots = results[alert.facts["calibration"]]
        alert.facts["remarks"] = [
            f"{label}: {remark}"
            for slot, label in (("go", "GO"), ("not_go", "NOT GO"))
            for remark in (slots.get(f"{slot}_left") or slots.get(slot) or {}).get("remarks", [])[:5]
        ]


@transaction.atomic
def acknowledge(*, actor: Actor, alert: Alert) -> None:
    """Ends the repeats. Those who have not had the first mail still get it."""
    actor.require(Role.OPERATOR)
    if Alert.objects.filter(pk=alert.pk, acknowledged_at=None).update(
        acknowledged_at=timezone.now(), acknowledged_by=actor.name
    ):
        audit.record(actor, "acknowledged", alert.gauge, {"alert": alert.kind})

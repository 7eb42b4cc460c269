"""Raising and closing alerts as their causes come and go. Running this twice changes nothing."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date

from django.db import transaction
from django.utils import timezone

from calibration.alerts.causes import kind_of, subject_of, wanted_for
from calibration.entry.fields import POINTS
from calibration.models import Alert, AlertKind, Calibration, ImpactReview, Notice
from calibration.records.history import Record
from calibration.timeline.doubts import in_words
from gauges.decision import FAILING
from gauges.doubt import Doubt
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role
from inventory.database import bulk
from inventory.languages.choice import in_english
from inventory.models import Gauge, Preferences

# While one of these is open, a further calibration that finds the same state is no news.
_LASTING = (AlertKind.NEAR_LIMIT, AlertKind.WEAR_OUT)
_UNFIT = (AlertKind.FAILED, AlertKind.IN_DOUBT, AlertKind.RECALLED, AlertKind.OVERDUE)


def reconcile(
    gauges: Sequence[Gauge],
    records: Mapping[int, Sequence[Record]],
    policy: Preferences,
    today: date,
    doubts: Mapping[int, Sequence[Doubt]] | None = None,
) -> None:
    """`doubts` are by the id of their record."""
    with in_english():
        _reconcile(gauges, records, policy, today, doubts or {})


def _reconcile(
    gauges: Sequence[Gauge],
    records: Mapping[int, Sequence[Record]],
    policy: Preferences,
    today: date,
    doubts: Mapping[int, Sequence[Doubt]],
) -> None:
    now = timezone.now()
    known: dict[int, list[Alert]] = defaultdict(list)
    for alert in Alert.objects.filter(gauge__in=[gauge.pk for gauge in gauges]):
        known[alert.gauge_id].append(alert)
    mended = [
        record.id
        for gauge in gauges
        for record in records[gauge.pk]
        if record.found_verdict in FAILING and record.verdict not in FAILING
    ]
    reviews = ImpactReview.objects.filter(calibration__in=mended, closed_at=None)
    under_review = set(reviews.values_list("calibration", flat=True))
    new, changed, holders = [], [], []
    for gauge in gauges:
        wanted = wanted_for(gauge, records[gauge.pk], under_review, policy, today)
        if AlertKind.IN_DOUBT in wanted:
            doubted = wanted[AlertKind.IN_DOUBT][1]
            doubted["remarks"] = [in_words(doubt) for doubt in doubts.get(doubted["calibration"], ())]
        alerts, current = known[gauge.pk], []
        for subject, (key, facts) in wanted.items():
            kind = kind_of(subject)
            found = _same_occasion([alert for alert in alerts if subject_of(alert) == subject], key)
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
        slots = results.get(alert.facts["calibration"], {})
        if alert.facts.get("mended"):
            slots = {slot: slots.get(slot) for slot in ("go", "not_go", POINTS)}
        alert.facts["remarks"] = [
            f"{label}{remark}"
            for slot, label in (("go", "GO: "), ("not_go", "NOT GO: "), (POINTS, ""))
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

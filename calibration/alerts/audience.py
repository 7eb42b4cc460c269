"""Who is to hear of an alert, and when: subscribers, the holder, and after the repeats, the admins."""

from datetime import datetime, time, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.models import Alert, AlertKind, Notice, Scheduler, Subscription
from gauges.refusal import Refusal
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role
from inventory.database import bulk
from inventory.models import Location, Preferences, User
from inventory.register import places

# Digests go out from this hour, weekly ones on Monday. A run that comes later still sends them.
DIGEST_TIME = time(6)


def next_digest(pace: str, now: datetime) -> datetime:
    if pace == Subscription.Pace.AT_ONCE:
        return now
    today = timezone.localdate(now)
    days = (today + timedelta(ahead) for ahead in range(9))
    moments = (datetime.combine(day, DIGEST_TIME, timezone.get_current_timezone()) for day in days)
    return next(at for at in moments if at > now and (pace == Subscription.Pace.DAILY or at.weekday() == 0))


def take_turn() -> None:
    """Wait until no other alert run is in a transaction that began with this call."""
    Scheduler.objects.select_for_update().get_or_create(pk=1)


# Who has asked to hear that a gauge may wear out also hears that it probably has.
_PART_OF: dict[str, str] = {AlertKind.PROBABLY_WORN_OUT: AlertKind.WEAR_OUT}


class Audience:
    def __init__(self, now: datetime) -> None:
        self.now = now
        self.everything = [address.lower() for address in settings.GAUGEBOOK_ALERT_TO]
        reachable = User.objects.filter(is_active=True).exclude(email="")
        self.admins = [
            address.lower() for address in reachable.filter(role=Role.ADMIN).values_list("email", flat=True)
        ]
        self._chains = places.chains()
        self.subscriptions = [
            (subscription, next_digest(subscription.pace, now))
            for subscription in Subscription.objects.filter(user__in=reachable).select_related("user")
        ]

    @property
    def hears_everything(self) -> bool:
        return bool(self.everything or self.admins) or any(
            not s.kind and not s.location_id for s, _at in self.subscriptions
        )

    def notices(self, alert: Alert, *, escalate: bool) -> list[Notice]:
        gauge, when = alert.gauge, dict.fromkeys(self.everything, self.now)
        around = [None, *(place.pk for place in self._chains.get(gauge.location_id or 0, ()))]
        for subscription, at in self.subscriptions:
            if (
                subscription.kind in ("", alert.kind, _PART_OF.get(alert.kind))
                and subscription.location_id in around
            ):
                address = subscription.user.email.lower()
                when[address] = min(at, when.get(address, at))
        # An alert that nobody has asked for goes to the admins, so that none is lost.
        if escalate or not when:
            when |= dict.fromkeys(self.admins, self.now)
        holder = gauge.holder_user.email.lower() if gauge.holder_user and gauge.holder_user.is_active else ""
        return [
            Notice(
                alert=alert,
                recipient=address,
                round=alert.rounds,
                escalated=escalate,
                as_holder=address not in when,
                send_after=at,
            )
            for address, at in (when | ({holder: self.now} if holder else {})).items()
        ]


def _is_answered_by_an_order(alert: Alert) -> bool:
    """Not one that asks for an earlier calibration, which no order makes needless."""
    asks_to_order = alert.kind in (AlertKind.NEAR_LIMIT, AlertKind.WEAR_OUT) and not alert.facts.get("due")
    repeats_worn_out = alert.rounds > 0 and alert.facts.get("worn_out", False)
    return (asks_to_order or repeats_worn_out) and bool(alert.gauge.ordered_on)


def notify() -> None:
    """Turn the alerts whose time has come into notices."""
    now = timezone.now()
    pending = Alert.objects.filter(notify_at__lte=now)
    if not pending.exists():
        return
    audience, policy = Audience(now), Preferences.current()
    while True:
        with transaction.atomic():
            take_turn()
            # A locked alert is being changed with its gauge, and waits for the next run.
            free = pending.select_related("gauge__holder_user").select_for_update(
                of=["self"], skip_locked=True, no_key=True
            )
            if not audience.hears_everything and not audience.subscriptions:
                # Nobody has an address yet. The alerts wait for the first who does.
                free = free.filter(gauge__holder_user__email__gt="")
            alerts = list(free.order_by("notify_at")[:500])
            if not alerts:
                return
            notices = []
            for alert in alerts:
                alert.notify_at = None
                if alert.closed_at or (alert.rounds and (alert.acknowledged_at or not policy.remind_days)):
                    continue
                if _is_answered_by_an_order(alert):
                    # The order may yet be withdrawn.
                    alert.notify_at = now + timedelta(1)
                    continue
                escalate = alert.rounds > policy.reminders
                notices += (told := audience.notices(alert, escalate=escalate))
                if not told:
                    alert.notify_at = now + timedelta(hours=1)
                    continue
                if policy.remind_days and not escalate:
                    # The repeats count from when somebody first hears. No later digest holds them up.
                    heard = now if alert.rounds else min(notice.send_after for notice in told)
                    alert.notify_at = heard + timedelta(policy.remind_days)
                alert.rounds += 1
            Notice.objects.bulk_create(notices, ignore_conflicts=True)
            bulk.update(alerts, ["rounds", "notify_at"])


def readdress(unsent: QuerySet[Notice]) -> None:
    """What waits for an address that is no longer in use goes to those who would be told now."""
    active = User.objects.filter(is_active=True).values_list("email", flat=True)
    in_use = {address.lower() for address in (*settings.GAUGEBOOK_ALERT_TO, *active)}
    gone = set(unsent.values_list("recipient", flat=True).distinct()) - in_use
    if not gone:
        return
    audience = Audience(timezone.now())
    for stale in unsent.filter(recipient__in=gone).select_related("alert__gauge__holder_user"):
        instead = audience.notices(stale.alert, escalate=stale.escalated)
        for notice in instead:
            notice.round, notice.send_after = stale.round, stale.send_after
        if instead:
            Notice.objects.bulk_create(instead, ignore_conflicts=True)
            stale.delete()


@transaction.atomic
def subscribe(
    *, actor: Actor, location: Location | None = None, kind: str = "", pace: str = "at-once"
) -> Subscription:
    if not actor.user or not actor.user.email:
        raise Refusal(_("Your account has no email address. Enter one first."))
    clean = values.read_all(
        {"kind": values.Choice(AlertKind.values), "pace": values.Choice(Subscription.Pace.values, "at-once")},
        {"kind": kind, "pace": pace},
    )
    subscription = actor.user.subscriptions.filter(location=location, kind=clean["kind"]).first()
    subscription = subscription or Subscription(user=actor.user, location=location, kind=clean["kind"])
    subscription.pace = clean["pace"]
    subscription.save()
    audit.record(actor, "subscribed", actor.name, {"location": location, **clean})
    return subscription


@transaction.atomic
def unsubscribe(*, actor: Actor, subscription: Subscription) -> None:
    if subscription.user != actor.user:
        actor.require(Role.ADMIN)
    audit.record(
        actor,
        "unsubscribed",
        subscription.user.username,
        {"location": subscription.location, "kind": subscription.kind},
    )
    subscription.delete()

"""Writing one mail from its notices."""

from collections import Counter
from dataclasses import dataclass

from django.core.mail import EmailMultiAlternatives
from django.db.models import Case, Count, QuerySet, When
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from calibration.alerts.wording import sentences
from calibration.models import Alert, AlertKind, Mail
from calibration.wear import sizes
from inventory.accounts import people
from inventory.choices import Words
from inventory.languages import choice
from inventory.models import Preferences

# After a large import, the rest are counted and linked, so that no server refuses the mail for its size.
MOST_LISTED = 200
_TO_REVIEW = "to-review"
# These follow a count or a gauge's number, and only a translator knows which capitals stay there.
_IN_A_SUBJECT: Words = {
    AlertKind.FAILED: pgettext_lazy("mail subject", "failed or worn out"),
    AlertKind.IN_DOUBT: pgettext_lazy("mail subject", "in doubt for its master"),
    AlertKind.RECALLED: pgettext_lazy("mail subject", "quarantined, but still out"),
    AlertKind.LATE: pgettext_lazy("mail subject", "late at an outside lab"),
    AlertKind.OVERDUE: pgettext_lazy("mail subject", "overdue"),
    AlertKind.PROBABLY_WORN_OUT: pgettext_lazy("mail subject", "probably worn out"),
    AlertKind.NEAR_LIMIT: pgettext_lazy("mail subject", "near its wear limit"),
    AlertKind.WEAR_OUT: pgettext_lazy("mail subject", "may wear out soon"),
    AlertKind.DUE_SOON: pgettext_lazy("mail subject", "due soon"),
    _TO_REVIEW: pgettext_lazy("mail subject", "to review"),
}


@dataclass(frozen=True)
class Item:
    alert: Alert
    sentences: list[str]
    link: str
    tag: str


def _gauges_by_urgency(alerts: QuerySet[Alert], urgency: Case) -> Counter[str]:
    """Each gauge once, under its most urgent alert, as on the home page."""
    first: dict[int, str] = {}
    to_review = 0
    for gauge, kind, passed_as_left in alerts.order_by(urgency).values_list("gauge", "kind", "facts__mended"):
        if passed_as_left:
            to_review += 1
        else:
            first.setdefault(gauge, kind)
    return Counter(first.values()) + Counter({_TO_REVIEW: to_review})


def write(mail: Mail) -> EmailMultiAlternatives | None:
    """In its recipient's language. None when there is nothing left to say."""
    with choice.speaking(people.language_at(mail.recipient)):
        return _write(mail)


def _write(mail: Mail) -> EmailMultiAlternatives | None:
    notices = mail.notices.all()
    alerts = Alert.objects.filter(pk__in=notices.values("alert"))
    counts = dict(alerts.values_list("kind").annotate(Count("pk")).order_by())
    if not counts:
        return None
    urgency = Case(*(When(kind=kind, then=rank) for rank, kind in enumerate(AlertKind.values)))
    listed = list(alerts.select_related("gauge__location").order_by(urgency, "gauge__sort_key")[:MOST_LISTED])
    mine = notices.filter(alert__in=listed)
    first_time = set(mine.filter(round=0).values_list("alert", flat=True))
    escalated = set(mine.filter(escalated=True).values_list("alert", flat=True))
    base_url, total = Preferences.current().base_url, sum(counts.values())

    def tag(alert: Alert) -> str:
        if alert.pk in escalated:
            return _("Escalated: nobody has acknowledged this")
        return "" if alert.pk in first_time else _("Reminder")

    worn = [alert for alert in listed if alert.kind in (AlertKind.FAILED, AlertKind.NEAR_LIMIT)]
    surveys = sizes.surveys(alert.gauge.size_key for alert in worn)
    bare = {size.first.size_key for size in surveys if size.lacks_workshop_gauge}
    last_one = _("The workshop has no usable gauge left for this size that is clear of its wear limit.")
    warned = {alert.pk: [last_one] for alert in worn if alert.gauge.size_key in bare}
    items = [
        Item(
            alert,
            sentences(alert) + warned.get(alert.pk, []),
            base_url + alert.gauge.get_absolute_url(),
            tag(alert),
        )
        for alert in listed
    ]
    kinds = [kind for kind in AlertKind if kind in counts]
    if len({alert.gauge_id for alert in listed}) == 1:
        summary = f"{listed[0].gauge.number}: " + ", ".join(str(_IN_A_SUBJECT[kind]) for kind in kinds)
    else:
        summary = ", ".join(
            f"{n} {_IN_A_SUBJECT[kind]}" for kind, n in _gauges_by_urgency(alerts, urgency).items()
        )
    prefix = _("Escalated: ") if escalated else "" if first_time else _("Reminder: ")
    context = {"items": items, "more": total - len(items), "alerts_link": base_url + reverse("alerts")}
    message = EmailMultiAlternatives(
        subject=f"[Gaugebook] {prefix}{summary}",
        body=render_to_string("mails/alerts.txt", context),
        to=[mail.recipient],
        headers={"Message-ID": mail.message_id, "Auto-Submitted": "auto-generated"},
    )
    message.attach_alternative(render_to_string("mails/alerts.html", context), "text/html")
    return message

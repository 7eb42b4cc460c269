"""Mails: gather notices into one for each recipient, claim it with a lease, send it, then mark it."""

import logging
import smtplib
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from email.utils import parseaddr
from uuid import uuid4

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from calibration.alerts import letter, mail_server
from calibration.alerts.audience import readdress, take_turn
from calibration.models import Mail, Notice
from inventory.accounts.mail import LoginRefused, why_not_sent
from inventory.choices import Status
from inventory.database import bulk
from inventory.languages.choice import in_english

LONGEST_WAIT_SECONDS = 900
logger = logging.getLogger(__name__)


def _drop_untrue(notices: QuerySet[Notice]) -> None:
    """Those whose alert was closed, whose repeat was acknowledged, or whose holder gave the gauge back.

    Nobody was told, so should the same alert come back, it is news.
    """
    true = notices.filter(
        Q(round=0) | Q(alert__acknowledged_at=None),
        Q(as_holder=False) | Q(alert__gauge__holder_user__email__iexact=F("recipient")),
        alert__closed_at=None,
    ).exclude(alert__gauge__status=Status.RETIRED)
    # As one statement, this takes minutes while the database's statistics lag behind a large import.
    untrue = set(notices.values_list("pk", flat=True)).difference(true.values_list("pk", flat=True))
    if untrue:
        Notice.objects.filter(pk__in=bulk.listed_ids(untrue)).delete()


def _message_id() -> str:
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2].encode("idna").decode()
    return f"<{uuid4().hex}@{domain[-65:].lstrip('.')}>"


def gather() -> None:
    now = timezone.now()
    due = Notice.objects.filter(mail=None, send_after__lte=now)
    # What was kept for want of a mail server goes out once there is one.
    kept = Mail.objects.filter(state=Mail.State.KEPT, next_attempt__isnull=False)
    failed = Mail.objects.filter(state=Mail.State.FAILED, next_attempt__isnull=False)
    if not due.exists() and not (settings.SENDS_MAIL and (kept | failed).exists()):
        return
    with transaction.atomic():
        take_turn()
        if settings.SENDS_MAIL:
            Notice.objects.filter(mail__in=kept).update(mail=None)
            kept.update(next_attempt=None)
        readdress(due)
        readdress(Notice.objects.filter(mail__in=failed))
        _drop_untrue(due)
        unsent = Mail.objects.filter(next_attempt__isnull=False, may_have_left=False).exclude(
            state=Mail.State.KEPT
        )
        for recipient in set(due.values_list("recipient", flat=True)):
            mail = unsent.select_for_update().filter(recipient=recipient).first() or Mail.objects.create(
                recipient=recipient, message_id=_message_id(), next_attempt=now
            )
            due.filter(recipient=recipient).update(mail=mail)


def deliver(*, at_once: bool = False) -> Counter[str]:
    """Try each pending mail once, until a login is refused.

    `at_once` cuts short the wait between retries. Returns counts by outcome.
    """
    now = timezone.now()
    pending = Mail.objects.filter(
        next_attempt__isnull=False, state__in=[Mail.State.WAITING, Mail.State.FAILED]
    )
    if not at_once:
        pending = pending.filter(next_attempt__lte=now)
    outcomes: Counter[str] = Counter()
    for mail in list(pending.order_by("id").defer("text")):
        if settings.SENDS_MAIL and mail_server.is_paused():
            outcomes[str(Mail.State.FAILED)] += 1
            continue
        now = timezone.now()
        # `attempts` makes sure that nobody has tried this mail since it was read.
        unclaimed = pending.filter(
            Q(lease_until=None) | Q(lease_until__lt=now), pk=mail.pk, attempts=mail.attempts
        )
        lease = now + timedelta(seconds=settings.GAUGEBOOK_LEASE_SECONDS)
        if unclaimed.update(lease_until=lease, attempts=F("attempts") + 1, may_have_left=True):
            mail.attempts += 1
            outcomes[_attempt(mail)] += 1
    return outcomes


def _attempt(mail: Mail) -> str:
    """`mail.may_have_left` still says how things stood before this claim."""
    mail.lease_until = mail.next_attempt = None
    _drop_untrue(mail.notices.all())
    message = letter.write(mail)
    if message is None:
        mail.state = Mail.State.NEEDLESS
    elif not settings.SENDS_MAIL:
        mail.state, mail.next_attempt = Mail.State.KEPT, timezone.now()
    else:
        with in_english():
            mail.error, uncertain = _send(message)
        if mail.error:
            wait = min(
                LONGEST_WAIT_SECONDS, settings.GAUGEBOOK_TICK_SECONDS * 2 ** min(mail.attempts - 1, 12)
            )
            mail.state, mail.next_attempt = Mail.State.FAILED, timezone.now() + timedelta(seconds=wait)
            mail.may_have_left |= uncertain
            logger.warning("Mail to %s failed: %s", mail.recipient, mail.error)
        else:
            mail.state, mail.sent_at = Mail.State.SENT, timezone.now()
    mail.subject, mail.text = (
        (str(message.subject)[:255], str(message.body)) if message else (mail.subject, "")
    )
    names = ("state", "next_attempt", "lease_until", "may_have_left", "sent_at", "error", "subject", "text")
    Mail.objects.filter(pk=mail.pk, attempts=mail.attempts).update(
        **{name: getattr(mail, name) for name in names}
    )
    return str(mail.state)


def _send(message: EmailMessage) -> tuple[str, bool]:
    """The error if any, and whether the server may have taken the mail despite it."""
    connection, opened = get_connection(), False
    try:
        connection.open()
        opened = True
        connection.send_messages([message])
    except (OSError, ValueError) as error:
        if isinstance(error, smtplib.SMTPRecipientsRefused):
            mail_server.note_answered()
        else:
            mail_server.note_failed(login_refused=isinstance(error, LoginRefused))
        refused = isinstance(
            error, smtplib.SMTPResponseException | smtplib.SMTPRecipientsRefused | ValueError
        )
        return why_not_sent(error)[:1000].replace("\0", ""), opened and not refused
    finally:
        # A server that hangs up after taking the mail has still taken it.
        with suppress(OSError):
            connection.close()
    mail_server.note_answered()
    return "", False

"""How the mail server has been answering. All senders share this."""

from datetime import timedelta

from django.conf import settings
from django.utils import timezone
from django.utils.crypto import salted_hmac

from calibration.models import Mail, Scheduler

# The pause after a refused login doubles from the first of these up to the second.
PAUSES = timedelta(minutes=5), timedelta(hours=4)


def _login() -> str:
    parts = settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD
    return salted_hmac("mail login", repr(parts), algorithm="sha256").hexdigest()


def is_paused() -> bool:
    """Another password may be tried at once."""
    return Scheduler.objects.filter(refused_login=_login(), login_after__gt=timezone.now()).exists()


def is_failing() -> bool:
    """One recipient whom it refuses is no fault of the server's."""
    waiting = Mail.objects.filter(state=Mail.State.FAILED)
    return Scheduler.objects.exclude(mail_failing_since=None).exists() and waiting.exists()


def note_answered() -> None:
    failing = Scheduler.objects.exclude(mail_failing_since=None)
    failing.update(mail_failing_since=None, refusals=0, refused_login="", login_after=None)


def note_failed(*, login_refused: bool) -> None:
    now, row = timezone.now(), Scheduler.objects.get_or_create(pk=1)[0]
    row.mail_failing_since = row.mail_failing_since or now
    if login_refused:
        before = row.refusals if row.refused_login == _login() else 0
        row.refusals, row.refused_login = min(before + 1, 20), _login()
        row.login_after = now + min(PAUSES[0] * 2**before, PAUSES[1])
    row.save(update_fields=["mail_failing_since", "refusals", "refused_login", "login_after"])

"""The settings."""

from email.header import decode_header, make_header
from email.utils import parseaddr
from functools import partial
from smtplib import SMTPResponseException

from django.conf import settings
from django.contrib import messages
from django.core.mail import EmailMessage
from django.forms import EmailField, Form, Select, modelform_factory
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from gauges.refusal import Refusal
from inventory.accounts import policy
from inventory.accounts.access import actor_of, allow
from inventory.accounts.mail import EmailBackend, answer_in, why_not_sent
from inventory.choices import Role
from inventory.languages import choice
from inventory.models import Preferences
from inventory.models.gauge_file import stored_at
from inventory.pages import forms
from inventory.pages.audit import audit_trail as audit_trail
from inventory.register import files

PreferencesForm = modelform_factory(Preferences, fields=policy.EDITABLE)


@allow(Role.ADMIN)
def preferences(request: HttpRequest) -> HttpResponse:
    form = PreferencesForm(forms.submitted(request), instance=Preferences.current())
    form.fields["certificate_language"].widget = Select(choices=choice.choices())
    if form.is_valid():
        with forms.refusals_to(form):
            policy.change_preferences(actor=actor_of(request), **form.cleaned_data)
            messages.success(request, _("The settings are saved."))
            return redirect("settings")
    environment = {
        "GAUGEBOOK_SCHEME": settings.GAUGEBOOK_SCHEME,
        "GAUGEBOOK_TIME_ZONE": settings.TIME_ZONE,
        "GAUGEBOOK_URL": form.instance.base_url,
        "GAUGEBOOK_ALERT_TO": ", ".join(settings.GAUGEBOOK_ALERT_TO),
        "GAUGEBOOK_MAIL_FROM": str(make_header(decode_header(settings.DEFAULT_FROM_EMAIL))),
        "EMAIL_URL": f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}" if settings.SENDS_MAIL else "",
    }
    return render(request, "site/settings.html", {"form": form, "environment": environment})


class TestMailForm(Form):
    to = EmailField(label=gettext_lazy("Send a test mail to"))


def _send_test_mail(to: str) -> str:
    """Returns the server's answer. Django's mail backend does not pass that on, so this asks by itself."""
    if not settings.SENDS_MAIL:
        raise Refusal(_("No mail server is set. Set EMAIL_URL on the server, and restart Gaugebook."))
    mail = EmailMessage(
        "[Gaugebook] " + _("Test mail"), _("Mail from Gaugebook reaches this address."), to=[to]
    )
    server = f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}"
    try:
        with EmailBackend() as backend:
            smtp = backend.connection
            assert smtp
            smtp.ehlo_or_helo_if_needed()
            for step in (
                partial(smtp.mail, parseaddr(mail.from_email)[1]),
                partial(smtp.rcpt, to),
                partial(smtp.data, mail.message().as_bytes().replace(b"\n", b"\r\n")),
            ):
                code, answer = step()
                if code not in (250, 251):
                    raise SMTPResponseException(code, answer)
    except SMTPResponseException as error:
        message = _("{server} refused it: {answer}")
        raise Refusal(message.format(server=server, answer=answer_in(error))) from None
    except (OSError, ValueError) as error:
        raise Refusal(
            _("{server} could not be used: {error}").format(server=server, error=why_not_sent(error))
        ) from None
    return _("The mail server {server} accepted the mail: {answer}").format(
        server=server, answer=f"{code} {answer.decode(errors='replace')}"
    )


@allow(Role.ADMIN)
@require_POST
def test_mail(request: HttpRequest) -> HttpResponse:
    form = TestMailForm(request.POST)
    try:
        if not form.is_valid():
            raise Refusal(_("Give the address to send the test mail to."))
        messages.success(request, _send_test_mail(form.cleaned_data["to"]))
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect("settings")


@allow(Role.ADMIN)
def logo(request: HttpRequest) -> HttpResponseBase:
    if request.method != "POST":
        if not (name := Preferences.current().logo):
            raise Http404
        return files.download(stored_at(name), "logo", "image/png")
    try:
        if "remove" not in request.POST and "logo" not in request.FILES:
            raise Refusal(_("Choose the logo's file."))
        upload = None if "remove" in request.POST else request.FILES.get("logo")
        policy.set_logo(actor=actor_of(request), upload=upload)
        messages.success(request, _("The settings are saved."))
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect("settings")

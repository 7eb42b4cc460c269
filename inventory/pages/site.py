"""The settings, and the audit trail."""

from django.conf import settings
from django.contrib import messages
from django.forms import modelform_factory
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from inventory.accounts import policy
from inventory.accounts.access import actor_of, allow
from inventory.choices import Role
from inventory.models import AuditEntry, Gauge, Preferences
from inventory.pages import forms
from inventory.pages.paging import page_of

PreferencesForm = modelform_factory(Preferences, fields=policy.EDITABLE)


@allow(Role.ADMIN)
def preferences(request: HttpRequest) -> HttpResponse:
    form = PreferencesForm(forms.submitted(request), instance=Preferences.current())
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
        "EMAIL_URL": f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}" if settings.SENDS_MAIL else "",
    }
    return render(request, "site/settings.html", {"form": form, "environment": environment})


@allow(Role.VIEWER)
def audit_trail(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    gauge = get_object_or_404(Gauge, pk=pk) if pk is not None else None
    entries = gauge.audit.all() if gauge else AuditEntry.objects.all()
    return render(
        request, "site/audit.html", {"gauge": gauge, "page": page_of(request, entries.order_by("-id"))}
    )

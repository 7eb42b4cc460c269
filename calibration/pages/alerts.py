"""Alerts, the mails that carried them, and subscriptions."""

from django.conf import settings
from django.contrib import messages
from django.forms import Form, ModelChoiceField
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from calibration.alerts import audience, raising
from calibration.alerts.wording import sentences
from calibration.models import Alert, AlertKind, Mail, Subscription
from inventory.accounts.access import actor_of, allow, user_of
from inventory.choices import Role, Status
from inventory.models import Location
from inventory.pages import forms
from inventory.pages.paging import page_of


def _delivery() -> dict[str, bool]:
    return {
        "sends_mail": settings.SENDS_MAIL,
        "unheard": not audience.Audience(timezone.now()).hears_everything,
    }


@allow(Role.VIEWER)
def alert_list(request: HttpRequest) -> HttpResponse:
    alerts, closed = Alert.objects.select_related("gauge").order_by("-id"), bool(request.GET.get("closed"))
    current = alerts.filter(closed_at=None).exclude(gauge__status=Status.RETIRED)
    page = page_of(
        request,
        *([alerts.exclude(closed_at=None)] if closed else [current.filter(kind=kind) for kind in AlertKind]),
    )
    context = {
        "page": page,
        "alerts": [(alert, sentences(alert)) for alert in page.rows],
        "closed": closed,
        "failing": Mail.objects.filter(state=Mail.State.FAILED).defer("text")[:5],
        "latest": Mail.objects.filter(state__in=[Mail.State.SENT, Mail.State.KEPT])
        .defer("text")
        .order_by("-id")[:3],
    }
    return render(request, "alerts/list.html", context | _delivery())


@allow(Role.OPERATOR)
@require_POST
def acknowledge(request: HttpRequest, pk: int) -> HttpResponse:
    raising.acknowledge(actor=actor_of(request), alert=get_object_or_404(Alert, pk=pk))
    back = request.POST.get("next", "")
    return redirect(
        back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else "alerts"
    )


@allow(Role.VIEWER)
def mail_list(request: HttpRequest) -> HttpResponse:
    return render(
        request,
        "alerts/mails.html",
        {"page": page_of(request, Mail.objects.defer("text").order_by("-id"))} | _delivery(),
    )


@allow(Role.VIEWER)
def mail_page(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "alerts/mail.html", {"mail": get_object_or_404(Mail, pk=pk)})


class SubscriptionForm(Form):
    location = ModelChoiceField(
        Location.objects.all(),
        required=False,
        label=gettext_lazy("Location"),
        empty_label=gettext_lazy("All locations"),
    )
    kind = forms.select(gettext_lazy("Kind of alert"), dict(AlertKind.choices), gettext_lazy("All kinds"))
    pace = forms.select(gettext_lazy("Send"), dict(Subscription.Pace.choices))


@allow(Role.VIEWER)
def subscriptions(request: HttpRequest) -> HttpResponse:
    form = SubscriptionForm(forms.submitted(request))
    if form.is_valid():
        with forms.refusals_to(form):
            audience.subscribe(actor=actor_of(request), **form.cleaned_data)
            messages.success(request, _("You are subscribed."))
            return redirect("subscriptions")
    mine = user_of(request).subscriptions.select_related("location").order_by("id")
    return render(request, "alerts/subscriptions.html", {"form": form, "subscriptions": mine} | _delivery())


@allow(Role.VIEWER)
@require_POST
def unsubscribe(request: HttpRequest, pk: int) -> HttpResponse:
    audience.unsubscribe(actor=actor_of(request), subscription=get_object_or_404(Subscription, pk=pk))
    return redirect("subscriptions")

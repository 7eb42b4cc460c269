"""The audit trail, whole or of one gauge."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from django.db.models import Q, QuerySet
from django.forms import Form
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inventory import values
from inventory.accounts.access import allow
from inventory.accounts.audit_wording import ACTIONS, sentences
from inventory.choices import Role
from inventory.models import AuditEntry, Gauge
from inventory.models.gauge import key_of
from inventory.pages import forms
from inventory.pages.paging import page_of
from inventory.spreadsheets import writing


class TrailForm(Form):
    about = forms.text(gettext_lazy("Gauge number or name"))
    who = forms.text(gettext_lazy("Who"))
    action = forms.select(
        gettext_lazy("What"),
        {code: ACTIONS[code] for code in sorted(ACTIONS)},
        gettext_lazy("Anything"),
    )
    since = forms.day(gettext_lazy("From"))
    until = forms.day(gettext_lazy("To"))


def _start_of(day: date) -> datetime:
    return datetime.combine(day, time(), timezone.get_current_timezone())


def _matching(entries: QuerySet[AuditEntry], asked: dict[str, Any]) -> QuerySet[AuditEntry]:
    values.read_all(
        {"since": values.day, "until": values.day}, {name: asked[name] for name in ("since", "until")}
    )
    if about := asked["about"]:
        gauge = Gauge.objects.filter(number_key=key_of(about)).first()
        entries = entries.filter(Q(gauge=gauge) if gauge else Q(subject__iexact=about))
    wanted = {
        "actor__icontains": asked["who"],
        "action": asked["action"],
        "at__gte": asked["since"] and _start_of(asked["since"]),
        "at__lt": asked["until"] and _start_of(asked["until"] + timedelta(1)),
    }
    return entries.filter(**{name: value for name, value in wanted.items() if value})


def _rows(entries: QuerySet[AuditEntry]) -> Iterator[list[str]]:
    yield [_("When"), _("Who"), _("About"), _("Action"), _("What")]
    for entry in entries.iterator(2000):
        when = timezone.localtime(entry.at).isoformat(" ", "seconds")
        yield [when, entry.actor, entry.subject, entry.action, sentences(entry)]


@allow(Role.VIEWER)
def audit_trail(request: HttpRequest, pk: int | None = None) -> HttpResponseBase:
    gauge = get_object_or_404(Gauge, pk=pk) if pk is not None else None
    form, entries = TrailForm(request.GET), AuditEntry.objects.none()
    if form.is_valid():
        with forms.refusals_to(form):
            entries = _matching(gauge.audit.all() if gauge else AuditEntry.objects.all(), form.cleaned_data)
            if file_type := request.GET.get("export"):
                return writing.download(_rows(entries.order_by("id")), "audit-trail", file_type)
    page = page_of(request, entries.order_by("-id"))
    lines = [(entry, sentences(entry)) for entry in page.rows]
    return render(request, "site/audit.html", {"gauge": gauge, "form": form, "page": page, "lines": lines})

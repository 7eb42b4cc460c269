"""A gauge's whole timeline, withdrawing an event, and what an upgrade changed."""

from functools import partial

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from inventory.accounts.access import actor_of, allow
from inventory.choices import Role
from inventory.models import Event, Gauge
from inventory.pages import forms
from inventory.pages.paging import page_of
from inventory.timeline import upgrade, wording
from inventory.timeline.loading import timeline_of
from inventory.timeline.withdrawing import withdraw_event


@allow(Role.VIEWER)
def timeline_page(request: HttpRequest, pk: int) -> HttpResponse:
    gauge = get_object_or_404(Gauge, pk=pk)
    return render(
        request, "register/timeline.html", {"gauge": gauge, "lines": wording.lines(timeline_of(gauge))}
    )


@allow(Role.TECHNICIAN)
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    event = get_object_or_404(Event, pk=pk)
    return forms.form_page(
        request,
        forms.ReasonForm(forms.submitted(request)),
        partial(withdraw_event, actor=actor_of(request), event=event),
        back=event.gauge,
        done=_("The event is withdrawn."),
        title=_("Withdraw an event of {number}").format(number=event.gauge.number),
        intro=_(
            "{date}: “{event}” It stays on the timeline, but counts as if it had never been entered."
        ).format(date=event.day, event=wording.sentence(event)),
        button=_("Withdraw"),
    )


@allow(Role.VIEWER, write=Role.ADMIN)
def upgrade_notes(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        upgrade.mark_as_read(actor=actor_of(request))
        return redirect("home")
    return render(request, "site/upgrade.html", {"page": page_of(request, upgrade.changed_answers())})

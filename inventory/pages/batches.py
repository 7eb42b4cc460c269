"""The pages that change the chosen gauges, be they one or a thousand."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from django.contrib import messages
from django.forms import Field, Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path, reverse
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from gauges.refusal import Refusal
from inventory.accounts.access import actor_of, allow
from inventory.choices import Role, Status
from inventory.models import Dispatch, Gauge, Location, Plan
from inventory.models.gauge import usable_on
from inventory.pages import forms, selection
from inventory.register import batches, dispatches

SHOWN = 100
_REASON = forms.ReasonForm.base_fields["reason"]
_ANY_REASON = forms.text(_("Reason"), _("Optional."))


@dataclass(frozen=True)
class Action:
    role: Role
    title: Any
    intro: Any
    act: Callable[..., object]
    fields: dict[str, Field]
    # What its first field offers.
    suggestions: Callable[[], Any] = field(default=list)


def _set_interval(**entered: Any) -> None:
    if not (entered["interval_months"] or entered["interval_days"]):
        raise Refusal(str(_("Give the interval in months or in days.")), "interval_months")
    batches.change_gauges(**entered)


ACTIONS = {
    "move": Action(
        Role.TECHNICIAN,
        _("Move"),
        "",
        batches.move_gauges,
        {"location": forms.text(_("New location"), required=True, list="suggestions"), "reason": _ANY_REASON},
        lambda: Location.objects.values_list("name", flat=True),
    ),
    "hold": Action(
        Role.TECHNICIAN,
        _("Put in quarantine"),
        _("A quarantine ends with a passing calibration, or when an admin releases the gauge."),
        batches.hold_gauges,
        {"reason": _REASON},
    ),
    "send": Action(
        Role.TECHNICIAN,
        _("Send to an outside lab"),
        _("A gauge that is still issued is returned first. The dispatch note comes next."),
        dispatches.send_to_lab,
        {
            "lab": forms.text(_("Lab"), required=True, list="suggestions"),
            "expected_back": forms.day(_("Expected back"), required=True),
            "note": forms.lines(_("Note to the lab"), _("Such as its address or your order number.")),
        },
        lambda: Dispatch.objects.order_by("lab").values_list("lab", flat=True).distinct(),
    ),
    "ordered": Action(
        Role.TECHNICIAN,
        _("Mark as ordered"),
        _("The replacement is on order. Mails stop asking for one, and the replacement plan shows the date."),
        batches.mark_ordered,
        {"reason": forms.text(_("Order number or note"), _("Optional."))},
    ),
    "interval": Action(
        Role.ADMIN,
        _("Set the interval"),
        _("Each due date then counts from that gauge's last calibration, and any extension ends."),
        _set_interval,
        {
            "interval_months": forms.figure(_("Months")),
            "interval_days": forms.figure(_("Or days")),
            "reason": _REASON,
        },
    ),
    "plan": Action(
        Role.ADMIN,
        _("Set the test plan"),
        _("It applies from the next calibration on."),
        batches.change_gauges,
        {"plan": forms.text(_("Test plan"), required=True, list="suggestions"), "reason": _ANY_REASON},
        lambda: Plan.objects.values_list("name", flat=True),
    ),
    "retire": Action(
        Role.ADMIN,
        _("Retire"),
        _("A retired gauge keeps its records, and may not be used."),
        partial(batches.change_gauges, status=Status.RETIRED.value),
        {"reason": _REASON},
    ),
    "damaged": Action(
        Role.OPERATOR,
        _("Report damage"),
        _("The gauge goes into quarantine at once. Bring it to the lab."),
        batches.report_damaged,
        {"reason": forms.lines(_("What happened?"), required=True)},
    ),
}


def _way_back(request: HttpRequest, gauges: list[Gauge]) -> str:
    asked = request.GET.get("back", "")
    if asked.startswith("/") and url_has_allowed_host_and_scheme(asked, None):
        return asked
    return gauges[0].get_absolute_url() if len(gauges) == 1 else reverse("gauges")


def _page(request: HttpRequest, action: Action) -> HttpResponse:
    gauges = selection.chosen_gauges(request)
    form, back = (
        type("BatchForm", (Form,), dict(action.fields))(forms.submitted(request)),
        _way_back(request, gauges),
    )
    next(iter(form.fields.values())).widget.attrs["autofocus"] = True
    if form.is_valid():
        with forms.refusals_to(form):
            barred = [gauge.pk for gauge in gauges if not gauge.usable]
            made = action.act(actor=actor_of(request), gauges=gauges, **form.cleaned_data)
            done = ngettext("{action}: done for {number}.", "{action}: done for {n} gauges.", len(gauges))
            messages.success(request, done.format(action=action.title, number=gauges[0], n=len(gauges)))
            if n := Gauge.objects.filter(usable_on(timezone.localdate()), pk__in=barred).count():
                freed = ngettext("{n} gauge is now usable again.", "{n} gauges are now usable again.", n)
                messages.warning(request, freed.format(n=n))
            return redirect(made if isinstance(made, Dispatch) else back)
    context = {
        "action": action,
        "form": form,
        "gauges": gauges[:SHOWN],
        "count": len(gauges),
        "ids": selection.joined(gauges),
        "back": back,
    }
    return render(request, "register/batch.html", context)


def routes() -> list[URLPattern]:
    return [
        path(f"gauges/{name}/", allow(action.role)(partial(_page, action=action)), name=f"batch-{name}")
        for name, action in ACTIONS.items()
    ]

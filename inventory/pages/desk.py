"""Issuing and returning gauges: one at a time, or a box of them by scanning in a row."""

from collections.abc import Mapping

from django.contrib import messages
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from gauges.refusal import Refusal
from inventory.accounts.access import actor_of, allow
from inventory.choices import Role, Status
from inventory.models import Gauge, Preferences, User
from inventory.pages import forms
from inventory.pages.paging import page_of
from inventory.register import lookup, movements, scans
from inventory.register.usability import answer_for


class DeskForm(Form):
    person = forms.text(
        gettext_lazy("Person"), gettext_lazy("A user named here gets the gauge's alerts."), list="people"
    )
    machine = forms.text(gettext_lazy("Machine"))
    job = forms.text(gettext_lazy("Job"))
    concession = forms.text(gettext_lazy("Concession"), gettext_lazy("Your reason for issuing it anyway."))
    uses = forms.figure(gettext_lazy("Parts gauged"), gettext_lazy("Optional."))


def _refuse_stray_scans(entered: Mapping[str, str], *, in_a_box: bool = False) -> None:
    """A job may well have a number that a gauge has too, so there only a label's link is refused."""
    for name, typed in entered.items():
        if scans.is_link(typed) if name in ("job", "machine") else lookup.is_a_gauge(typed):
            message = _("That is a gauge, scanned into the wrong field. Nothing is booked.")
            if name == "uses" and not in_a_box:
                message += " " + _(
                    "To scan several in a row, choose Return a box. If it is a count, add the word parts."
                )
            raise Refusal(message, name)


def _count(typed: str) -> str:
    return typed.removesuffix(_("parts")).strip()


def _act(request: HttpRequest, gauge: Gauge, entered: dict[str, str]) -> None:
    _refuse_stray_scans(entered)
    uses = _count(entered.pop("uses"))
    if request.POST.get("action") == "return":
        gauge = movements.return_gauge(actor=actor_of(request), gauge=gauge, uses=uses)
        messages.success(request, _("{number} is back.").format(number=gauge.number))
        if why := movements.why_not_issue(gauge):
            messages.warning(request, _("{why} Take it to the lab.").format(why=why))
    else:
        movement = movements.issue_gauge(actor=actor_of(request), gauge=gauge, **entered)
        messages.success(
            request, _("{number} is issued to {holder}.").format(number=gauge.number, holder=movement.holder)
        )
        answer = answer_for(gauge, timezone.localdate(), Preferences.current().due_soon_days)
        if answer.tone == "warn":
            messages.warning(request, f"{gauge.number}: {answer}")


@allow(Role.OPERATOR)
def desk(request: HttpRequest) -> HttpResponse:
    typed, form = request.GET.get("gauge", ""), DeskForm(forms.submitted(request))
    context: dict[str, object] = {"typed": typed, "form": form}
    try:
        gauge = lookup.by_number(typed) if typed else None
    except Refusal as refusal:
        gauge, context["problem"] = None, str(refusal)
    if gauge:
        if form.is_valid():
            with forms.refusals_to(form):
                _act(request, gauge, dict(form.cleaned_data))
                return redirect("desk")
        comes_back, refused = (
            bool(gauge.out_since) or gauge.status == Status.LOST,
            movements.why_not_issue(gauge),
        )
        if comes_back or not refused:
            form.fields["uses" if comes_back else "person"].widget.attrs["autofocus"] = True
        context |= {
            "gauge": gauge,
            "comes_back": comes_back,
            "refused": refused,
            "people": User.objects.filter(is_active=True),
        }
    context["page"] = page_of(
        request, lookup.gauges().filter(out_since__isnull=False).order_by("out_since", "id")
    )
    return render(request, "register/desk.html", context)


def _book(request: HttpRequest, way: str, entered: dict[str, str]) -> dict[str, object]:
    """What came of one scan."""
    actor, gauge = actor_of(request), None
    try:
        if not (typed := request.POST.get("gauge", "")).strip():
            # Enter was pressed in another field, perhaps by a scanner.
            _refuse_stray_scans(entered, in_a_box=True)
            if any(lookup.is_a_gauge(entered[name]) for name in ("machine", "job")):
                raise Refusal(_("The machine or job is a gauge's number. If that was a scan, correct it."))
            return {}
        gauge = lookup.by_number(typed)
        _refuse_stray_scans(entered, in_a_box=True)
        if way == "issue":
            holder = {name: entered[name] for name in ("person", "machine", "job")}
            movement = movements.issue_gauge(actor=actor, gauge=gauge, **holder)
            said = _("Issued to {holder}.").format(holder=movement.holder)
        else:
            movements.return_gauge(actor=actor, gauge=gauge, uses=_count(entered["uses"]))
            said = _("Returned.")
            if gauge.interval_uses and not entered["uses"]:
                said += " " + _("Its interval counts uses, and none were booked.")
    except Refusal as refusal:
        return {"gauge": gauge, "said": str(refusal), "refused": True}
    gauge.refresh_from_db()
    return {"gauge": gauge, "said": said, "take_to_lab": not gauge.usable}


@allow(Role.OPERATOR)
def box(request: HttpRequest, way: str) -> HttpResponse:
    """Each scan is booked at once. The page's script queues them, so that none is lost to a reload."""
    form = DeskForm(forms.submitted(request))
    context: dict[str, object] = {"form": form, "way": way}
    if request.method == "POST":
        outcome = (
            _book(request, way, form.cleaned_data)
            if form.is_valid()
            else {"refused": True, "said": form.errors.as_text()}
        )
        if "HX-Request" in request.headers:
            return render(request, "register/scanned.html", outcome) if outcome else HttpResponse()
        context |= outcome
    return render(request, "register/box.html", context | {"people": User.objects.filter(is_active=True)})

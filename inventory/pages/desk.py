"""The one page that issues a gauge and takes it back."""

from django.contrib import messages
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from gauges.refusal import Refusal
from inventory.accounts.access import actor_of, allow
from inventory.choices import Role, Status
from inventory.models import Gauge, User
from inventory.models.gauge import key_of
from inventory.pages import forms
from inventory.pages.paging import page_of
from inventory.register import lookup, movements


class DeskForm(Form):
    person = forms.text(
        gettext_lazy("Person"), gettext_lazy("A user named here gets the gauge's alerts."), list="people"
    )
    machine = forms.text(gettext_lazy("Machine"))
    job = forms.text(gettext_lazy("Job"))
    concession = forms.text(
        gettext_lazy("Concession"), gettext_lazy("Your reason for issuing it all the same.")
    )
    uses = forms.figure(gettext_lazy("Parts gauged"), gettext_lazy("Optional."))


def _act(request: HttpRequest, gauge: Gauge, entered: dict[str, str]) -> None:
    uses = entered.pop("uses")
    if request.POST.get("action") == "return":
        gauge = movements.return_gauge(actor=actor_of(request), gauge=gauge, uses=uses)
        messages.success(request, _("{number} is back.").format(number=gauge.number))
        if why := movements.why_not_issue(gauge):
            messages.warning(request, _("{why} Take it to the lab.").format(why=why))
    elif "://" in entered["person"] or Gauge.objects.filter(number_key=key_of(entered["person"])).exists():
        raise Refusal(_("That is a gauge, scanned into the wrong field. Name the person."), "person")
    else:
        movement = movements.issue_gauge(actor=actor_of(request), gauge=gauge, **entered)
        messages.success(
            request, _("{number} is issued to {holder}.").format(number=gauge.number, holder=movement.holder)
        )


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

"""The replacement plan, the back-test, and clause 3.10."""

from itertools import groupby

from django.contrib import messages
from django.forms import Form
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from calibration.models import WearModel
from calibration.wear import disputes, plan, refresh, settlement, sizes
from gauges.refusal import Refusal
from inventory import values
from inventory.accounts.access import actor_of, allow
from inventory.choices import Role
from inventory.models import Gauge, Preferences
from inventory.pages import forms
from inventory.pages.paging import page_of, page_of_groups
from inventory.register import lookup
from inventory.spreadsheets import writing


@allow(Role.VIEWER)
def plan_page(request: HttpRequest) -> HttpResponse:
    policy, today = Preferences.current(), timezone.localdate()
    page = page_of(request, *plan.to_order(policy, today))
    by_month = groupby(page.rows, lambda gauge: plan.order_by(gauge, policy, today).replace(day=1))
    return render(
        request,
        "wear/plan.html",
        {"page": page, "policy": policy, "months": [(month, list(gauges)) for month, gauges in by_month]},
    )


@allow(Role.VIEWER)
def plan_export(_request: HttpRequest, form: str) -> HttpResponseBase:
    return writing.download(
        plan.plan_rows(Preferences.current(), timezone.localdate()), "replacement-plan", form
    )


@allow(Role.VIEWER, write=Role.TECHNICIAN)
def backtest(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        refresh.ask_for_backtest()
        return redirect("backtest")
    model = WearModel.objects.defer("by_days", "by_uses").first() or WearModel()
    result = model.backtest
    shares = {
        name: round(100 * result[name] / result["checked"])
        for name in ("held", "faster", "slower")
        if result.get("checked")
    }
    return render(
        request, "wear/backtest.html", {"result": result, "shares": shares, "asked": model.backtest_asked}
    )


@allow(Role.VIEWER)
def size_list(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """All sizes, those that a search finds, or the size of one gauge."""
    found = lookup.matching(sizes.go_gauges(), request.GET.get("search", ""))
    if pk is not None:
        found = found.filter(size_key=get_object_or_404(Gauge, pk=pk).size_key)
    page = page_of_groups(request, sizes.in_turn(found))
    return render(request, "wear/sizes.html", {"page": page, "sizes": sizes.surveys(page.rows)})


@allow(Role.ADMIN)
@require_POST
def swap(request: HttpRequest, pk: int, other: int) -> HttpResponse:
    worn, fresh = get_object_or_404(Gauge, pk=pk), get_object_or_404(Gauge, pk=other)
    sizes.swap_gauges(actor=actor_of(request), workshop=worn, other=fresh)
    messages.success(
        request, _("{a} and {b} have traded places. Now move the gauges themselves.").format(a=worn, b=fresh)
    )
    for gauge in (worn, fresh):
        if gauge.holder:
            messages.warning(
                request, _("{number} is out with {holder}.").format(number=gauge, holder=gauge.holder)
            )
    return redirect("gauge-size", pk)


class DisputeForm(Form):
    designation = forms.text(gettext_lazy("Workpiece size"), required=True)
    date = forms.day(gettext_lazy("Day of the check"), required=True)
    accepted = forms.lines(
        gettext_lazy("Gauges that found the part good"), gettext_lazy("One number a line.")
    )
    rejected = forms.lines(gettext_lazy("Gauges that rejected it"), gettext_lazy("One number a line."))


@allow(Role.VIEWER)
def dispute(request: HttpRequest) -> HttpResponse:
    form = DisputeForm(request.GET if "date" in request.GET else None, initial=request.GET.dict())
    context: dict[str, object] = {"form": form, "lab": Preferences.current()}
    if form.is_valid():
        asked = dict(form.cleaned_data)
        with forms.refusals_to(form):
            values.refuse_future(asked["date"], timezone.localdate(), "date")
            numbers = [
                (name, line)
                for name in ("accepted", "rejected")
                for line in asked[name].splitlines()
                if line.strip()
            ]
            if not 0 < len(numbers) <= 20:
                raise Refusal(_("Name 1 to 20 gauges."), "accepted")
            witnesses = [
                disputes.witness(
                    lookup.by_number(number, name),
                    asked["designation"],
                    asked["date"],
                    accepted=name == "accepted",
                )
                for name, number in numbers
            ]
            if len({found.gauge.pk for found in witnesses}) < len(witnesses):
                raise Refusal(_("Name each gauge once."), "rejected")
            context |= {
                "asked": asked,
                "witnesses": witnesses,
                "conclusion": settlement.conclusion(witnesses),
            }
    return render(request, "wear/dispute.html", context)

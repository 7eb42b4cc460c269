"""The list of gauges, and the pages that change one."""

from functools import partial

from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from gauges.kinds import Kind
from gauges.limits import TYPED_FIGURES
from gauges.refusal import Refusal
from inventory.accounts.access import actor_of, allow, public
from inventory.choices import Role, Status
from inventory.models import Gauge, Location, Plan, Preferences
from inventory.pages import forms
from inventory.pages.gauge_form import GaugeForm
from inventory.pages.paging import count_words, page_of
from inventory.pages.selection import chosen_gauges
from inventory.pages.selection import filtered as filtered
from inventory.printing import labels
from inventory.register import lookup, specification, status_links
from inventory.register.filters import in_order
from inventory.register.registrar import change_gauge, extend_due_date
from inventory.spreadsheets import writing
from inventory.spreadsheets.gauges_out import gauge_rows
from inventory.spreadsheets.short_list import short_rows


@allow(Role.VIEWER)
def gauge_list(request: HttpRequest) -> HttpResponse:
    chosen, gauges = filtered(request)
    sort = request.GET.get("sort", "number")
    parts = in_order(lookup.for_a_table(gauges), sort)
    page = page_of(request, *parts)
    context = {
        "form": chosen.form,
        "page": page,
        "count": count_words(parts[0] if len(parts) == 1 else gauges)
        if page.has_next or not page.rows
        else page.last,
        "sort": sort,
        "is_filtered": chosen.form.has_changed(),
        "locations": Location.objects.all(),
        "label_formats": labels.FORMATS,
    }
    return render(request, "register/list.html", context)


@public
def find(request: HttpRequest) -> HttpResponse:
    """Where a label's QR code and the search box lead. With no sign-in, only a label's key opens anything."""
    typed = request.GET.get("n", "")
    if not request.user.is_authenticated:
        if gauge := status_links.opened_by(typed, request.GET.get("k", "")):
            headers = {"Cache-Control": "no-store", "X-Robots-Tag": "noindex"}
            return HttpResponse(
                render_to_string("register/status.html", {"gauge": gauge}, request), headers=headers
            )
        return redirect_to_login(request.get_full_path())
    try:
        return redirect(lookup.by_number(typed))
    except Refusal:
        return redirect(f"{reverse('gauges')}?{urlencode({'search': typed[:200]})}")


@allow(Role.ADMIN)
def edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    gauge = get_object_or_404(lookup.gauges(), pk=pk) if pk is not None else None
    form = GaugeForm(
        forms.submitted(request),
        initial={"interval_months": Preferences.current().default_interval_months, **request.GET.dict()},
    )
    form.start_from(gauge)
    if form.is_valid():
        with forms.refusals_to(form):
            saved = form.apply(actor_of(request))
            messages.success(request, _("{number} is saved.").format(number=saved.number))
            return redirect(saved)
    choices = {"locations": Location.objects.all(), "plans": Plan.objects.values_list("name", flat=True)}
    return render(request, "register/edit.html", {"form": form, "gauge": gauge, **choices})


@allow(Role.VIEWER)
def preview(request: HttpRequest) -> HttpResponse:
    entered = request.POST.dict() | {"adjustable": "adjustable" in request.POST}
    if entered.get("scheme") != "custom":
        entered |= dict.fromkeys(TYPED_FIGURES, "")
    context: dict[str, object] = {"is_other": entered.get("kind") == Kind.OTHER}
    if entered.get("designation") and not context["is_other"]:
        try:
            context["limits"] = specification.limits_from(entered)
        except Refusal as refusal:
            context["problem"] = str(refusal)
    return render(request, "register/preview.html", context)


class StatusForm(forms.ReasonForm):
    status = forms.select(gettext_lazy("Status"), dict(Status.choices))
    field_order = ["status"]


@allow(Role.ADMIN)
def status(request: HttpRequest, pk: int) -> HttpResponse:
    gauge = get_object_or_404(Gauge, pk=pk)
    return forms.form_page(
        request,
        StatusForm(forms.submitted(request), initial={"status": gauge.status}),
        partial(change_gauge, actor=actor_of(request), gauge=gauge),
        back=gauge,
        done=_("The status is saved."),
        title=_("Status of {number}").format(number=gauge.number),
        intro=_(
            "A gauge is retired, never deleted. One that has failed, or was lost, returns to service "
            "only by passing a calibration."
        ),
        button=_("Save status"),
    )


class ExtensionForm(forms.ReasonForm):
    until = forms.day(gettext_lazy("New due date"), required=True)
    field_order = ["until"]


@allow(Role.ADMIN)
def extend(request: HttpRequest, pk: int) -> HttpResponse:
    gauge = get_object_or_404(Gauge, pk=pk)
    return forms.form_page(
        request,
        ExtensionForm(forms.submitted(request), initial={"until": gauge.due}),
        partial(extend_due_date, actor=actor_of(request), gauge=gauge),
        back=gauge,
        done=_("The due date is extended."),
        title=_("Extend the due date of {number}").format(number=gauge.number),
        intro=_("By at most {n} days beyond its interval.").format(
            n=Preferences.current().longest_extension_days
        ),
        button=_("Extend"),
    )


@allow(Role.VIEWER)
def export(request: HttpRequest, form: str) -> StreamingHttpResponse:
    rows = (short_rows if "short" in request.GET else gauge_rows)(
        filtered(request)[1].order_by("sort_key", "id")
    )
    return writing.download(rows, "gauges", form, semicolons="semicolons" in request.GET)


@allow(Role.VIEWER)
def label_sheet(request: HttpRequest) -> HttpResponse:
    if "ids" in request.GET:
        gauges = chosen_gauges(request)
    else:
        gauges = list(filtered(request)[1].order_by("sort_key", "id")[: labels.MOST_LABELS + 1])
    content = labels.labels_pdf(gauges, request.GET.get("format", "62x29"))
    return HttpResponse(
        content, "application/pdf", headers={"Content-Disposition": 'inline; filename="labels.pdf"'}
    )

"""Test plans: their list, one plan, and its editor."""

from decimal import Decimal
from itertools import zip_longest
from typing import Any

from django import forms as django_forms
from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext
from django.views.decorators.http import require_POST

from gauges.lengths import plain
from gauges.plans.points import FIGURES, MOST_POINTS, PointList, thousands_in
from inventory.accounts.access import actor_of, allow
from inventory.choices import Role, Status
from inventory.languages.notation import figures
from inventory.models import Plan
from inventory.pages import forms
from inventory.pages.paging import page_of
from inventory.pages.plan_builder import BuilderForm
from inventory.plans import changing, reading
from inventory.printing.point_rows import point_rows

UNITS = ("mm", "in", "µm", "N·m", "N", "bar", "psi", "°", "°C", "g", "HRC")


@allow(Role.VIEWER)
def plan_list(request: HttpRequest) -> HttpResponse:
    plans = Plan.objects.select_related("version").annotate(items=Count("gauges")).order_by("key")
    return render(request, "plans/list.html", {"page": page_of(request, plans)})


@allow(Role.VIEWER)
def plan_page(request: HttpRequest, pk: int) -> HttpResponse:
    plan = get_object_or_404(Plan, pk=pk)
    context = {"plan": plan, "rows": point_rows(plan.version.value), "items": plan.gauges.count()}
    return render(request, "plans/plan.html", context)


class PlanForm(django_forms.Form):
    name = forms.text(gettext_lazy("Name"), required=True)
    unit = forms.text(gettext_lazy("Unit"), list="units")
    is_set = forms.tick(gettext_lazy("A set: each row is a piece, which can be replaced or taken out"))
    reason = forms.text(gettext_lazy("Reason for this change"), gettext_lazy("It goes into the audit trail."))
    based_on = django_forms.CharField(widget=django_forms.HiddenInput, required=False, max_length=24)


def _typed_rows(request: HttpRequest) -> list[dict[str, str]]:
    columns = (request.POST.getlist(f"point_{name}") for name in reading.POINT)
    rows = (dict(zip(reading.POINT, row, strict=True)) for row in zip_longest(*columns, fillvalue=""))
    return [row for row in rows if "".join(row.values()).strip()]


def _to_edit(figure: Decimal | None, unit: str) -> str:
    """1,125 N could be over a thousand, and would be refused. 1,1250 N cannot."""
    text = "" if figure is None else figures(plain(figure))
    return text + "0" * bool("," in text and unit not in ("mm", "in") and thousands_in(text))


def _rows_of(points: PointList | None) -> list[dict[str, Any]]:
    if not points:
        return []
    return [
        {name: _to_edit(getattr(p, name), p.unit) for name in FIGURES}
        | {"label": p.label, "unit": "" if p.unit == points.unit else p.unit}
        for p in points.points
    ]


def _held(plan: Plan | None) -> set[int]:
    return set(plan.gauges.filter(status=Status.QUARANTINED).values_list("pk", flat=True)) if plan else set()


@allow(Role.ADMIN)
def edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    plan = get_object_or_404(Plan, pk=pk) if pk is not None else None
    builder = BuilderForm(request.GET if "shape" in request.GET and not plan else None)
    points = plan.version.value if plan else builder.built()
    initial = {name: getattr(points, name) for name in ("name", "unit", "is_set") if points}
    form = PlanForm(forms.submitted(request), initial=initial | {"based_on": plan and plan.version_id})
    rows = _typed_rows(request) if form.is_bound else _rows_of(points)
    if form.is_valid():
        with forms.refusals_to(form):
            before = _held(plan)
            saved = changing.save_plan(actor=actor_of(request), plan=plan, points=rows, **form.cleaned_data)
            messages.success(request, _("The plan is saved."))
            if n := len(_held(plan) - before):
                text = ngettext(
                    "{n} item is now quarantined: its last readings do not meet the new plan.",
                    "{n} items are now quarantined: their last readings do not meet the new plan.",
                    n,
                )
                messages.warning(request, text.format(n=n))
            return redirect(saved)
    blank = min(1 if rows else 5, MOST_POINTS - len(rows))
    context = {"plan": plan, "form": form, "builder": builder, "rows": [*rows, *[{}] * blank], "units": UNITS}
    return render(request, "plans/edit.html", context)


@allow(Role.ADMIN)
@require_POST
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    changing.delete_plan(actor=actor_of(request), plan=get_object_or_404(Plan, pk=pk))
    messages.success(request, _("The plan is deleted."))
    return redirect("test-plans")

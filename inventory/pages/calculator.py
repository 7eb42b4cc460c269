"""The calculator, and its order sheet."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from gauges import advice, indicating
from gauges.corrections import rounded
from gauges.kinds import Kind
from gauges.lengths import parse_length, parse_number, show, show_small
from gauges.limits import Limits
from gauges.refusal import Refusal
from gauges.schemes import schemes, schemes_for
from gauges.threads import reading, wires
from inventory.accounts.access import allow
from inventory.choices import KINDS, SCHEMES, Role
from inventory.models import Preferences
from inventory.pages import forms
from inventory.pages.gauge_form import SpecificationForm
from inventory.printing.figures import printer
from inventory.register import specification


class CalculatorForm(SpecificationForm):
    s = forms.figure(
        gettext_lazy("Standard deviation s"), gettext_lazy("In the size's unit, such as 0.0005.")
    )
    repeats = forms.text(gettext_lazy("Or repeat readings"), gettext_lazy("Apart by spaces or semicolons."))
    w = forms.figure(
        gettext_lazy("Factor w"), gettext_lazy("2 as a rule; less in a controlled room."), placeholder="2"
    )


def _rivals(limits: Limits) -> list[str]:
    """The schemes for the same family, if there are several."""
    if not limits.workpiece:
        return []
    names = [name for name in schemes_for(schemes()[limits.scheme].FAMILIES[0]) if name != "custom"]
    return names if len(names) > 1 else []


def _side_by_side(entered: Mapping[str, Any], limits: Limits) -> list[dict[str, str]]:
    rows = []
    for name in _rivals(limits):
        row = {"name": name, "title": str(SCHEMES[name])}
        try:
            other = specification.limits_from(
                {**entered, "scheme": name, "kind": limits.kind.value, "adjustable": False}
            )
        except Refusal as refusal:
            row["refused"] = str(refusal)
        else:
            text = printer(other)
            row |= {
                member.value: f"{text(end.zone.min)} … {text(end.zone.max)}"
                for member, end in other.members.items()
            }
            row |= {
                "unit": other.unit,
                "wear_limit": text(other.go.wear_limit) if other.go and other.go.wear_limit else "",
            }
        rows.append(row)
    return rows


def _recommended(limits: Limits) -> list[list[str]]:
    if limits.kind.threaded or not limits.workpiece:
        return []
    return [
        [
            part,
            *(
                _(" or ").join(str(KINDS[kind]) for kind in kinds)
                for kinds in advice.recommended_kinds(limits.kind.feature, limits.nominal, rigid=rigid)
            ),
        ]
        for part, rigid in ((_("Rigid part"), True), (_("Non-rigid part"), False))
    ]


def _for_the_maker(limits: Limits) -> dict[str, object]:
    roughness = [
        (limits.label_of(member), show_small(advice.roughness_limit(end), limits.unit))
        for member, end in limits.members.items()
        if not limits.kind.threaded
    ]
    wire = (
        wires.advice(reading.parse(limits.designation))
        if limits.kind is Kind.THREAD_PLUG and limits.scheme != "custom"
        else ""
    )
    return {"limits": limits, "roughness": roughness, "marking": advice.marking(limits), "wire": wire}


def _inspection(entered: Mapping[str, Any], limits: Limits) -> dict[str, str] | None:
    unit, repeats = limits.unit, re.sub(r";|, ", " ", entered["repeats"]).split()
    if not limits.workpiece or not (entered["s"] or repeats):
        return None
    if entered["s"] and repeats:
        raise Refusal(_("Give the standard deviation or the repeat readings, not both."))
    s = (
        parse_length(entered["s"], unit)
        if entered["s"]
        else rounded(indicating.standard_deviation([parse_length(word, unit) for word in repeats]), unit)
    )
    w: Decimal = parse_number(entered["w"] or str(indicating.USUAL_W))
    zone = indicating.inspection_limits(limits.workpiece, s, w)
    return {
        "s": show_small(s, unit),
        "s_m": show_small(w * s, unit),
        "min": show(zone.min, unit),
        "max": show(zone.max, unit),
    }


@allow(Role.VIEWER)
def calculator(request: HttpRequest) -> HttpResponse:
    form = CalculatorForm(request.GET if request.GET.get("designation") else None)
    form.fields["designation"].widget.attrs["autofocus"] = True
    scheme: Any = form.fields["scheme"]
    scheme.choices = [choice for choice in scheme.choices if choice[0] != "custom"]
    context: dict[str, object] = {"form": form}
    if form.is_valid():
        entered = dict(form.cleaned_data)
        try:
            limits = specification.limits_from(entered)
            context |= _for_the_maker(limits) | {
                "schemes": _side_by_side(entered, limits),
                "recommended": _recommended(limits),
            }
            context["inspection"] = _inspection(entered, limits)
        except Refusal as refusal:
            # With the answer, which is the only part of the page that typing replaces.
            context["problems"] = refusal.problems.values()
    return render(request, "calculator/page.html", context)


@allow(Role.VIEWER)
def order_sheet(request: HttpRequest) -> HttpResponse:
    limits = specification.limits_from(
        request.GET.dict() | {"adjustable": bool(request.GET.get("adjustable"))}
    )
    context = _for_the_maker(limits) | {
        "lab": Preferences.current(),
        "scheme": SCHEMES[limits.scheme],
        "kind": KINDS[limits.kind],
    }
    return render(request, "calculator/order_sheet.html", context)

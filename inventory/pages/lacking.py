"""The gauges that were imported without limits, to be completed one after another."""

from dataclasses import dataclass

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from gauges.refusal import Refusal
from inventory.accounts.access import Actor, actor_of, allow
from inventory.choices import KINDS, Role, Status, pairs
from inventory.models import Gauge
from inventory.pages.paging import page_of
from inventory.printing.limit_rows import ends_in_words
from inventory.register.registrar import change_gauge
from inventory.spreadsheets import gauge_words


@dataclass
class Line:
    gauge: Gauge
    designation: str = ""
    kind: str = ""
    problem: str = ""


def _complete(actor: Actor, line: Line) -> Gauge:
    gauge, reason = line.gauge, gettext_noop("Completed after its import.")
    if line.kind == "other":
        return change_gauge(actor=actor, gauge=gauge, lacks_limits=False, reason=reason)
    return change_gauge(
        actor=actor,
        gauge=gauge,
        designation=line.designation,
        kind=line.kind,
        description=gauge.description or gauge.designation[:200],
        reason=reason,
    )


def _line(request: HttpRequest, gauge: Gauge) -> Line:
    kind = gauge_words.kind_named(f"{gauge.description} {gauge.designation}")
    typed = request.POST.get(f"designation-{gauge.pk}", "").strip()
    return Line(gauge, typed, request.POST.get(f"kind-{gauge.pk}", kind.value if kind else ""))


@allow(Role.ADMIN)
def lacking(request: HttpRequest) -> HttpResponse:
    waiting = Gauge.objects.filter(lacks_limits=True).exclude(status=Status.RETIRED).order_by("number_key")
    page = page_of(request, waiting)
    lines, left = [_line(request, gauge) for gauge in page.rows], []
    for line in lines:
        if line.designation or line.kind == "other":
            try:
                done = _complete(actor_of(request), line)
            except Refusal as refusal:
                line.problem = str(refusal)
            else:
                said = ends_in_words(done.limits) if done.limits else [_("stays without limits")]
                messages.success(
                    request, " · ".join([f"{done.number}: {done.kind_words} {done.designation}", *said])
                )
                continue
        left.append(line)
    if request.method == "POST" and not any(line.problem for line in left):
        return redirect(request.get_full_path())
    return render(request, "register/lacking.html", {"lines": left, "page": page, "kinds": pairs(KINDS)})

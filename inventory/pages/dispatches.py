"""What is at outside labs, and the dispatch notes."""

from django.db.models import Count, Min
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from inventory.accounts.access import allow
from inventory.choices import Role
from inventory.models import Dispatch, Gauge
from inventory.pages.paging import page_of


@allow(Role.VIEWER)
def overview(request: HttpRequest) -> HttpResponse:
    away = Gauge.objects.filter(expected_back__isnull=False).values("at_lab").order_by("at_lab")
    context = {
        "labs": away.annotate(count=Count("pk"), first=Min("expected_back")),
        "page": page_of(request, Dispatch.objects.annotate(count=Count("lines")).order_by("-id")),
    }
    return render(request, "labs/overview.html", context)


@allow(Role.VIEWER)
def note(request: HttpRequest, pk: int) -> HttpResponse:
    dispatch = get_object_or_404(Dispatch, pk=pk)
    gauges = [line.gauge for line in dispatch.lines.select_related("gauge")]
    return render(request, "labs/note.html", {"dispatch": dispatch, "gauges": gauges})

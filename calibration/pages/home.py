"""What needs attention today?"""

from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from calibration.models import Calibration, ImpactReview, Mail
from calibration.records.history import is_approved
from inventory.accounts.access import allow
from inventory.choices import Role, Status
from inventory.models import Gauge, Preferences, UpgradeNote
from inventory.pages.paging import count_words
from inventory.register import lookup
from inventory.register.filters import NEEDS, needing

SHOWN = 6
COUNTED = 99


def awaiting_approval() -> QuerySet[Calibration]:
    return Calibration.objects.filter(~is_approved(), needs_approval=True, withdrawal=None)


@allow(Role.VIEWER)
def home(request: HttpRequest) -> HttpResponse:
    policy = Preferences.current()

    def section(title: object, query: str, tone: str, which: Q, *order: str) -> dict[str, object]:
        gauges = lookup.gauges().filter(which).order_by(*order)
        shown = list(gauges[:SHOWN])
        count = count_words(gauges, COUNTED)
        return {"title": title, "query": query, "tone": tone, "gauges": shown, "count": count}

    sections = [
        section(_("Quarantined"), "status=quarantined", "bad", Q(status=Status.QUARANTINED), "number_key")
    ]
    doubted = section(NEEDS["in-doubt"], "needs=in-doubt", "bad", needing("in-doubt", policy), "number_key")
    sections += [doubted] if doubted["gauges"] else []
    for need, tone, sort, order in (
        ("overdue", "bad", "due", ("due", "id")),
        ("near-limit", "warn", "-wear", ("-wear_used", "-id")),
        ("wear-out", "warn", "wear-out", ("wear_out_early", "id")),
        ("due-soon", "warn", "due", ("due", "id")),
        ("flagged", "warn", "number", ("number_key",)),
    ):
        sections.append(
            section(NEEDS[need], f"needs={need}&sort={sort}", tone, needing(need, policy), *order)
        )
    context = {
        "sections": sections,
        "all_well": not any(part["gauges"] for part in sections),
        "empty": not Gauge.objects.exists(),
        "lost": count_words(Gauge.objects.filter(status=Status.LOST), COUNTED),
        "reviews": count_words(ImpactReview.objects.filter(closed_at=None).order_by("id"), COUNTED),
        "approvals": count_words(awaiting_approval().order_by("id"), COUNTED),
        "upgraded": UpgradeNote.objects.filter(read_at=None).exists(),
        "mail_fails": Mail.objects.filter(state=Mail.State.FAILED).exists(),
    }
    return render(request, "home.html", context)

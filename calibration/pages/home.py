"""What needs attention today?"""

from datetime import timedelta

from django.conf import settings
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.models import Calibration, ImpactReview, Mail
from calibration.records.history import is_approved
from inventory.accounts.access import allow
from inventory.choices import Role, Status
from inventory.models import Gauge, Preferences, UpgradeNote, User
from inventory.pages.paging import count_words
from inventory.register import attention, lookup

SHOWN = 6
COUNTED = 99
_ALWAYS = ("failed", "overdue", "near-limit", "wear-out", "due-soon")
_ORDER = {
    "overdue": ("due", "id"),
    "due-soon": ("due", "id"),
    "wear-out": ("wear_out_early", "id"),
    "probably-worn-out": ("wear_out_early", "id"),
    "near-limit": ("-wear_used", "-id"),
    "late": ("expected_back", "id"),
}
_SORT = {"overdue": "due", "due-soon": "due", "wear-out": "wear-out", "near-limit": "-wear"}


def awaiting_approval() -> QuerySet[Calibration]:
    return Calibration.objects.filter(~is_approved(), needs_approval=True, withdrawal=None)


def _first_keys(name: str, which: Q, policy: Preferences) -> list[int]:
    """A group with two causes is read cause by cause, since no index serves both at once."""
    today = timezone.localdate()
    usual = {
        "near-limit": Q(wear_used__range=(float(policy.near_limit), 1)),
        "due-soon": Q(due__range=(today, today + timedelta(policy.due_soon_days))),
    }.get(name)
    keys: list[int] = []
    for part in (which & usual, which & ~usual) if usual else (which,):
        ordered = Gauge.objects.filter(part).order_by(*_ORDER.get(name, ("sort_key",)))
        keys += ordered.values_list("pk", flat=True)[: COUNTED + 1 - len(keys)]
    return keys


def _sections(policy: Preferences) -> list[dict[str, object]]:
    """Each gauge stands in one, that of the most urgent thing about it."""
    groups = attention.groups(policy, timezone.localdate())
    keys = {name: _first_keys(name, which, policy) for name, which in groups.items()}
    shown = lookup.for_a_table(lookup.gauges()).in_bulk(
        [key for found in keys.values() for key in found[:SHOWN]]
    )
    return [
        {
            "title": attention.TITLES[name],
            "query": f"attention={name}&sort={_SORT.get(name, 'number')}",
            "tone": "bad" if name in attention.BARRING else "warn",
            "gauges": [shown[key] for key in found[:SHOWN]],
            "count": f"{COUNTED}+" if len(found) > COUNTED else len(found),
        }
        for name, found in keys.items()
        if found or name in _ALWAYS
    ]


def _first_steps(policy: Preferences, *, empty: bool) -> list[tuple[str, str, bool]]:
    """Each with its page, and whether it is done. None once there are gauges and calibrations."""
    if not empty and Calibration.objects.exists():
        return []
    return [
        (_("Name your lab, for its certificates"), "settings", bool(policy.lab_name and policy.lab_country)),
        (_("Set up mail"), "settings", settings.SENDS_MAIL),
        (_("Add your people and give them roles"), "people", User.objects.count() > 1),
        (_("Import your gauges, or register them one by one"), "imports", not empty),
        (_("Calibrate a gauge"), "calibrate", False),
    ]


@allow(Role.VIEWER)
def home(request: HttpRequest) -> HttpResponse:
    policy, empty = Preferences.current(), not Gauge.objects.exists()
    sections = _sections(policy)
    context = {
        "sections": sections,
        "all_well": not any(part["gauges"] for part in sections),
        "empty": empty,
        "policy": policy,
        "first_steps": _first_steps(policy, empty=empty),
        "lost": count_words(Gauge.objects.filter(status=Status.LOST), COUNTED),
        "reviews": count_words(ImpactReview.objects.filter(closed_at=None).order_by("id"), COUNTED),
        "approvals": count_words(awaiting_approval().order_by("id"), COUNTED),
        "upgraded": UpgradeNote.objects.filter(read_at=None).exists(),
        "mail_fails": Mail.objects.filter(state=Mail.State.FAILED).exists(),
    }
    return render(request, "home.html", context)

"""The most urgent thing about each gauge, so that a list of them has it once. Alerts go by the same order."""

from datetime import date, timedelta

from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from gauges.decision import FAILING, Verdict
from inventory.choices import Status, Words
from inventory.models import Preferences
from inventory.models.gauge import probably_worn_on

# A gauge is due soon once it has had this share of the uses that its interval allows.
USES_SOON = 0.9
TITLES: Words = {
    "failed": _("Failed or worn out"),
    "in-doubt": _("In doubt for its master"),
    "recalled": _("Quarantined, but still out"),
    "late": _("Late at an outside lab"),
    "overdue": _("Overdue"),
    "probably-worn-out": _("Probably worn out"),
    "near-limit": _("Near its wear limit"),
    "wear-out": _("May wear out soon"),
    "due-soon": _("Due soon"),
    "held": _("Quarantined for another reason"),
    "flagged": _("Passed only conditionally"),
}
BARRING = ("failed", "in-doubt", "recalled", "overdue", "probably-worn-out", "held")


def groups(policy: Preferences, today: date) -> dict[str, Q]:
    """In the order of `TITLES`. No gauge is in two."""
    quarantined, is_here = Q(status=Status.QUARANTINED), Q(expected_back=None)
    near = (float(policy.near_limit), 1)
    own = {
        "failed": quarantined & Q(last_verdict__in=FAILING),
        "in-doubt": Q(doubted_since__isnull=False),
        "recalled": quarantined & Q(out_since__isnull=False),
        "late": Q(expected_back__lt=today),
        "overdue": is_here & Q(due__lt=today),
        "probably-worn-out": is_here & probably_worn_on(today),
        "near-limit": Q(wear_used__range=near) | Q(not_go_wear_used__range=near),
        "wear-out": Q(wear_out_early__isnull=False)
        & (
            Q(wear_out_early__lte=today + timedelta(policy.lead_time_days))
            | Q(due__isnull=False, wear_out_early__lt=F("due"))
        ),
        "due-soon": is_here
        & (
            Q(due__range=(today, today + timedelta(policy.due_soon_days)))
            | Q(interval_uses__isnull=False, uses__gte=F("interval_uses") * USES_SOON)
        ),
        "held": quarantined,
        "flagged": Q(last_verdict=Verdict.CONDITIONAL_PASS),
    }
    found, rest = {}, ~Q(status__in=[Status.RETIRED, Status.LOST])
    for name, which in own.items():
        found[name], rest = which & rest, rest & ~which
    return found

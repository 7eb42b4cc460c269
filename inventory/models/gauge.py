import re
import unicodedata
from collections.abc import Iterable
from datetime import date, timedelta

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from gauges.decision import FAILING
from gauges.due_dates import Interval
from gauges.standing import Reason
from inventory.choices import (
    KINDS,
    KINDS_WITH_BOTH_ENDS,
    MATERIALS,
    REASONS,
    SIDES,
    STAGES,
    USES,
    VERDICTS,
    Status,
    pairs,
)
from inventory.fields import LengthField
from inventory.models import former_columns
from inventory.models.limit_set import HasLimits
from inventory.models.plan import Plan, PlanVersion

_DIGITS = re.compile(r"0*([0-9]+)")
PART_SEPARATOR = "; "


def key_of(name: str) -> str:
    """What makes two numbers or names the same. Done here because SQLite folds no case outside ASCII."""
    return unicodedata.normalize("NFC", " ".join(name.split()).casefold())


def sort_key_of(number_key: str) -> str:
    """Sorts as people count, G-9 before G-10: each run of digits is led by its length."""
    return _DIGITS.sub(lambda found: f"{len(found[1]):02}{found[1]}", number_key)


# For so long after a calibration, no forecast asks for another.
JUST_CALIBRATED = timedelta(14)
# What `inventory.register.attention` asks of a gauge. With these columns in an index, the home page passes
# over the gauges that stand in a more urgent group without reading their rows.
_URGENCY = (
    *("status", "last_verdict", "doubted_since", "out_since", "expected_back"),
    *("wear_out_expected", "last_calibrated", "wear_used", "not_go_wear_used"),
)


class Location(models.Model):
    name = models.CharField(_("name"), max_length=100)
    key = models.CharField(max_length=300, unique=True, editable=False)
    parent = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="children", verbose_name=_("lies inside")
    )

    class Meta:
        verbose_name, verbose_name_plural = _("location"), _("locations")
        ordering = ["key"]

    def __str__(self) -> str:
        return self.name


class Gauge(HasLimits):
    refuses = ("DELETE",)

    # What people enter.
    number = models.CharField(_("number"), max_length=64)
    designation = models.CharField(_("designation"), max_length=255, blank=True)
    description = models.CharField(_("description"), max_length=200, blank=True)
    kind = models.CharField(_("kind"), max_length=16, choices=pairs(KINDS))
    not_go_kind = models.CharField(
        _("kind of the NOT GO end"), max_length=16, choices=pairs(KINDS), blank=True
    )
    sides = models.CharField(_("ends"), max_length=8, choices=pairs(SIDES), default="both")
    scheme = models.CharField(_("scheme"), max_length=32, blank=True)
    adjustable = models.BooleanField(_("adjustable"), default=False)
    form_tolerance = LengthField(_("form tolerance"), null=True)
    form_tolerance_reason = models.CharField(_("reason for this form tolerance"), max_length=200, blank=True)
    working_load = models.CharField(_("working load, N"), max_length=40, blank=True)
    material = models.CharField(_("material"), max_length=20, choices=pairs(MATERIALS), default="steel")
    maker = models.CharField(_("maker"), max_length=100, blank=True)
    serial = models.CharField(_("serial"), max_length=100, blank=True)
    owner = models.CharField(_("owner"), max_length=100, blank=True)
    location = models.ForeignKey(
        Location, models.PROTECT, null=True, related_name="gauges", db_index=False, verbose_name=_("location")
    )
    use = models.CharField(_("use"), max_length=12, choices=pairs(USES), default="workshop")
    notes = models.TextField(_("notes"), blank=True)
    parts = models.TextField(_("part numbers"), blank=True)
    interval_months = models.PositiveIntegerField(_("interval, months"), null=True)
    interval_days = models.PositiveIntegerField(_("interval, days"), null=True)
    interval_days_out = models.PositiveIntegerField(_("interval, days out"), null=True)
    interval_uses = models.PositiveIntegerField(_("interval, uses"), null=True)
    interval_to_month_end = models.BooleanField(_("due at the month's end"), default=False)
    interval_from_first_issue = models.BooleanField(_("interval runs from first issue"), default=False)
    reference_only = models.BooleanField(_("for reference only"), default=False)
    # A limit gauge that was imported as kind other, since its limits could not be read.
    lacks_limits = models.BooleanField(default=False)
    plan = models.ForeignKey(
        Plan, models.PROTECT, null=True, related_name="gauges", db_index=False, verbose_name=_("test plan")
    )

    # What follows from those, for searching and sorting.
    number_key = models.CharField(max_length=200)
    sort_key = models.CharField(max_length=400, default="")
    location_key = models.CharField(max_length=300, blank=True)
    search_text = models.TextField()
    nominal = LengthField(default=0)
    # Equal for the gauges that check one workpiece size.
    size_key = models.CharField(max_length=64, blank=True)
    registered = models.DateField()

    # The rest is a cache of its timeline, which `inventory.timeline.writer` keeps.
    status = models.CharField(_("status"), max_length=12, choices=Status, default=Status.IN_SERVICE)
    # From which day each reason applies. Those that only time will bring are here too, so nothing goes stale.
    bars = models.JSONField(default=dict)
    unusable_from = models.DateField(null=True)
    doubted_since = models.DateField(null=True)
    due = models.DateField(_("due"), null=True)
    last_calibrated = models.DateField(_("last calibrated"), null=True)
    last_verdict = models.CharField(max_length=16, choices=pairs(VERDICTS), blank=True)
    # The outside lab that has it now.
    at_lab = models.CharField(max_length=120, blank=True)
    expected_back = models.DateField(null=True)
    # When its replacement was ordered.
    ordered_on = models.DateField(null=True)
    changed_at = models.DateTimeField(null=True)
    # The day on which its alerts must next be looked at.
    review_on = models.DateField(null=True)

    # The GO member's wear. Its history starts at the renewal, if there was one.
    go_renewed_on = models.DateField(null=True)
    go_renewed_at = models.DateTimeField(null=True)
    worn_size = LengthField(null=True)
    wear_used = models.FloatField(_("wear used"), null=True)
    wear_stage = models.CharField(_("wear stage"), max_length=12, choices=pairs(STAGES), blank=True)
    wear_out_early = models.DateField(null=True)
    wear_out_expected = models.DateField(null=True)
    wear_out_late = models.DateField(null=True)
    # The rate, the forecast in uses, or why there is none.
    forecast = models.JSONField(default=dict)
    # A thread gauge's NOT GO may wear too.
    not_go_worn_size = LengthField(null=True)
    not_go_wear_used = models.FloatField(null=True)
    not_go_wear_stage = models.CharField(max_length=12, choices=pairs(STAGES), blank=True)

    # Issue and return. The counts run from the last calibration.
    ever_issued = models.BooleanField(default=False)
    holder = models.CharField(max_length=310, blank=True)
    holder_user = models.ForeignKey(
        "inventory.User", models.PROTECT, null=True, related_name="+", db_index=False
    )
    out_since = models.DateField(null=True)
    first_issued = models.DateField(null=True)
    days_out = models.PositiveIntegerField(default=0)
    uses = models.PositiveBigIntegerField(default=0)

    objects = former_columns.GaugeManager["Gauge"]()

    class Meta:
        verbose_name, verbose_name_plural = _("gauge"), _("gauges")
        indexes = [
            models.Index(fields=["review_on"], name="gauge_review"),
            models.Index(fields=["changed_at"], name="gauge_changed"),
            models.Index(
                fields=["number_key"], name="gauge_in_doubt", condition=Q(doubted_since__isnull=False)
            ),
            models.Index(
                fields=["due", "id", "wear_out_early", "interval_uses", "uses", *_URGENCY], name="gauge_due"
            ),
            models.Index(fields=["nominal", "id"], name="gauge_size"),
            models.Index(fields=["size_key"], name="gauge_size_key"),
            models.Index(fields=["sort_key"], name="gauge_in_order"),
            models.Index(fields=["location_key", "sort_key"], name="gauge_location"),
            models.Index(
                fields=["expected_back"], name="gauge_at_lab", condition=Q(expected_back__isnull=False)
            ),
            models.Index(
                fields=["interval_uses"], name="gauge_by_uses", condition=Q(interval_uses__isnull=False)
            ),
            models.Index(fields=["kind"], name="gauge_kind"),
            models.Index(fields=["use"], name="gauge_use"),
            models.Index(fields=["wear_used", "id"], name="gauge_wear", condition=Q(wear_used__isnull=False)),
            models.Index(
                fields=["wear_out_early", "id", "due", *_URGENCY],
                name="gauge_wear_out",
                condition=Q(wear_out_early__isnull=False),
            ),
            models.Index(
                fields=["not_go_wear_used"],
                name="gauge_not_go_wear",
                condition=Q(not_go_wear_used__isnull=False),
            ),
            models.Index(fields=["number_key"], name="gauge_lacks_limits", condition=Q(lacks_limits=True)),
            models.Index(fields=["plan"], name="gauge_plan", condition=Q(plan__isnull=False)),
            models.Index(fields=["status", "sort_key"], name="gauge_status"),
            models.Index(fields=["out_since"], name="gauge_out", condition=Q(out_since__isnull=False)),
            models.Index(
                fields=["number_key"], name="gauge_flagged", condition=Q(last_verdict="conditional-pass")
            ),
        ]
        constraints = [
            # Not `unique=True`, for which PostgreSQL would get a second index to keep up.
            models.UniqueConstraint(fields=["number_key"], name="gauge_number_key"),
            models.CheckConstraint(condition=Q(status__in=Status.values), name="gauge_status_known"),
            models.CheckConstraint(
                condition=Q(kind="other", limit_set__isnull=True)
                | (~Q(kind="other") & Q(limit_set__isnull=False)),
                name="gauge_limits_unless_other",
            ),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("gauge", args=[self.pk])

    def forget_wear(self) -> None:
        self.worn_size, self.wear_used, self.wear_stage, self.forecast = None, None, "", {}
        self.wear_out_early = self.wear_out_expected = self.wear_out_late = None

    @property
    def title(self) -> str:
        return self.designation or self.description

    @property
    def part_list(self) -> list[str]:
        return parts_in(self.parts)

    @property
    def kind_words(self) -> str:
        if self.not_go_kind:
            return f"{KINDS[self.kind]} / {KINDS[self.not_go_kind]}"
        has_both = self.limits and len(self.limits.members) == 2
        return str((KINDS_WITH_BOTH_ENDS if has_both else KINDS)[self.kind])

    @property
    def sides_words(self) -> str:
        """Nothing for an item that has no ends."""
        return str(SIDES[self.sides]) if self.limits and not self.limits.is_master else ""

    @property
    def plan_version(self) -> PlanVersion | None:
        return self.plan.version if self.plan else None

    @property
    def plan_name(self) -> str | None:
        return self.plan.name if self.plan else None

    @property
    def interval(self) -> Interval:
        return Interval(
            self.interval_months,
            self.interval_days,
            self.interval_days_out,
            self.interval_uses,
            self.interval_to_month_end,
            self.interval_from_first_issue,
            self.reference_only,
        )

    @property
    def reasons(self) -> list[Reason]:
        """Why it may not be used today, the gravest first."""
        return reasons_for(self, timezone.localdate())

    @property
    def usable(self) -> bool:
        return not self.reasons

    @property
    def good_until(self) -> date | None:
        """The due date as a label or list shows it: a gauge that has failed is good until no date."""
        return None if self.last_verdict in FAILING else self.due

    @property
    def overdue(self) -> bool:
        return self.due is not None and self.status != Status.RETIRED and self.due < timezone.localdate()

    @property
    def location_name(self) -> str | None:
        return self.location.name if self.location else None

    @property
    def call(self) -> str:
        return call_for(self)


former_columns.keep_on(Gauge)


def parts_in(column: str) -> list[str]:
    return column.split(PART_SEPARATOR) if column else []


def probably_worn_from(gauge: Gauge) -> date | None:
    expected, last = gauge.wear_out_expected, gauge.last_calibrated
    return expected and last and max(expected, last + JUST_CALIBRATED)


def probably_worn_on(day: date) -> Q:
    """As `probably_worn_from`. The early date is never the later one, and has an index."""
    known = Q(wear_out_expected__isnull=False, last_calibrated__isnull=False)
    return known & Q(
        wear_out_early__lte=day, wear_out_expected__lte=day, last_calibrated__lte=day - JUST_CALIBRATED
    )


def usable_on(day: date) -> Q:
    """For today, or a later day if nothing happens until then."""
    return Q(unusable_from=None) | Q(unusable_from__gt=day)


def reasons_for(gauge: Gauge, today: date) -> list[Reason]:
    day = today.isoformat()
    applying = {reason for reason, since in gauge.bars.items() if since <= day}
    return [reason for reason in Reason if reason in applying] if applying else []


def call_among(reasons: Iterable[Reason]) -> str:
    """The status and the due date tell of the other reasons."""
    told = (Reason.RETIRED, Reason.LOST, Reason.FAILED, Reason.AT_LAB, Reason.OVERDUE)
    return next((str(REASONS[reason]) for reason in reasons if reason not in told), "")


def call_for(gauge: Gauge) -> str:
    """Why it needs calibrating whatever the calendar says, or nothing."""
    return call_among(reasons_for(gauge, timezone.localdate()))

"""A calibration never changes. What happens to it later is a row in another table."""

from pathlib import Path

from django.db import models
from django.db.models import Q
from django.db.models.fields.json import KT
from django.db.models.functions import Upper
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from gauges.kinds import Member
from gauges.plans.points import PointList
from inventory import former_names
from inventory.choices import PURPOSES, RULES, VERDICTS, pairs
from inventory.fields import LengthField, LengthsField
from inventory.languages import notation
from inventory.languages.choice import in_english
from inventory.models import Gauge, PlanVersion, User
from inventory.models.gauge_file import stored_at
from inventory.models.limit_set import HasLimits


class Permanent(models.Model):
    refuses = ("UPDATE", "DELETE")

    class Meta:
        abstract = True


class Calibration(HasLimits, Permanent):
    gauge = models.ForeignKey(
        Gauge, models.PROTECT, related_name="calibrations", db_index=False, verbose_name=_("gauge")
    )
    date = models.DateField(_("date"))
    purpose = models.CharField(_("purpose"), max_length=8, choices=pairs(PURPOSES))
    # The verdict as left, which is the verdict as found unless the gauge was worked on.
    verdict = models.CharField(_("verdict"), max_length=16, choices=pairs(VERDICTS))
    found_verdict = models.CharField(_("as found"), max_length=16, choices=pairs(VERDICTS))

    # Corrected readings. Where they differ from what was read, `inputs` has the raw ones.
    go = LengthsField(default=tuple)
    not_go = LengthsField(default=tuple)
    go_left = LengthsField(default=tuple)
    not_go_left = LengthsField(default=tuple)
    worn_found = LengthField(null=True)
    worn_left = LengthField(null=True)
    # Shown to be past the wear limit by a check that gives no size.
    worn_out = models.BooleanField(default=False)
    # The most worn size as left, of a NOT GO that has a wear limit.
    not_go_worn = LengthField(null=True)
    plan_version = models.ForeignKey(PlanVersion, models.PROTECT, null=True, related_name="+", db_index=False)

    decision_rule = models.CharField(
        _("decision rule"), max_length=12, choices=pairs(RULES), default="simple"
    )
    uncertainty = LengthField(null=True)
    # Every other value that was entered, as text, with the defaults that were applied.
    inputs = models.JSONField(default=dict)
    # By slot: the verdict, findings, remarks and probability, as judged then. A plan's slots hold their
    # readings here too.
    results = models.JSONField(default=dict)

    corrects = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="corrections", db_index=False
    )
    correction_reason = models.TextField(blank=True)
    # Its place among the events of its day. A correction takes that of the record that it corrects.
    placed_at = models.DateTimeField()
    needs_approval = models.BooleanField(default=False)
    # Imported, and made before the gauge was kept here. Its failure was dealt with there.
    is_history = models.BooleanField(default=False)
    entered_at = models.DateTimeField(_("entered at"), default=timezone.now)
    entered_by = models.CharField(_("entered by"), max_length=150)
    author = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    # Makes a repeated submission of one form or request save one record.
    entry_key = models.CharField(max_length=64, blank=True)

    class Meta:
        verbose_name, verbose_name_plural = _("calibration"), _("calibrations")
        indexes = [
            models.Index(fields=["gauge", "date"], name="calibration_history"),
            models.Index(
                fields=["corrects"], name="calibration_corrects", condition=Q(corrects__isnull=False)
            ),
            models.Index(fields=["date", "id"], name="calibration_date"),
            models.Index(fields=["id"], name="calibration_for_approval", condition=Q(needs_approval=True)),
            models.Index(fields=["author", "id"], name="calibration_typed_by", condition=Q(entry_key__gt="")),
            models.Index(fields=["date", "id"], name="calibration_made_here", condition=Q(is_history=False)),
            models.Index(
                Upper(KT("inputs__certificate_number")),
                name="calibration_outside_number",
                condition=Q(inputs__has_key="certificate_number"),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.gauge.number}, {notation.day(self.date)}"

    def get_absolute_url(self) -> str:
        return reverse("calibration", args=[self.pk])

    @property
    def plan(self) -> PointList | None:
        return self.plan_version.value if self.plan_version else None

    @property
    def has_judged_ends(self) -> bool:
        return not self.results.keys().isdisjoint(Member)

    @property
    def performer(self) -> str:
        """Whoever imported a record from before the register did not make it."""
        return self.outside_lab or (self.author.name if self.author and not self.is_history else "")

    @property
    def outside_lab(self) -> str:
        return str(self.inputs.get("outside_lab", ""))


class Withdrawal(Permanent):
    """A record was superseded, or with no replacement, voided."""

    calibration = models.OneToOneField(Calibration, models.PROTECT, related_name="withdrawal")
    replacement = models.ForeignKey(Calibration, models.PROTECT, null=True, related_name="+")
    reason = models.TextField()
    at = models.DateTimeField(default=timezone.now)
    by = models.CharField(max_length=150)


class MasterUse(Permanent):
    """A master or machine that a calibration used, as it stood on that day."""

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="masters")
    master = models.ForeignKey(Gauge, models.PROTECT, related_name="uses_as_master")
    number = models.CharField(max_length=64)
    title = models.CharField(max_length=500)
    certificate_number = models.CharField(max_length=100, blank=True)
    due = models.DateField(null=True)

    @property
    def title_words(self) -> str:
        """A master with no description is named by its kind, which was stored in English."""
        if notation.is_english() or self.master.description:
            return self.title
        with in_english():
            kind = self.master.kind_words
        rest = self.title.removeprefix(f"{kind} ")
        return self.title if rest == self.title else f"{self.master.kind_words} {rest}"


class Signature(Permanent):
    class Meaning(models.TextChoices):
        PERFORMED = "performed", _("Performed")
        REVIEWED = "reviewed", _("Reviewed and authorised")
        APPROVED = "approved", _("Approved")

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="signatures")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=150)
    meaning = models.CharField(max_length=10, choices=Meaning)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["calibration", "meaning"], name="one_signature_a_meaning")
        ]


class Certificate(Permanent):
    """Kept in the database, so that the number and the document are issued together or not at all."""

    calibration = models.OneToOneField(Calibration, models.PROTECT, related_name="certificate")
    sequence = models.PositiveIntegerField(unique=True)
    number = models.CharField(max_length=32, unique=True)
    issued_at = models.DateTimeField()
    pdf = models.BinaryField()
    xml = models.BinaryField()
    pdf_sha256 = models.CharField(max_length=64)
    xml_sha256 = models.CharField(max_length=64)

    class Meta:
        indexes = [models.Index(Upper("number"), name="certificate_number_any_case")]


class Attachment(Permanent):
    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="attachments")
    name = models.CharField(max_length=255)
    size = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64)
    at = models.DateTimeField(default=timezone.now)

    @property
    def path(self) -> Path:
        return stored_at(self.sha256)


former_names.keep_in(__name__)

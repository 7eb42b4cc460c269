from decimal import Decimal
from typing import Self

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from inventory.languages import choice


def _between(low: int, high: int) -> list[MinValueValidator | MaxValueValidator]:
    return [MinValueValidator(low), MaxValueValidator(high)]


class Preferences(models.Model):
    """The lab's own policy: one row, kept on the Settings page so that each change is audited."""

    near_limit_percent = models.PositiveSmallIntegerField(
        _("near limit from, % of wear used"), default=75, validators=_between(1, 100)
    )
    due_soon_days = models.PositiveSmallIntegerField(
        _("due soon from, days ahead"), default=30, validators=_between(0, 365)
    )
    lead_time_days = models.PositiveSmallIntegerField(
        _("replacement lead time, days"), default=60, validators=_between(0, 730)
    )
    wear_brings_due_forward = models.BooleanField(
        _("the wear forecast brings due dates forward"),
        default=False,
        help_text=_(
            "A gauge is then due by its earliest wear-out date, "
            "but never with less notice than “due soon” gives."
        ),
    )
    default_interval_months = models.PositiveSmallIntegerField(
        _("default interval, months"), default=12, validators=_between(1, 240)
    )
    longest_extension_days = models.PositiveSmallIntegerField(
        _("longest extension of a due date, days"), default=30, validators=_between(0, 365)
    )
    remind_days = models.PositiveSmallIntegerField(
        _("repeat an unacknowledged alert after, days"),
        default=7,
        validators=_between(0, 365),
        help_text=_("0 turns repeats and escalation off."),
    )
    reminders = models.PositiveSmallIntegerField(
        _("repeats before it goes to the admins"), default=2, validators=_between(0, 20)
    )

    lab_name = models.CharField(_("lab's name"), max_length=120, blank=True)
    lab_address = models.CharField(_("lab's address"), max_length=250, blank=True)
    lab_country = models.CharField(
        _("lab's country"),
        max_length=2,
        blank=True,
        validators=[RegexValidator(r"^[A-Za-z]{2}\Z", _("Give two letters, such as DE, IN or US."))],
        help_text=_("Two letters, such as DE, IN or US. The digital certificate needs it."),
    )
    certificate_prefix = models.CharField(
        _("certificate numbers begin with"),
        max_length=12,
        default="C-",
        validators=[
            RegexValidator(r"^[A-Za-z0-9./-]+\Z", _("Use letters, digits, dots, slashes and hyphens."))
        ],
    )
    # Empty for the server's default.
    certificate_language = models.CharField(
        _("language of certificates and labels"),
        max_length=15,
        blank=True,
        default="",
        db_default="",
        validators=[choice.validate],
    )

    require_uncertainty = models.BooleanField(_("a calibration must state its uncertainty"), default=False)
    require_masters = models.BooleanField(_("a calibration must name its masters"), default=False)
    require_temperature = models.BooleanField(_("a calibration must state the temperature"), default=False)
    second_person_approval = models.BooleanField(
        _("a second person must approve each calibration"), default=False
    )

    public_status = models.BooleanField(
        _("new labels open a status page with no sign-in"),
        default=False,
        help_text=_(
            "Whoever has the label sees the gauge's number, size, due date and whether it may be used. "
            "Turning this off closes those pages again."
        ),
    )
    # What the keys in those labels' links are made from. It is here so that it moves with a backup.
    label_secret = models.CharField(max_length=64, blank=True, editable=False)
    # The SHA-256 of a stored file.
    logo = models.CharField(max_length=64, blank=True, editable=False)
    # Where `serve` last listened: links use it when GAUGEBOOK_URL is unset.
    served_at = models.CharField(max_length=300, blank=True, editable=False)

    class Meta:
        verbose_name_plural = "preferences"

    @classmethod
    def current(cls) -> Self:
        return cls.objects.filter(pk=1).first() or cls(pk=1)

    @property
    def near_limit(self) -> Decimal:
        return Decimal(self.near_limit_percent) / 100

    @property
    def base_url(self) -> str:
        return str(settings.GAUGEBOOK_URL or self.served_at or "http://127.0.0.1:8000")

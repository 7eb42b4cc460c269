"""Changing the lab's preferences."""

import secrets

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from gauges.wear import Stage
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.accounts.countries import check_country
from inventory.accounts.people import refusal_from
from inventory.choices import Role, Status
from inventory.models import Gauge, Preferences
from inventory.models.gauge_file import stored_at
from inventory.printing import pdf
from inventory.register import files, lookup

# Every certificate holds a copy.
LOGO_KB = 200
EDITABLE = [
    field.name for field in Preferences._meta.concrete_fields if field.editable and not field.primary_key
]
_BEARING_ON_DATES = ("due_soon_days", "lead_time_days", "wear_brings_due_forward")
_BEARING_ON_GAUGES = ("near_limit_percent", *_BEARING_ON_DATES)
_READERS: dict[str, values.Reader] = dict.fromkeys(
    EDITABLE, lambda value: values.text(250)(value) if isinstance(value, str) else value
)


@transaction.atomic
def change_preferences(*, actor: Actor, **entered: str | int | bool) -> Preferences:
    actor.require(Role.ADMIN)
    clean = values.read_all(_READERS, entered)
    if "lab_country" in clean:
        clean["lab_country"] = clean["lab_country"].upper()
    current = Preferences.current()
    if any(clean.get(name, getattr(current, name)) != getattr(current, name) for name in _BEARING_ON_GAUGES):
        # Gauges first, then the preferences, as when a certificate is issued.
        list(lookup.for_update().values_list("pk"))
    stored, _created = Preferences.objects.select_for_update().get_or_create(pk=1)
    changes = {
        name: [getattr(stored, name), value]
        for name, value in clean.items()
        if getattr(stored, name) != value
    }
    for name, value in clean.items():
        setattr(stored, name, value)
    try:
        stored.full_clean()
    except ValidationError as error:
        raise refusal_from(error) from None
    if clean.get("lab_country"):
        check_country(stored.lab_country)
    if stored.public_status and not stored.label_secret:
        stored.label_secret = secrets.token_hex(32)
    stored.save()
    today = timezone.localdate()
    if "near_limit_percent" in changes:
        # Exact enough: wear used is a ratio of picometre counts, which differs from a whole percentage
        # by far more than a float's rounding or not at all.
        threshold = float(stored.near_limit)
        for end in ("", "not_go_"):
            stage, used = f"{end}wear_stage", f"{end}wear_used"
            for was, side, now in ((Stage.OK, "gte", Stage.NEAR_LIMIT), (Stage.NEAR_LIMIT, "lt", Stage.OK)):
                moving = Gauge.objects.filter(**{stage: was, f"{used}__{side}": threshold})
                moving.update(**{stage: now}, review_on=today)
    if changes.keys() & _BEARING_ON_DATES:
        Gauge.objects.exclude(status=Status.RETIRED).update(review_on=today)
    if changes:
        audit.record(actor, "settings-changed", "", changes)
    return stored


@transaction.atomic
def set_logo(*, actor: Actor, upload: files.Upload | None) -> None:
    """For certificates from now on. None removes it."""
    actor.require(Role.ADMIN)
    file = files.store(upload, "logo") if upload else None
    if file:
        if not file.media_type or file.size > LOGO_KB * 1024:
            raise Refusal(_("A logo is a PNG or JPEG of at most {n} kB.").format(n=LOGO_KB), "logo")
        try:
            # A picture that cannot be set would hold up every certificate.
            pdf.render("logo", {"logo": pdf.picture(stored_at(file.sha256))}, at=timezone.now())
        except RuntimeError:
            raise Refusal(_("This picture cannot be read. Save it again as a PNG."), "logo") from None
    Preferences.objects.update_or_create(pk=1, defaults={"logo": file.sha256 if file else ""})
    audit.record(actor, "settings-changed", "", {"logo": file.name if file else "removed"})

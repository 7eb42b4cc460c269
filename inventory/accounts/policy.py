"""Changing the lab's preferences."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from gauges.wear import Stage
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.accounts.people import refusal_from
from inventory.choices import Role, Status
from inventory.models import Gauge, Preferences
from inventory.register import lookup

EDITABLE = [
    field.name for field in Preferences._meta.concrete_fields if field.editable and not field.primary_key
]
_BEARING_ON_GAUGES = ("near_limit_percent", "due_soon_days", "lead_time_days")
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
    stored.save()
    today = timezone.localdate()
    if "near_limit_percent" in changes:
        # Exact enough: wear used is a ratio of picometre counts, which differs from a whole percentage
        # by far more than a float's rounding or not at all.
        sound, threshold = Gauge.objects.filter(wear_used__lte=1), float(stored.near_limit)
        Gauge.objects.filter(not_go_wear_used__isnull=False).update(review_on=today)
        sound.filter(wear_stage=Stage.OK, wear_used__gte=threshold).update(
            wear_stage=Stage.NEAR_LIMIT, review_on=today
        )
        sound.filter(wear_stage=Stage.NEAR_LIMIT, wear_used__lt=threshold).update(
            wear_stage=Stage.OK, review_on=today
        )
    if changes.keys() & {"due_soon_days", "lead_time_days"}:
        Gauge.objects.exclude(status=Status.RETIRED).update(review_on=today)
    if changes:
        audit.record(actor, "settings-changed", "", changes)
    return stored

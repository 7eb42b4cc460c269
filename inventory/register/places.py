"""Locations. One comes into being when a gauge first names it."""

from django.db import transaction
from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role
from inventory.database import bulk
from inventory.models import Location
from inventory.models.gauge import key_of
from inventory.register import lookup


class Places:
    """Locations by name, for the length of one change or import. A new one stays unsaved until `store`."""

    def __init__(self) -> None:
        self._known: dict[str, Location] = {}
        self._new: list[Location] = []

    def named(self, name: str) -> Location:
        key = key_of(name)
        if key not in self._known:
            self._known[key] = Location.objects.filter(key=key).first() or Location(name=name, key=key)
            if self._known[key].pk is None:
                self._new.append(self._known[key])
        return self._known[key]

    def store(self, actor: Actor, wanted: set[str]) -> None:
        for location in self._new:
            if location.key in wanted:
                stored, created = Location.objects.get_or_create(
                    key=location.key, defaults={"name": location.name}
                )
                location.pk, location._state = stored.pk, stored._state
                if created:
                    audit.record(actor, "location-added", location.name)
        self._new = [location for location in self._new if location.pk is None]


@transaction.atomic
def save_location(*, actor: Actor, name: str, location: Location | None = None) -> Location:
    """Add a location, or rename one."""
    actor.require(Role.ADMIN)
    name = values.read_all({"name": values.text(100)}, {"name": name})["name"]
    if not name:
        raise Refusal(_("A location needs a name."), "name")
    stored = Location.objects.get(pk=location.pk) if location and location.pk else Location()
    if Location.objects.filter(key=key_of(name)).exclude(pk=stored.pk).exists():
        raise Refusal(_("There is already a location named {name}.").format(name=name), "name")
    before, stored.name, stored.key = stored.name, name, key_of(name)
    stored.save()
    if not before:
        audit.record(actor, "location-added", name)
    elif before != name:
        audit.record(actor, "location-renamed", name, {"name": [before, name]})
        for batch in bulk.batches(stored.gauges.select_for_update().order_by("pk").iterator()):
            for gauge in batch:
                lookup.index(gauge)
            bulk.update(batch, lookup.INDEXED)
    return stored

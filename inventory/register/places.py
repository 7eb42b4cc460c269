"""Locations. One comes into being when a gauge first names it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import ProtectedError
from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role
from inventory.database import bulk
from inventory.models import Location
from inventory.models.gauge import key_of, sort_key_of
from inventory.register import lookup

LONGEST_NAME = 100
# Between the parts of a path, as in "Turning / Cabinet 1".
_STEP = re.compile(r" +[/>] +")


def _path_key(path: str) -> str:
    return key_of(" / ".join(_STEP.split(path)))


class Places:
    """Locations by name or path, for one change or import. A new one stays unsaved until `store`."""

    def __init__(self) -> None:
        self._known: dict[str, Location] = {}

    def named(self, name: str) -> Location:
        key = key_of(name)
        if key not in self._known:
            self._known[key] = Location.objects.filter(key=key).first() or self._by_path(name)
        return self._known[key]

    def _by_path(self, path: str) -> Location:
        """A new location keeps its whole path as its name, so each department can have a Cabinet 1."""
        steps = list(_STEP.finditer(path))
        if not steps:
            return Location(name=path, key=key_of(path))
        known = (chain[-1] for chain in chains().values() if _path_key(path_of(chain)) == _path_key(path))
        return next(known, None) or Location(
            name=path, key=key_of(path), parent=self.named(path[: steps[-1].start()])
        )

    def store(self, actor: Actor, wanted: set[str]) -> None:
        for location in self._known.values():
            if location.key in wanted:
                self._store(actor, location)

    def _store(self, actor: Actor, location: Location) -> None:
        if location.pk is not None:
            return
        if parent := location.parent:
            self._store(actor, parent)
            location.parent = parent
        stored, created = Location.objects.get_or_create(
            key=location.key, defaults={"name": location.name, "parent": parent}
        )
        location.pk, location._state = stored.pk, stored._state
        if created:
            audit.record(actor, "location-added", location.name)


def chains() -> dict[int, list[Location]]:
    """By id and in the order of a tree, each location with those around it, the outermost first."""
    known = Location.objects.in_bulk()

    def chain(location: Location) -> list[Location]:
        return [*chain(known[location.parent_id]), location] if location.parent_id else [location]

    found = sorted(map(chain, known.values()), key=lambda path: [sort_key_of(part.key) for part in path])
    return {path[-1].pk: path for path in found}


def path_of(chain: list[Location]) -> str:
    """A name that is a path itself does not repeat the locations around it."""
    steps: list[str] = []
    for part in chain:
        own = _STEP.split(part.name)
        said = next((n for n in range(len(own) - 1, 0, -1) if _same(own[:n], steps[-n:])), 0)
        steps += own[said:]
    return " / ".join(steps)


def _same(one: list[str], other: list[str]) -> bool:
    return list(map(key_of, one)) == list(map(key_of, other))


def keys_within(name: str) -> list[str]:
    """Its own, and those of all that lies inside it."""
    every = chains().values()
    meant = [chain[-1] for chain in every if chain[-1].key == key_of(name)] or [
        chain[-1] for chain in every if _path_key(path_of(chain)) == _path_key(name)
    ]
    return [chain[-1].key for chain in every if any(part in meant for part in chain)]


@transaction.atomic
def place_inside(*, actor: Actor, location: Location, parent: Location | None) -> None:
    actor.require(Role.ADMIN)
    # All of them, so that two moves at once cannot make a ring.
    stored = Location.objects.select_for_update(no_key=True).order_by("pk").in_bulk()[location.pk]
    if parent and stored in chains()[parent.pk]:
        raise Refusal(_("A location cannot lie inside itself, or inside one of its own parts."), "parent")
    if (before := stored.parent) != parent:
        with _paths_follow(actor):
            stored.parent = location.parent = parent
            stored.save(update_fields=["parent"])
        audit.record(actor, "location-moved", stored.name, {"inside": [before, parent]})


@transaction.atomic
def remove_location(*, actor: Actor, location: Location) -> None:
    actor.require(Role.ADMIN)
    try:
        audit.record(actor, "location-removed", location.name)
        location.delete()
    except ProtectedError:
        message = _("{name} still has gauges, other locations or subscriptions. Move or end those first.")
        raise Refusal(message.format(name=location.name)) from None


@transaction.atomic
def save_location(*, actor: Actor, name: str, location: Location | None = None) -> Location:
    """Add a location, or rename one."""
    actor.require(Role.ADMIN)
    name = values.read_all({"name": values.text(LONGEST_NAME)}, {"name": name})["name"]
    if not name:
        raise Refusal(_("A location needs a name."), "name")
    stored = Location.objects.get(pk=location.pk) if location and location.pk else Location()
    if Location.objects.filter(key=key_of(name)).exclude(pk=stored.pk).exists():
        raise Refusal(_("There is already a location named {name}.").format(name=name), "name")
    if stored.pk:
        with _paths_follow(actor, but=stored):
            _rename(actor, stored, name)
        return stored
    places = Places()
    if (new := places.named(name)).pk:
        raise Refusal(_("There is already a location named {name}.").format(name=name), "name")
    places.store(actor, {new.key})
    return new


def _rename(actor: Actor, location: Location, name: str) -> None:
    if (before := location.name) == name:
        return
    location.name, location.key = name, key_of(name)
    location.save()
    audit.record(actor, "location-renamed", name, {"name": [before, name]})
    for batch in bulk.batches(location.gauges.select_for_update().order_by("pk").iterator()):
        for gauge in batch:
            lookup.index(gauge)
        bulk.update(batch, lookup.INDEXED)


@contextmanager
def _paths_follow(actor: Actor, but: Location | None = None) -> Iterator[None]:
    """A location that is named by its path is renamed when that path changes."""
    by_path = {
        key: _STEP.split(chain[-1].name)[-1]
        for key, chain in chains().items()
        if chain[-1] != but
        and len(chain) > 1
        and path_of(chain) != f"{path_of(chain[:-1])} / {path_of(chain[-1:])}"
    }
    yield
    for key, chain in chains().items():
        if key in by_path:
            name = " / ".join(filter(None, (path_of(chain[:-1]), by_path[key])))
            if len(name) > LONGEST_NAME or Location.objects.filter(key=key_of(name)).exclude(pk=key).exists():
                raise Refusal(
                    _("This would give the name {name}, which is taken or too long.").format(name=name)
                )
            _rename(actor, chain[-1], name)

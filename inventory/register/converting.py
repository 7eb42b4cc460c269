"""Giving limits to items of kind other, where their own text is enough for that."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from gauges.kinds import Kind
from gauges.limits import Limits
from gauges.refusal import Refusal
from inventory.accounts.access import Actor
from inventory.choices import Status
from inventory.languages.choice import ENGLISH, made_in
from inventory.models import Gauge, LimitSet
from inventory.register import lookup, specification
from inventory.register.registrar import Registrar
from inventory.spreadsheets import gauge_words, marked_sizes


@dataclass(frozen=True)
class Conversion:
    gauge: Gauge
    entered: Mapping[str, str]
    limits: Limits

    @property
    def key(self) -> str:
        """Tells whether these are still the limits that someone has seen."""
        return LimitSet.of(self.limits).pk


def without_limits() -> QuerySet[Gauge]:
    return Gauge.objects.filter(kind=Kind.OTHER).exclude(status=Status.RETIRED)


def reading_of(gauge: Gauge) -> Conversion | str:
    """Or why text that looks like a limit gauge's gives no limits. That is empty for any other text."""
    if not gauge.title:
        return ""
    try:
        meant = gauge_words.meaning("", gauge.designation, gauge.description)
        if meant.kind == Kind.OTHER:
            return meant.why_other
        entered = {"designation": meant.designation, "kind": meant.kind, "sides": meant.sides}
        found = Conversion(gauge, entered, made_in(ENGLISH, lambda: specification.limits_from(entered)))
    except Refusal as refusal:
        return str(refusal)
    if marked_sizes.is_special(gauge.notes):
        return _("Its notes hint at other limits than usual: {notes}").format(notes=gauge.notes[:200])
    return found


@transaction.atomic
def convert_items(*, actor: Actor, seen: Mapping[int, str]) -> list[Gauge]:
    """`seen` has the `Conversion.key` for each gauge's id. Their records and due dates stay as they are."""
    registrar, batch = Registrar(actor), []
    for gauge in lookup.loaded(lookup.for_update().filter(pk__in=seen)):
        found = reading_of(gauge) if gauge.kind == Kind.OTHER else ""
        if isinstance(found, str) or found.key != seen[gauge.pk]:
            raise Refusal(
                _("{number} was changed meanwhile, so nothing is converted. Look at the list again.").format(
                    number=gauge.number
                )
            )
        description = gauge.description or gauge.designation[:200]
        batch.append(registrar.prepare(gauge, {**found.entered, "description": description}))
    registrar.store(batch, gettext_noop("Given the limits that its text names."))
    return [item.gauge for item in batch]

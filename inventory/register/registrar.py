"""Registering and changing gauges.

`Registrar.prepare` holds the rules and touches no table; `Registrar.store` writes any number of prepared
gauges. Single entry is a batch of one.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from operator import attrgetter
from typing import Any, Unpack

from django.conf import settings
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from gauges.designation import names_gauge_class
from gauges.kinds import Family, Kind, Sides
from gauges.lengths import ZERO, show
from gauges.limits import TYPED_FIGURES, Specification
from gauges.refusal import Refusal
from gauges.schemes import family_of, schemes_for
from gauges.timeline import What
from inventory import former_names, values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role
from inventory.database import bulk
from inventory.models import Gauge, LimitSet, Preferences
from inventory.plans.changing import Plans
from inventory.register import lookup, specification
from inventory.register.gauge_values import CARRIED_OVER, INTERVALS, PLAIN, READERS, GaugeValues
from inventory.register.places import Places
from inventory.timeline import from_files, loading, requests, writer
from inventory.timeline.loading import Timeline

_ALL_READERS = READERS | CARRIED_OVER
_AUDITED = (
    *PLAIN,
    "designation",
    "kind",
    "not_go_kind",
    "sides",
    "scheme",
    "adjustable",
    "status",
    "last_calibrated",
    "due",
    "go_renewed_on",
)
_ON_THE_TIMELINE = ("status", "last_calibrated", *CARRIED_OVER)
_particulars = attrgetter("number", "material", "limit_set_id", "plan", *INTERVALS)


def _snapshot(gauge: Gauge) -> dict[str, Any]:
    state = {name: getattr(gauge, name) for name in _AUDITED}
    state["location"] = gauge.location.name if gauge.location else ""
    state["plan"] = gauge.plan.name if gauge.plan else ""
    if gauge.form_tolerance is not None:
        state["form_tolerance"] = show(gauge.form_tolerance, gauge.unit)
    if gauge.scheme == "custom":
        figures = {name: getattr(gauge.limit_set, name) for name in TYPED_FIGURES}
        state |= {name: show(figure, gauge.unit) for name, figure in figures.items() if figure}
    return state


@dataclass
class Prepared:
    gauge: Gauge
    is_new: bool
    # A new gauge's values, or [before, after] for what differs.
    changes: dict[str, Any]
    # None where nothing that was entered bears on it.
    timeline: Timeline | None = None
    # What became of a file's cells, where that is not what they say.
    notes: Sequence[str] = ()


class Registrar:
    def __init__(self, actor: Actor) -> None:
        actor.require(Role.ADMIN)
        self.actor = actor
        self.today = timezone.localdate()
        self.default_months = Preferences.current().default_interval_months
        self.default_scheme = settings.GAUGEBOOK_SCHEME
        self.places, self.plans = Places(), Plans()

    def prepare(
        self,
        existing: Gauge | None,
        entered: Mapping[str, Any],
        *,
        from_file: bool = False,
        timeline_of: Callable[[Gauge], Timeline] | None = None,
        news: bool = False,
    ) -> Prepared:
        """`timeline_of` gives a timeline that is at hand, or one that a new gauge brings with it.

        `news` says that facts were already added to that.
        """
        clean = values.read_all(_ALL_READERS if from_file else READERS, entered)
        gauge = existing or Gauge.unsaved(registered=self.today)
        particulars = existing and _particulars(gauge)
        before = _snapshot(gauge) if existing else {}
        for name in PLAIN.keys() & clean.keys():
            setattr(gauge, name, clean[name])
        if not gauge.number:
            raise Refusal(_("A gauge needs a number."), "number")
        if "location" in clean:
            gauge.location = self.places.named(clean["location"]) if clean["location"] else None
        if "plan" in clean:
            gauge.plan = (
                self.plans.named(clean["plan"], clean.get("plan_points", "")) if clean["plan"] else None
            )
        self._set_limits(gauge, clean)
        gauge.lacks_limits = gauge.lacks_limits and gauge.kind == Kind.OTHER and not gauge.plan
        if not (
            gauge.interval_months or gauge.interval_days or gauge.interval_days_out or gauge.interval_uses
        ):
            gauge.interval_months = self.default_months
        lookup.index(gauge)
        timeline, notes = None, []
        if _particulars(gauge) != particulars or news or any(clean.get(name) for name in _ON_THE_TIMELINE):
            load = timeline_of or (existing and loading.timeline_of)
            timeline = load(gauge) if load else Timeline(gauge, self.today)
            notes = _add_events(timeline, clean, before, from_file=from_file)
            writer.cache(timeline)
        after = _snapshot(gauge)
        if not existing:
            return Prepared(
                gauge, True, {name: value for name, value in after.items() if value}, timeline, notes
            )
        names = [name for name in before | after if before.get(name) != after.get(name)]
        changes = {name: [before.get(name), after.get(name)] for name in names}
        if timeline and timeline.has_changed:
            happened = [event.kind for event in timeline.added] or ["amended"]
            changes["timeline"] = [None, ", ".join(happened)]
        return Prepared(gauge, False, changes, timeline, notes)

    def _set_limits(self, gauge: Gauge, clean: Mapping[str, Any]) -> None:
        had = specification.entered_for(gauge) if gauge.pk else {}
        wanted = had | {name: clean[name] for name in specification.READERS if name in clean}
        if had and "scheme" not in clean and _outgrows_its_scheme(gauge, wanted):
            wanted["scheme"] = ""
        if wanted.get("scheme") != "custom":
            wanted = {
                name: value for name, value in wanted.items() if name in clean or name not in TYPED_FIGURES
            }
        spec = specification.specification(wanted)
        if spec.kind is Kind.OTHER:
            gauge.limit_set, gauge.size_key, gauge.nominal, gauge.form_tolerance = None, "", ZERO, None
            gauge.designation, gauge.kind, gauge.not_go_kind = spec.designation, Kind.OTHER.value, ""
            gauge.scheme, gauge.sides, gauge.adjustable = "", "both", False
        elif not had or spec != specification.specification(had):
            row, gauge.size_key = specification.limit_set_for(spec, self.default_scheme)
            gauge.limit_set, gauge.nominal, gauge.designation = row, row.nominal, row.designation
            gauge.kind, gauge.not_go_kind = row.kind, "" if row.not_go_kind == row.kind else row.not_go_kind
            gauge.scheme, gauge.sides, gauge.adjustable = row.scheme, _sides(row, spec), spec.adjustable
            gauge.form_tolerance = (row.go_form or row.not_go_form) if spec.form_tolerance else None
        if gauge.form_tolerance is None:
            gauge.form_tolerance_reason = ""
        elif not gauge.form_tolerance_reason and gauge.scheme != "custom":
            raise Refusal(_("Say why this gauge has a form tolerance of its own."), "form_tolerance_reason")

    def store(self, batch: Sequence[Prepared], reason: str = "") -> None:
        batch = [item for item in batch if item.changes]
        gauges = [item.gauge for item in batch]
        specification.store_limit_sets(
            {gauge.limit_set.pk: gauge.limit_set for gauge in gauges if gauge.limit_set}
        )
        self.places.store(self.actor, {gauge.location.key for gauge in gauges if gauge.location})
        self.plans.store(self.actor, [gauge.plan for gauge in gauges if gauge.plan])
        now = timezone.now()
        for gauge in gauges:
            gauge.changed_at, gauge.review_on = now, self.today
            if gauge.location_id is None and gauge.location:
                # The location has only now been given its id.
                gauge.location = gauge.location
            if gauge.plan_id is None and gauge.plan:
                gauge.plan = gauge.plan
        try:
            bulk.update([item.gauge for item in batch if not item.is_new])
            bulk.insert([item.gauge for item in batch if item.is_new])
        except IntegrityError as error:
            if "number_key" not in str(error):
                raise
            raise Refusal(
                _("Someone has just registered the same number. Look it up, or try again."), "number"
            ) from None
        bulk.insert(
            [
                audit.entry(
                    self.actor,
                    "registered" if item.is_new else "changed",
                    item.gauge,
                    item.changes,
                    reason,
                    now,
                )
                for item in batch
            ]
        )
        # Nothing rests on a new gauge yet, so its standing is written with its row.
        writer.store_facts(self.actor, [item.timeline for item in batch if item.timeline], reason)
        writer.restate(self.actor, [item.timeline for item in batch if item.timeline and not item.is_new])
        former_names.saved(gauges)


def _outgrows_its_scheme(gauge: Gauge, wanted: Mapping[str, Any]) -> bool:
    """Whether its new designation calls for another scheme."""
    text = wanted["designation"]
    if text == gauge.designation or gauge.scheme in ("", "custom"):
        return False
    family = family_of(specification.specification({**wanted, "scheme": ""}))
    gains_class = names_gauge_class(text) and not names_gauge_class(gauge.designation)
    is_own_size = gauge.scheme == "one-size" and family is Family.PLAIN
    return gains_class or bool(family and not is_own_size and gauge.scheme not in schemes_for(family))


def _sides(row: LimitSet, spec: Specification) -> str:
    """A designation may name one end."""
    if spec.sides is not Sides.BOTH or (row.go_min and row.not_go_min):
        return spec.sides.value
    return (Sides.GO if row.go_min else Sides.NOT_GO).value


def _add_events(
    timeline: Timeline, clean: Mapping[str, Any], before: Mapping[str, Any], *, from_file: bool
) -> list[str]:
    gauge = timeline.gauge
    if before and before["number"] != gauge.number:
        timeline.add(What.RENUMBERED, before=before["number"], number=gauge.number)
    if before and before["material"] != gauge.material:
        timeline.add(What.MATERIAL_SET, material=gauge.material)
    if from_file:
        return from_files.take_cells(timeline, clean)
    requests.take_particulars(timeline)
    if clean.get("last_calibrated"):
        requests.state_date(timeline, clean["last_calibrated"])
    if clean.get("status"):
        requests.ask_for_status(timeline, clean["status"])
    return []


def _save(actor: Actor, existing: Gauge | None, entered: GaugeValues, reason: str) -> Gauge:
    registrar = Registrar(actor)
    prepared = registrar.prepare(existing, entered)
    gauge = prepared.gauge
    if twin := Gauge.objects.filter(number_key=gauge.number_key).exclude(pk=gauge.pk).first():
        raise Refusal(
            _("The number {number} is taken, whatever its case.").format(number=twin.number), "number"
        )
    registrar.store([prepared], values.reason(reason, required=False))
    return gauge


@transaction.atomic
def register_gauge(*, actor: Actor, **entered: Unpack[GaugeValues]) -> Gauge:
    return _save(actor, None, entered, "")


@transaction.atomic
def change_gauge(*, actor: Actor, gauge: Gauge, reason: str = "", **entered: Unpack[GaugeValues]) -> Gauge:
    """Returns the gauge as it now is."""
    return _save(actor, lookup.locked(gauge), entered, reason)


@transaction.atomic
def extend_due_date(*, actor: Actor, gauge: Gauge, until: date, reason: str) -> Gauge:
    actor.require(Role.ADMIN)
    reason, gauge = values.reason(reason), lookup.locked(gauge)
    timeline, before = loading.timeline_of(gauge), gauge.due
    requests.extend(timeline, until)
    writer.restate(actor, [timeline], reason)
    audit.record(actor, "extended", gauge, {"due": [before, gauge.due]}, reason)
    return gauge

"""Registering and changing gauges.

`Registrar.prepare` holds the rules and touches no table; `Registrar.store` writes any number of prepared
gauges. Single entry is a batch of one.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, Unpack

from django.conf import settings
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from gauges.decision import FAILING
from gauges.designation import names_gauge_class
from gauges.kinds import Kind
from gauges.lengths import ZERO, show
from gauges.limits import CUSTOM_FIGURES
from gauges.refusal import Refusal
from inventory import carried_over, due_dates, standing, values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role, Status
from inventory.database import bulk
from inventory.models import Gauge, Preferences
from inventory.register import lookup, specification
from inventory.register.gauge_values import CARRIED_OVER, INTERVALS, PLAIN, READERS, GaugeValues
from inventory.register.places import Places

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


def _snapshot(gauge: Gauge) -> dict[str, Any]:
    state = {name: getattr(gauge, name) for name in _AUDITED}
    state["location"] = gauge.location.name if gauge.location else ""
    if gauge.form_tolerance is not None:
        state["form_tolerance"] = show(gauge.form_tolerance, gauge.unit)
    if gauge.scheme == "custom":
        figures = {name: getattr(gauge.limit_set, name) for name in CUSTOM_FIGURES}
        state |= {name: show(figure, gauge.unit) for name, figure in figures.items() if figure}
    return state


@dataclass
class Prepared:
    gauge: Gauge
    is_new: bool
    # A new gauge's values, or [before, after] for what differs.
    changes: dict[str, Any]


class Registrar:
    def __init__(self, actor: Actor) -> None:
        actor.require(Role.ADMIN)
        self.actor = actor
        self.today = timezone.localdate()
        self.default_months = Preferences.current().default_interval_months
        self.default_scheme = settings.GAUGEBOOK_SCHEME
        self.places = Places()

    def prepare(
        self, existing: Gauge | None, entered: Mapping[str, Any], *, from_file: bool = False
    ) -> Prepared:
        clean = values.read_all(_ALL_READERS if from_file else READERS, entered)
        gauge = existing or Gauge.unsaved(registered=self.today, status_since=self.today)
        before = _snapshot(gauge) if existing else {}
        for name in PLAIN.keys() & clean.keys():
            setattr(gauge, name, clean[name])
        if not gauge.number:
            raise Refusal(_("A gauge needs a number."), "number")
        if "location" in clean:
            gauge.location = self.places.named(clean["location"]) if clean["location"] else None
        self._set_limits(gauge, clean)
        if not (
            gauge.interval_months or gauge.interval_days or gauge.interval_days_out or gauge.interval_uses
        ):
            gauge.interval_months = self.default_months
        self._set_dates(gauge, clean, before)
        if clean.get("status"):
            standing.ask_for_status(gauge, clean["status"], self.today)
        if from_file and not existing:
            carried_over.take_up(gauge, clean, self.today)
        standing.settle(gauge, self.today)
        lookup.index(gauge)
        after = _snapshot(gauge)
        if not existing:
            return Prepared(gauge, True, {name: value for name, value in after.items() if value})
        names = [name for name in before | after if before.get(name) != after.get(name)]
        return Prepared(gauge, False, {name: [before.get(name), after.get(name)] for name in names})

    def _set_limits(self, gauge: Gauge, clean: Mapping[str, Any]) -> None:
        had = specification.entered_for(gauge) if gauge.pk else {}
        wanted = had | {name: clean[name] for name in specification.READERS if name in clean}
        gains_class = names_gauge_class(wanted.get("designation", "")) and not names_gauge_class(
            gauge.designation
        )
        if gains_class and "scheme" not in clean and gauge.scheme != "custom":
            wanted["scheme"] = ""
        if wanted.get("scheme") != "custom":
            wanted = {
                name: value for name, value in wanted.items() if name in clean or name not in CUSTOM_FIGURES
            }
        spec, old = specification.specification(wanted), gauge.limits
        if spec.kind is Kind.OTHER:
            gauge.limit_set, gauge.size_key, gauge.nominal, gauge.form_tolerance = None, "", ZERO, None
            gauge.designation, gauge.kind, gauge.not_go_kind = spec.designation, Kind.OTHER.value, ""
            gauge.scheme, gauge.sides, gauge.adjustable = "", "both", False
        elif not had or spec != specification.specification(had):
            row, gauge.size_key = specification.limit_set_for(spec, self.default_scheme)
            gauge.limit_set, gauge.nominal, gauge.designation = row, row.nominal, row.designation
            gauge.kind, gauge.not_go_kind = row.kind, "" if row.not_go_kind == row.kind else row.not_go_kind
            gauge.scheme, gauge.sides, gauge.adjustable = row.scheme, spec.sides.value, spec.adjustable
            gauge.form_tolerance = (row.go_form or row.not_go_form) if spec.form_tolerance else None
        if gauge.form_tolerance is None:
            gauge.form_tolerance_reason = ""
        elif not gauge.form_tolerance_reason and gauge.scheme != "custom":
            raise Refusal(_("Say why this gauge has a form tolerance of its own."), "form_tolerance_reason")
        new = gauge.limits
        if gauge.last_calibrated and not (old.judges_like(new) if old and new else old is new):
            gauge.outdated_on = gauge.outdated_on or self.today
            if not (old and new and old.go and new.go and old.go.wears_like(new.go)):
                gauge.forget_wear()

    def _set_dates(self, gauge: Gauge, clean: Mapping[str, Any], before: Mapping[str, Any]) -> None:
        stated = clean.get("last_calibrated")
        values.refuse_future(stated, self.today, "last_calibrated")
        if stated and stated != gauge.last_calibrated:
            if gauge.last_verdict in FAILING and gauge.last_calibrated and stated > gauge.last_calibrated:
                raise Refusal(
                    _("It has failed, and a date alone does not release it. Enter that calibration."),
                    "last_calibrated",
                )
            # A date with no record behind it can be corrected, but never overrules a later record.
            gauge.prior_calibration = stated
            if not gauge.outdated_on or stated >= gauge.outdated_on:
                gauge.prior_limit_set = gauge.limit_set_id or ""
            elif gauge.last_entered_at:
                # On that day it still had other limits.
                gauge.prior_limit_set = ""
            if not gauge.last_entered_at or (gauge.last_calibrated and stated > gauge.last_calibrated):
                gauge.last_calibrated, gauge.last_entered_at = stated, None
        if renewed := clean.get("go_renewed"):
            values.refuse_future(renewed, self.today, "go_renewed")
            if renewed != gauge.go_renewed_on:
                gauge.go_renewed_on, gauge.go_renewed_at = renewed, clean.get("go_renewed_place_in_day")
        if before and any(before[name] != getattr(gauge, name) for name in INTERVALS):
            gauge.due_set_to = None
        if gauge.ever_issued:
            standing.count_use(gauge, standing.movements_of([gauge])[gauge.pk])
        if clean.get("due"):
            self._set_due(gauge, clean["due"], stated, before.get("due"))

    def _set_due(self, gauge: Gauge, due: date, calibrated: date | None, due_before: date | None) -> None:
        """A file's due date is kept where it says something of its own."""
        if calibrated and due < calibrated:
            raise Refusal(_("This due date lies before the last calibration."), "due")
        calibrated_since = gauge.last_calibrated and (calibrated or due) < gauge.last_calibrated
        if calibrated_since or due in (due_dates.due_date(gauge), gauge.due_set_to):
            return
        if due != due_before:
            gauge.due_set_to, gauge.due_set_after = due, gauge.last_calibrated
        elif not due_dates.extension(gauge):
            # The cell was left as it stood while the interval or date was edited. It is noted as lapsed, so
            # that the same file does not bring it back.
            gauge.due_set_to, gauge.due_set_after = due, date.min

    def store(self, batch: Sequence[Prepared], reason: str = "") -> None:
        batch = [item for item in batch if item.changes]
        gauges = [item.gauge for item in batch]
        specification.store_limit_sets(
            {gauge.limit_set.pk: gauge.limit_set for gauge in gauges if gauge.limit_set}
        )
        self.places.store(self.actor, {gauge.location.key for gauge in gauges if gauge.location})
        for gauge in gauges:
            if gauge.location_id is None and gauge.location:
                # The location has only now been given its id.
                gauge.location = gauge.location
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
                    self.actor, "registered" if item.is_new else "changed", item.gauge, item.changes, reason
                )
                for item in batch
            ]
        )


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
    """Extensions do not add up: the bound counts from the date that the interval gives."""
    actor.require(Role.ADMIN)
    reason, gauge = values.reason(reason), lookup.locked(gauge)
    planned, before = due_dates.by_calendar(gauge), gauge.due
    if (
        gauge.status != Status.IN_SERVICE
        or gauge.call
        or not planned
        or not before
        or before == due_dates.by_use(gauge)
    ):
        raise Refusal(
            _("Only a calendar due date of a sound gauge in service can be extended. {why}")
            .format(why=gauge.call)
            .strip(),
            "until",
        )
    latest = planned + timedelta(Preferences.current().longest_extension_days)
    if latest < timezone.localdate() or latest <= before:
        raise Refusal(
            _("It can be extended no further than {latest}. Calibrate it.").format(latest=latest), "until"
        )
    if not before < until <= latest:
        raise Refusal(
            _("Give a date after {due} and no later than {latest}.").format(due=before, latest=latest),
            "until",
        )
    gauge.due_set_to, gauge.due_set_after = until, gauge.last_calibrated
    standing.settle(gauge, timezone.localdate())
    gauge.save()
    audit.record(actor, "extended", gauge, {"due": [before, gauge.due]}, reason)
    return gauge

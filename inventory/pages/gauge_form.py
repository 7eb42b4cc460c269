"""The form for a gauge, which the pages and the admin share."""

from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from gauges.kinds import WORKING_KINDS
from gauges.lengths import show_exactly
from gauges.limits import TYPED_FIGURES
from gauges.refusal import Refusal
from gauges.standing import Reason
from inventory.accounts.access import Actor
from inventory.choices import KINDS, MATERIALS, SCHEMES, SIDES, USES, Status
from inventory.models import Gauge
from inventory.pages.forms import day, figure, lines, select, text, tick
from inventory.register import lookup
from inventory.register.gauge_values import INTERVALS
from inventory.register.registrar import change_gauge, register_gauge


class SpecificationForm(forms.Form):
    designation = text(
        _("Designation"),
        _('Such as 25 H7, 46 0/-0.06, M10x1.5-6H, 1/4-20 UNC-2B or, with its kind, 0.5000" X GO.'),
    )
    kind = select(_("Kind"), KINDS, _("From the class"))
    sides = select(_("Ends"), SIDES)
    scheme = select(
        _("Limits according to"),
        SCHEMES,
        _("From the designation"),
    )
    not_go_kind = select(
        _("Kind of NOT GO"), {kind: KINDS[kind] for kind in WORKING_KINDS if not kind.threaded}, _("The same")
    )
    adjustable = tick(_("Adjustable"))


class GaugeForm(SpecificationForm):
    number = text(_("Number"), required=True, autofocus=True)
    description = text(_("Description"))
    go_min = figure(_("GO, smallest"))
    go_max = figure(_("GO, largest"))
    wear_limit = figure(_("Wear limit"))
    not_go_min = figure(_("NOT GO, smallest"))
    not_go_max = figure(_("NOT GO, largest"))
    not_go_wear_limit = figure(_("NOT GO's wear limit"), _("Of a thread gauge, if it has one."))
    plan = text(_("Test plan"), list="plans")
    reference_only = tick(_("For reference only: it is never due, and cannot be a master"))
    form_tolerance = figure(_("Form tolerance of its own"), _("In the gauge's unit, such as 0.002."))
    form_tolerance_reason = text(_("Reason for it"))
    working_load = figure(_("Working load, N"), _("Of a snap gauge."))
    material = select(_("Material"), MATERIALS)
    parts = text(_("Part numbers"), _("The parts that it checks, with semicolons between them."))
    maker = text(_("Maker"))
    serial = text(_("Serial"))
    owner = text(_("Owner"))
    location = text(_("Location"), list="locations")
    use = select(_("Use"), USES)
    status = select(_("Status"), dict(Status.choices))
    interval_months = figure(_("Interval, months"))
    interval_days = figure(_("Or days"))
    interval_days_out = figure(_("Or days out"))
    interval_uses = figure(_("Or uses"))
    interval_to_month_end = tick(_("Due at the month's end"))
    interval_from_first_issue = tick(_("Runs from first issue (a sealed spare)"))
    last_calibrated = day(_("Last calibrated"), _("If you have no record of it to enter."))
    notes = lines(_("Notes"))
    reason = text(_("Reason for this change"), _("It goes into the audit trail."))

    def start_from(self, gauge: Gauge | None) -> None:
        self.gauge = gauge
        if gauge is None:
            return
        lengths = {"form_tolerance": gauge.form_tolerance}
        if gauge.scheme == "custom":
            lengths |= {name: getattr(gauge.limit_set, name) for name in TYPED_FIGURES}
        self.initial = {name: getattr(gauge, name, None) for name in self.fields} | {
            "location": gauge.location.name if gauge.location else "",
            "plan": gauge.plan_name,
            **{name: length and show_exactly(length, gauge.unit) for name, length in lengths.items()},
        }
        # Only what this person changed is saved, so an open form undoes nobody else's change.
        for field in self.fields.values():
            field.show_hidden_initial = True

    def apply(self, actor: Actor) -> Gauge:
        entered: dict[str, Any] = dict(self.cleaned_data)
        reason = entered.pop("reason", "")
        unused = () if entered["scheme"] == "custom" else TYPED_FIGURES
        entered = {name: value for name, value in entered.items() if name not in unused}
        if self.gauge is None:
            return register_gauge(actor=actor, **entered)
        changed = {name: value for name, value in entered.items() if name in self.changed_data}
        with transaction.atomic():
            ran_out = {Reason.OVERDUE, Reason.USED_UP}.intersection(lookup.locked(self.gauge).reasons)
            gauge = change_gauge(actor=actor, gauge=self.gauge, reason=reason, **changed)
            if not reason and changed.keys() & INTERVALS.keys() and not ran_out.issubset(gauge.reasons):
                message = gettext(
                    "Its interval has run out, and this change puts it back in date. Give a reason."
                )
                raise Refusal(message, "reason")
        return gauge

"""The form for a calibration."""

from typing import Any

from django import forms as django_forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calibration.entry import threads
from calibration.entry.assessment import plan_for
from calibration.entry.fields import PLACES, POINT_SLOTS, POINTS, READERS, SLOTS
from calibration.entry.members import about_reading, stack_words
from calibration.entry.points import carried_to, uncertainty_field
from calibration.models import Calibration, MasterUse
from calibration.pages.entry_rows import PointInput, SlotRow
from calibration.records.thread_report import plug_sizes
from gauges import gap
from gauges.corrections import EXPANSION
from gauges.kinds import Kind, Material
from gauges.lengths import show
from gauges.limits import MemberLimits
from gauges.plans.points import about_point
from gauges.threads import wires
from gauges.verdict import FEWEST_READINGS, MOST_READINGS, Purpose
from inventory.choices import MATERIALS, PURPOSES, RULES, VERDICTS
from inventory.languages.notation import figures, with_a_point
from inventory.models import Gauge, PlanVersion, Preferences
from inventory.pages.forms import day, figure, lines, select, text, tick
from inventory.printing.figures import printer
from inventory.printing.point_rows import point_rows
from inventory.register import lookup

_FOLDS = {
    "uncertainty": [
        "uncertainty",
        "coverage_factor",
        "guard_band_factor",
        "form_uncertainty",
        "points_uncertainty",
    ],
    "verdict": ["verdict", "found_verdict"],
    "conditions": [
        "temperature",
        "scale_temperature",
        "gauge_expansion",
        "scale_expansion",
        "measuring_force",
        "anvils",
        "ball_diameter",
        "flat_diameter",
    ],
    "masters": ["masters", "deviations_from", "go_master_size", "not_go_master_size"],
    "remarks": ["procedure", "customer", "remarks", "attachment"],
}
_THREAD_METHODS = {
    "pitch-diameter": _("Pitch diameter"),
    "wires": _("Over three wires"),
    "check-plugs": _("Check plugs"),
    "setting-plug": _("Setting plug"),
}
_YES_OR_NO = {"yes": _("Yes"), "no": _("No")}


class Several(django_forms.Field):
    """All the inputs of one name. The page draws them itself."""

    widget = django_forms.MultipleHiddenInput

    def __init__(self) -> None:
        super().__init__(required=False)


class EntryForm(django_forms.Form):
    entry_key = django_forms.CharField(widget=django_forms.HiddenInput, required=False, max_length=64)
    date = day(_("Date"))
    purpose = select(_("Purpose"), PURPOSES)
    go, not_go, go_left, not_go_left, points, points_left, masters = (Several() for _field in range(7))
    plan_version = django_forms.CharField(widget=django_forms.HiddenInput, required=False, max_length=24)
    gap_method = select(
        _("Method"),
        {
            "readings": _("Direct readings"),
            "loads": _("Loads on two disks"),
            "stacks": _("Disk and blocks"),
        },
    )
    working_load = figure(_("Working load, N"))
    uncertainty = figure(_("Expanded U"))
    coverage_factor = figure(_("Coverage factor k"), placeholder="2")
    decision_rule = select(_("Decision rule"), RULES)
    guard_band_factor = figure(_("Guard band factor r"), placeholder="1")
    form_uncertainty = figure(_("U for form"))
    points_uncertainty = figure(_("U for the points"))

    temperature = figure(_("Gauge, °C"))
    scale_temperature = figure(_("Scale, °C"), placeholder=_("the same"))
    gauge_expansion = figure(_("Gauge's expansion"), "10⁻⁶/K")
    scale_expansion = figure(_("Scale's expansion"), "10⁻⁶/K", placeholder=EXPANSION[Material.STEEL])
    measuring_force = figure(_("Measuring force, N"))
    anvils = select(
        _("Anvils"),
        {"flats": _("Two flats"), "balls": _("Two balls"), "ball-and-flat": _("Ball and flat")},
        "",
    )
    ball_diameter = figure(_("Ball diameter, mm"))
    flat_diameter = figure(_("Flat diameter, mm"))
    anvil_material = select(_("Anvils' material"), MATERIALS, "")
    already_corrected = tick(_("The readings are already corrected: only record these conditions"))
    deviations_from = text(_("Deviations from master"), list="master-numbers")
    go_master_size = figure(_("Its size for GO"))
    not_go_master_size = figure(_("Its size for NOT GO"))
    outside_lab = text(_("Outside lab"))
    certificate_number = text(_("Its certificate number"))
    verdict = select(_("Verdict"), VERDICTS, "")
    found_verdict = select(_("As found, if different"), VERDICTS, "")
    attachment = django_forms.FileField(label=_("Attach a file"), required=False)
    procedure = text(_("Procedure"))
    customer = text(_("Customer"))
    remarks = lines(_("Remarks"))
    reason = lines(_("Reason for amending it"))

    def __init__(self, gauge: Gauge, judged_like: Calibration | None, *arguments: Any, **more: Any) -> None:
        super().__init__(*arguments, **more)
        self.gauge, self.limits, self.unit = gauge, (judged_like or gauge).limits, (judged_like or gauge).unit
        self.ends = self.limits.members if self.limits else {}
        self.has_gap = any(end.kind is Kind.GAP for end in self.ends.values())
        self.fields["gauge_expansion"].widget.attrs["placeholder"] = EXPANSION[Material(gauge.material)]
        self.fields["customer"].widget.attrs["placeholder"] = gauge.owner
        self.is_thread = bool(self.limits and self.limits.kind.threaded)
        self.plan = plan_for(gauge, judged_like)
        units = dict.fromkeys(
            ("uncertainty", "form_uncertainty", "go_master_size", "not_go_master_size"), str(self.unit)
        )
        if (judged_like or gauge).plan_version and self.plan:
            units[uncertainty_field(has_limits=bool(self.limits))] = self.plan.unit
        for name, unit in units.items():
            self.fields[name].label = f"{self.fields[name].label}, {unit}".strip(", ")
        if self.is_thread:
            self._add_thread_fields()
        for slot, member in SLOTS.items():
            self.fields[f"{slot}_roundness"] = figure(
                gettext("Roundness of {member}, {unit}").format(member=member.label, unit=self.unit)
            )
            for n in (1, 2) if self.has_gap else ():
                self.fields[f"{slot}_disk_{n}"] = figure(
                    gettext("Disk {n}, {unit}").format(n=n, unit=self.unit)
                )
                self.fields[f"{slot}_load_{n}"] = figure(gettext("Passes under, N"))
            for name, label in (
                (("low", _("Passes the lower")), ("high", _("Passes the upper"))) if self.has_gap else ()
            ):
                self.fields[f"{slot}_passes_{name}"] = select(label, _YES_OR_NO, "")
        if self.plan:
            self._take_plan(PlanVersion.of(self.plan).pk)

    def _take_plan(self, key: str) -> None:
        """If the plan was edited while this form was open, each reading follows its own point."""
        self.initial["plan_version"], shown = key, self.data.get("plan_version", key)
        then = PlanVersion.objects.filter(pk=shown[:24]).first() if shown != key and shown.isalnum() else None
        if then and self.plan:
            data: Any = self.data
            self.data = data = data.copy()
            for slot in POINT_SLOTS:
                data.setlist(slot, carried_to(self.plan, then.value, data.getlist(slot)))
            data["plan_version"] = key
            self.full_clean()
            self.add_error(
                None, gettext("The test plan was changed meanwhile. Check the points, and save again.")
            )

    def _add_thread_fields(self) -> None:
        assert self.limits
        thread, methods = threads.thread_of(self.limits), threads.METHODS[self.limits.kind]
        self.fields["thread_method"] = select(
            _("Method"), {name: _THREAD_METHODS[name] for name in methods if thread or name != "wires"}
        )
        self.fields["wire_diameter"] = figure(
            gettext("Wires, {unit}").format(unit=self.unit), wires.advice(thread) if thread else ""
        )
        self.fields["wire_correction"] = figure(
            gettext("Own correction, {unit}").format(unit=self.unit),
            _("Optional, for the wires' deformation. It is added."),
        )
        fits = {"snug": _("Snug"), "loose": _("Loose"), "tight": _("Tight")}
        for slot in SLOTS:
            self.fields[f"{slot}_low_plug_enters"] = select(_("The smaller plug enters"), _YES_OR_NO, "")
            self.fields[f"{slot}_high_plug_enters"] = select(_("The larger plug enters"), _YES_OR_NO, "")
            self.fields[f"{slot}_setting_fit"] = select(_("Fit on its setting plug"), fits, "")

    def entered(self) -> dict[str, Any]:
        """Every name, so that a correction keeps nothing that its form does not show."""
        entered = {name: self.cleaned_data.get(name) for name in READERS}
        return entered | {slot: list(map(with_a_point, entered[slot] or ())) for slot in SLOTS}

    def rows(self) -> list[SlotRow]:
        rows = []
        for slot, member in SLOTS.items():
            if end := self.ends.get(member):
                typed = list(self[slot].value() or ())[:MOST_READINGS]
                typed += [""] * ((1 if self.is_thread else FEWEST_READINGS) - len(typed))
                is_gap = end.kind is Kind.GAP
                places = () if is_gap or self.is_thread else PLACES
                assert self.limits
                rows.append(
                    SlotRow(
                        slot,
                        member.value,
                        self.limits.label_of(member),
                        self._limit_words(end),
                        slot != member,
                        is_gap,
                        not is_gap and end.form is not None,
                        [(n + 1, "".join(places[n : n + 1]), value) for n, value in enumerate(typed)],
                        self[slot].errors,
                        self._resume_at(slot, typed),
                        self._stacks(slot) if is_gap else self._plugs(slot),
                        self.is_thread,
                        plug_sizes(self.limits, member, Purpose.PERIODIC).get("setting", ""),
                    )
                )
        return rows

    def point_inputs(self, slot: str) -> list[PointInput]:
        if not self.plan:
            return []
        typed, said = list(self[slot].value() or ()), " ".join(map(str, self[slot].errors))
        typed += [""] * (len(self.plan.points) - len(typed))
        wrong = [n for n, point in enumerate(self.plan.points) if about_point(n + 1, point.label) in said]
        if said and not wrong and slot == POINTS:
            wrong = [n for n, value in enumerate(typed) if not value]
        return [PointInput(row, typed[n], n in wrong) for n, row in enumerate(point_rows(self.plan))]

    def _resume_at(self, slot: str, typed: list[str]) -> int:
        said = " ".join(map(str, self[slot].errors))
        wrong = [n for n in range(1, len(typed) + 1) if about_reading(SLOTS[slot], n) in said]
        empty = [n for n, value in enumerate(typed, 1) if not value]
        return next(iter(wrong or empty or [1])) if said else 0

    def _limit_words(self, end: MemberLimits) -> str:
        assert self.limits
        size = printer(self.limits)
        worn = gettext(", worn out at {size}").format(size=size(end.wear_limit)) if end.wear_limit else ""
        return f"{size(end.zone.min)} … {size(end.zone.max)} {self.unit}{worn}"

    def unfolded(self, policy: Preferences) -> set[str]:
        """The folded parts that hold a value or a problem, or that the lab requires."""

        def in_use(name: str) -> bool:
            value = self[name].value()
            return bool(self[name].errors or (any(value) if isinstance(value, list) else value))

        folds = {
            **_FOLDS,
            "roundness": ["go_roundness", "not_go_roundness"],
            "left": [n for n in self.fields if "_left" in n],
        }
        required = {
            "uncertainty": policy.require_uncertainty,
            "conditions": policy.require_temperature,
            "masters": policy.require_masters,
        }
        return {fold for fold, names in folds.items() if required.get(fold) or any(map(in_use, names))}

    def _stacks(self, slot: str) -> list[tuple[str, list[str]]]:
        """For each purpose, as the page shows the one that is chosen."""
        limits = self.limits
        assert limits
        unit = limits.unit

        def words(lead: str, stack: gap.Stack) -> str:
            return f"{lead} {figures(show(stack.size, unit))} {unit}: {stack_words(stack, unit)}"

        leads = (gettext("Must pass over"), gettext("Must not pass over"))
        return [
            (
                purpose.value,
                list(map(words, leads, gap.stacks(self.ends[SLOTS[slot]], limits.nominal, purpose, unit))),
            )
            for purpose in Purpose
        ]

    def _plugs(self, slot: str) -> list[tuple[str, list[str]]]:
        assert self.limits
        leads = {
            "low": gettext("The smaller plug must enter: {size}"),
            "high": gettext("The larger plug (in use, the wear plug) must not enter: {size}"),
        }
        sizes = {purpose.value: plug_sizes(self.limits, SLOTS[slot], purpose) for purpose in Purpose}
        return [
            (purpose, [lead.format(size=plugs[name]) for name, lead in leads.items()])
            for purpose, plugs in sizes.items()
            if plugs
        ]

    def master_choices(self) -> dict[str, Any]:
        """Tick boxes for the masters in recent use and this gauge's disks, and names for typing any other."""
        chosen = [number for number in self["masters"].value() or () if number]

        def fit(gauges: Any) -> list[Gauge]:
            return [master for master in gauges if master.pk != self.gauge.pk and master.usable]

        recent = set(MasterUse.objects.order_by("-id").values_list("master", flat=True)[:100])
        disks = lookup.tied_to(self.gauge) if self.has_gap else []
        offered = {
            m.number: m.title
            for m in fit([*disks, *Gauge.objects.filter(pk__in=recent).order_by("number_key")[:12]])
        }
        kinds = [kind for kind in Kind if kind.reference or kind is Kind.OTHER]
        others = Gauge.objects.filter(kind__in=kinds, status="in-service").order_by("number_key")[:100]
        boxes = [
            (number, title, number in chosen)
            for number, title in (dict.fromkeys(chosen, "") | offered).items()
        ]
        return {"boxes": boxes, "others": fit(others)}

"""A gauge's limits: what is asked of a scheme, and what it answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any, Self

from gauges.kinds import Kind, Member, Sides
from gauges.lengths import Unit, show
from gauges.words import _

CUSTOM_FIGURES = ("go_min", "go_max", "wear_limit", "not_go_min", "not_go_max")
# All that the custom scheme takes.
TYPED_FIGURES = (*CUSTOM_FIGURES, "not_go_wear_limit")


@dataclass(frozen=True)
class Specification:
    """All that decides a gauge's limits. Lengths are text, in the unit of the gauge."""

    designation: str
    kind: Kind | None = None
    scheme: str = ""
    sides: Sides = Sides.BOTH
    not_go_kind: Kind | None = None
    adjustable: bool = False
    form_tolerance: str = ""
    # For the custom scheme alone.
    go_min: str = ""
    go_max: str = ""
    wear_limit: str = ""
    not_go_min: str = ""
    not_go_max: str = ""
    not_go_wear_limit: str = ""


@dataclass(frozen=True)
class Zone:
    min: Decimal
    max: Decimal

    @classmethod
    def around(cls, middle: Decimal, half: Decimal) -> Self:
        return cls(middle - half, middle + half)

    @property
    def middle(self) -> Decimal:
        return (self.min + self.max) / 2

    @property
    def width(self) -> Decimal:
        return self.max - self.min

    def holds(self, other: "Zone") -> bool:
        return self.min <= other.min and other.max <= self.max

    def as_json(self, unit: Unit) -> dict[str, str]:
        return {"min": show(self.min, unit), "max": show(self.max, unit)}


@dataclass(frozen=True)
class MemberLimits:
    """One end: its zone when new, its form tolerance and its wear limit. A plain NOT GO has none."""

    kind: Kind
    zone: Zone
    form: Decimal | None = None
    wear_limit: Decimal | None = None
    # Where an adjustable GO may also be set when new (clause 3.9.2.4).
    setting: Zone | None = field(default=None, compare=False)

    @property
    def when_new(self) -> Zone:
        zone, setting = self.zone, self.setting
        return Zone(min(zone.min, setting.min), max(zone.max, setting.max)) if setting else zone

    @cached_property
    def with_wear(self) -> Zone:
        """The new zone together with the wear allowance, if there is one."""
        worn = self.zone.min if self.wear_limit is None else self.wear_limit
        return Zone(min(self.zone.min, worn), max(self.zone.max, worn))

    def as_strict_as(self, other: "MemberLimits") -> bool:
        """Whether a member that passes by these limits would pass by the `other` too."""
        form_holds = other.form is None or (self.form is not None and self.form <= other.form)
        return form_holds and other.with_wear.holds(self.with_wear)

    def wears_like(self, other: "MemberLimits") -> bool:
        """Whether wear figures taken against `other` mean the same against these limits."""
        return (self.zone, self.wear_limit) == (other.zone, other.wear_limit)


@dataclass(frozen=True)
class Step:
    """One line of a derivation, for checking a limit by hand."""

    subject: str
    formula: str
    figures: str


@dataclass(frozen=True)
class Limits:
    designation: str
    kind: Kind
    scheme: str
    unit: Unit
    nominal: Decimal
    workpiece: Zone | None
    go: MemberLimits | None
    not_go: MemberLimits | None
    # By "go", "wear" and "not_go" (clause 3.9.3).
    reference_disks: Mapping[str, Zone] = field(default_factory=dict)
    # Where an adjustable gauge's members may be set (clause 3.9.2.4).
    setting_range: Mapping[str, Zone] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    derivation: tuple[Step, ...] = field(default=(), compare=False)
    # For a thread ring: "go_enters", "go_new", "go_wear" and "go_setting", and likewise for "not_go".
    check_plugs: Mapping[str, Zone] = field(default_factory=dict)

    @property
    def members(self) -> dict[Member, MemberLimits]:
        return {name: end for name, end in ((Member.GO, self.go), (Member.NOT_GO, self.not_go)) if end}

    @property
    def is_master(self) -> bool:
        """Whether it embodies one size. That is kept as its GO end, but is not called so."""
        return self.kind.reference and not (self.workpiece or self.not_go)

    def label_of(self, member: Member) -> str:
        return _("Size") if self.is_master else member.label

    @property
    def figures(self) -> list[Decimal]:
        """Every limit of the gauge's own size."""
        return [
            figure
            for end in self.members.values()
            for figure in (end.zone.min, end.zone.max, end.wear_limit)
            if figure is not None
        ]

    def judges_like(self, other: "Limits") -> bool:
        same_size = (self.workpiece or self.designation) == (other.workpiece or other.designation)
        return same_size and (self.go, self.not_go) == (other.go, other.not_go)

    def as_json(self) -> dict[str, Any]:
        unit = self.unit
        forms = [None if end.form is None else show(end.form, unit) for end in self.members.values()]
        result: dict[str, Any] = {
            "designation": self.designation,
            "kind": str(self.kind),
            "scheme": self.scheme,
            "unit": str(unit),
            "workpiece": self.workpiece.as_json(unit) if self.workpiece else None,
            "go": self.go.zone.as_json(unit) if self.go else None,
            "not_go": self.not_go.zone.as_json(unit) if self.not_go else None,
            "form_tolerance": forms[0],
            "notes": list(self.notes),
        }
        for member, end in self.members.items():
            if end.wear_limit is not None:
                result[member]["wear_limit"] = show(end.wear_limit, unit)
        if self.not_go and self.not_go.kind is not self.kind:
            result["not_go_kind"] = str(self.not_go.kind)
        if forms[-1] != forms[0]:
            result["not_go_form_tolerance"] = forms[-1]
        for name in ("reference_disks", "setting_range", "check_plugs"):
            if zones := getattr(self, name):
                result[name] = {key: zone.as_json(unit) for key, zone in zones.items()}
        return result

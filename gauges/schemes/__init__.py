"""The schemes that give a gauge's limits.

Each public module here is one scheme. It has a `NAME`, a `TITLE` and a function `limits(order) -> Limits`,
and is found by being here.
"""

import importlib
import pkgutil
from dataclasses import replace
from functools import cache
from typing import Protocol, cast

from gauges import designation
from gauges.kinds import WORKING_KINDS, Feature, Kind, Sides
from gauges.lengths import parse_length, show_small
from gauges.limits import CUSTOM_FIGURES, Limits, Specification, Step
from gauges.refusal import Refusal
from gauges.schemes._order import Order
from gauges.words import _
from gauges.workpiece import Workpiece

DEFAULT = "iso-r1938"


class Scheme(Protocol):
    NAME: str
    TITLE: str

    def limits(self, order: Order) -> Limits: ...


@cache
def schemes() -> dict[str, Scheme]:
    found = [
        cast(Scheme, importlib.import_module(f"{__name__}.{module.name}"))
        for module in pkgutil.iter_modules(__path__)
        if not module.name.startswith("_")
    ]
    found.sort(key=lambda scheme: (scheme.NAME != DEFAULT, scheme.NAME == "custom", scheme.NAME))
    return {scheme.NAME: scheme for scheme in found}


def compute(spec: Specification, default_scheme: str = DEFAULT) -> Limits:
    """The limits of the gauge that `spec` describes."""
    if spec.kind is Kind.OTHER:
        raise Refusal(_("An item of kind other has no computed limits."), "kind")
    if spec.scheme and spec.scheme not in schemes():
        known = ", ".join(schemes())
        raise Refusal(
            _("There is no scheme “{name}”. Use one of {known}.").format(name=spec.scheme[:40], known=known),
            "scheme",
        )
    try:
        workpiece = _workpiece(spec, spec.scheme or default_scheme)
        named_class = workpiece.gauge_class if workpiece else ""
        name = spec.scheme or ("gagemaker" if named_class else default_scheme)
        if name != "custom" and (typed := [f for f in CUSTOM_FIGURES if getattr(spec, f)]):
            raise Refusal(_("Limits are typed in only under the custom scheme."), typed[0])
        kind = _kind(spec, workpiece)
        limits = schemes()[name].limits(Order(spec, name, workpiece, kind, _not_go_kind(spec, kind)))
        limits = _keep_sides(limits, spec.sides)
        _check(limits, spec)
    except Refusal as refusal:
        raise refusal.about("designation") from None
    if named_class and name != "gagemaker":
        note = _("Class {name} has no bearing on this scheme.").format(name=named_class)
        limits = replace(limits, notes=(*limits.notes, note))
    return _with_form(limits, spec.form_tolerance) if spec.form_tolerance else limits


def _workpiece(spec: Specification, scheme: str) -> Workpiece | None:
    try:
        return designation.parse(spec.designation, spec.kind.feature if spec.kind else None)
    except Refusal:
        # The custom scheme is the way out for what the tables refuse, so its designation is only a name.
        if (
            scheme == "custom"
            and spec.designation.strip()
            and len(spec.designation) <= designation.MAX_LENGTH
        ):
            return None
        raise


def _kind(spec: Specification, workpiece: Workpiece | None) -> Kind:
    named = workpiece.tolerance_class if workpiece else None
    if spec.kind is None:
        if named is None:
            raise Refusal(
                _(
                    "“{text}” does not say whether it is a hole or a shaft. "
                    "Name the kind, such as plug or gap."
                ).format(text=spec.designation),
                "kind",
            )
        return Kind.PLUG if named.feature is Feature.HOLE else Kind.GAP
    setting = spec.kind in (Kind.SETTING_PLUG, Kind.SETTING_RING)
    if named and named.feature is not spec.kind.feature and not setting:
        message = (
            _(
                "{name} is a shaft's class, and a {kind} gauge is for holes. "
                "Write {other} or choose ring or gap."
            )
            if named.feature is Feature.SHAFT
            else _(
                "{name} is a hole's class, and a {kind} gauge is for shafts. Write {other} or choose plug."
            )
        )
        raise Refusal(
            message.format(name=named, kind=spec.kind, other=replace(named, letter=named.letter.swapcase()))
        )
    return spec.kind


def _not_go_kind(spec: Specification, kind: Kind) -> Kind:
    other = spec.not_go_kind or kind
    if other is kind:
        return kind
    if spec.sides is not Sides.BOTH:
        raise Refusal(
            _(
                "Only a gauge with both sides can have a second kind. "
                "Empty this, and make the gauge's kind that of the end that remains."
            ),
            "not_go_kind",
        )
    if not (kind in WORKING_KINDS and other in WORKING_KINDS and kind.feature is other.feature):
        raise Refusal(
            _("A {kind} and a {other} cannot be two ends of one gauge.").format(kind=kind, other=other),
            "not_go_kind",
        )
    return other


def _keep_sides(limits: Limits, sides: Sides) -> Limits:
    if sides is Sides.WEAR and limits.kind is not Kind.REFERENCE_DISK:
        raise Refusal(_("Only a reference disk can have the side “wear”."), "sides")
    if sides is Sides.BOTH:
        return limits
    dropped = "go" if sides is Sides.NOT_GO else "not_go"
    gone = {"go", "wear"} if sides is Sides.NOT_GO else {"not_go"}
    return replace(
        limits,
        go=None if dropped == "go" else limits.go,
        not_go=None if dropped == "not_go" else limits.not_go,
        reference_disks={key: zone for key, zone in limits.reference_disks.items() if key not in gone},
        setting_range={key: zone for key, zone in limits.setting_range.items() if key not in gone},
    )


def _check(limits: Limits, spec: Specification) -> None:
    if min(limits.figures) <= 0:
        raise Refusal(_("A limit of this gauge would not be above zero."))
    if spec.adjustable and not limits.setting_range and limits.scheme != "custom" and limits.nominal > 180:
        raise Refusal(
            _("The {name} scheme has no rule for adjustable gauges of this kind.").format(name=limits.scheme),
            "adjustable",
        )


def _with_form(limits: Limits, text: str) -> Limits:
    try:
        form = parse_length(text, limits.unit)
    except Refusal as refusal:
        raise refusal.about("form_tolerance") from None
    # Wider than this, the range of readings within the limits could never reach it: most likely µm were
    # meant.
    if not 0 < form < 1:
        raise Refusal(
            _("A form tolerance lies above 0 and under 1 mm. Give it in {unit}.").format(unit=limits.unit),
            "form_tolerance",
        )
    step = Step(_("Form tolerance"), _("set for this gauge"), show_small(form, limits.unit))
    return replace(
        limits,
        go=limits.go and replace(limits.go, form=form),
        not_go=limits.not_go and replace(limits.not_go, form=form),
        derivation=(*limits.derivation, step),
    )

"""The schemes that give a gauge's limits.

Each public module here is one scheme. It has a `NAME`, a `TITLE`, the `FAMILIES` that it answers for and a
function `limits(order) -> Limits`, and is found by being here.
"""

import importlib
import pkgutil
from dataclasses import replace
from functools import cache
from typing import Protocol, cast

from gauges.kinds import Family, Kind, Sides
from gauges.lengths import parse_length, show_small
from gauges.limits import TYPED_FIGURES, Limits, Specification, Step
from gauges.refusal import Refusal
from gauges.schemes._order import Order
from gauges.schemes._ordering import order_for
from gauges.words import _

DEFAULT = "iso-r1938"
_USUAL = {Family.PLAIN: DEFAULT, Family.METRIC_THREAD: "iso-1502", Family.UNIFIED_THREAD: "asme-b1.2"}


class Scheme(Protocol):
    NAME: str
    TITLE: str
    FAMILIES: tuple[Family, ...]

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
        order, family = order_for(spec, typed=(spec.scheme or default_scheme) == "custom")
        name = _scheme_for(order, family, default_scheme)
        if name != "custom" and (typed := [f for f in TYPED_FIGURES if getattr(spec, f)]):
            raise Refusal(_("Limits are typed in only under the custom scheme."), typed[0])
        limits = _keep_sides(schemes()[name].limits(replace(order, scheme=name)), order.spec.sides)
        _check(limits, spec)
    except Refusal as refusal:
        raise refusal.about("designation") from None
    if order.parsed and order.parsed.gauge_class and name != "gagemaker":
        note = _("Class {name} has no bearing on this scheme.").format(name=order.parsed.gauge_class)
        limits = replace(limits, notes=(*limits.notes, note))
    return _with_form(limits, spec.form_tolerance) if spec.form_tolerance else limits


def schemes_for(family: Family) -> list[str]:
    return [name for name, scheme in schemes().items() if family in scheme.FAMILIES]


def family_of(spec: Specification) -> Family | None:
    """None for a designation that cannot be read."""
    try:
        return order_for(spec, typed=False)[1]
    except Refusal:
        return None


def _scheme_for(order: Order, family: Family, default: str) -> str:
    """The one that was asked for, else the one that the designation implies, else the site's if it fits."""
    if asked := order.spec.scheme:
        if family not in schemes()[asked].FAMILIES:
            raise Refusal(
                _(
                    "The scheme {name} is not for “{text}”. Leave the scheme empty, or use one of {known}."
                ).format(name=asked, text=order.spec.designation, known=", ".join(schemes_for(family))),
                "scheme",
            )
        return asked
    if order.one_size:
        return "gagemaker" if order.one_size.gauge_class else "one-size"
    if order.parsed and order.parsed.gauge_class:
        return "gagemaker"
    return default if family in schemes()[default].FAMILIES else _USUAL[family]


def _keep_sides(limits: Limits, sides: Sides) -> Limits:
    if sides is Sides.WEAR and limits.kind is not Kind.REFERENCE_DISK:
        raise Refusal(_("Only a reference disk can have the end “wear”."), "sides")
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
        check_plugs={key: zone for key, zone in limits.check_plugs.items() if not key.startswith(dropped)},
    )


def _check(limits: Limits, spec: Specification) -> None:
    if min(limits.figures) <= 0:
        raise Refusal(_("A limit of this gauge would not be above zero."))
    if limits.kind.threaded and spec.form_tolerance:
        raise Refusal(_("A form tolerance is for plain gauges."), "form_tolerance")
    if spec.adjustable and limits.kind.threaded:
        return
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

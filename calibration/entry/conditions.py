"""The conditions of a calibration: its decision rule, and the corrections to its readings."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from gauges.corrections import EXPANSION, Anvils, Contact, Temperatures, rounded
from gauges.decision import SIMPLE, Decision, Rule
from gauges.kinds import Kind, Material
from gauges.lengths import ZERO, Unit, parse_length
from gauges.refusal import Refusal
from inventory.models import Gauge

# An uncertainty or a roundness of this many millimetres was meant in µm.
LARGEST_SMALL_LENGTH = Decimal("0.1")


def length(clean: dict[str, Any], name: str, unit: Unit) -> Decimal | None:
    try:
        return parse_length(clean[name], unit) if name in clean else None
    except Refusal as refusal:
        raise refusal.about(name) from None


def small_length(clean: dict[str, Any], name: str, unit: Unit) -> Decimal | None:
    value = length(clean, name, unit)
    if value is not None and not 0 <= value < LARGEST_SMALL_LENGTH:
        raise Refusal(
            _("{value} is out of range. Give it in {unit}, as in {example}.").format(
                value=clean[name], unit=unit, example="0.0008" if unit is Unit.MM else "0.00003"
            ),
            name,
        )
    return value


def decisions(clean: dict[str, Any], unit: Unit, *, judged: bool) -> tuple[Decision, Decision]:
    """For size and for form. Form is judged by simple acceptance unless it has an uncertainty of its own."""
    if not clean.keys() & {"uncertainty", "form_uncertainty", "decision_rule"}:
        return SIMPLE, SIMPLE
    rule = Rule(clean.get("decision_rule", Rule.SIMPLE))
    U = (small_length if judged else length)(clean, "uncertainty", unit)
    if U is not None and U <= 0:
        raise Refusal(_("An uncertainty is above zero. Leave it empty if there is none."), "uncertainty")
    if rule is not Rule.SIMPLE and not U and judged:
        raise Refusal(_("The rule {rule} needs the expanded uncertainty.").format(rule=rule), "uncertainty")
    k, r = clean.get("coverage_factor", SIMPLE.k), clean.get("guard_band_factor", SIMPLE.r)
    form_U = small_length(clean, "form_uncertainty", unit)
    return Decision(rule, U or ZERO, k, r), Decision(rule, form_U, k, r) if form_U else SIMPLE


@dataclass(frozen=True)
class Corrections:
    temperatures: Temperatures | None = None
    contact: Contact | None = None

    def __bool__(self) -> bool:
        return bool(self.temperatures or self.contact)

    def parts(self, kind: Kind, size: Decimal, unit: Unit) -> dict[str, Decimal]:
        """What is added to a reading of about `size`."""
        found = {}
        if self.temperatures:
            found["temperature"] = rounded(self.temperatures.correction(size), unit)
        if self.contact:
            found["force"] = rounded(self.contact.correction(kind, size), unit)
        return found


NONE = Corrections()


def corrections(clean: dict[str, Any], gauge: Gauge, master: Gauge | None) -> Corrections:
    """Adds the defaults that it applies to `clean`, so that the record keeps them."""
    if "scale_temperature" in clean and "temperature" not in clean:
        raise Refusal(_("Give the gauge's temperature too."), "temperature")
    # An outside lab reports its sizes corrected.
    if (
        "outside_lab" in clean
        or clean.get("already_corrected")
        or not ("temperature" in clean or clean.get("measuring_force"))
    ):
        return NONE
    temperatures = contact = None
    if "temperature" in clean:
        # In a comparison, the master is the scale.
        scale_material = Material(master.material) if master else Material.STEEL
        temperatures = Temperatures(
            clean["temperature"],
            clean.setdefault("gauge_expansion", EXPANSION[Material(gauge.material)]),
            clean.setdefault("scale_temperature", clean["temperature"]),
            clean.setdefault("scale_expansion", EXPANSION[scale_material]),
        )
    # Hertz's formulas here are for cylinders and spheres. For a thread the force is only recorded.
    if clean.get("measuring_force") and not Kind(gauge.kind).threaded:
        if master:
            raise Refusal(
                _(
                    "In a comparison, the master is flattened as the gauge is (clause 2.1). "
                    "Leave the force empty."
                ),
                "measuring_force",
            )
        if "anvils" not in clean:
            raise Refusal(_("To correct for the measuring force, choose the anvils."), "anvils")
        contact = Contact(
            clean["measuring_force"],
            Anvils(clean["anvils"]),
            clean.get("ball_diameter"),
            clean.get("flat_diameter"),
            Material(clean.setdefault("anvil_material", Material.STEEL.value)),
            Material(gauge.material),
        )
    return Corrections(temperatures, contact)

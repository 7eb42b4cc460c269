"""The register's coded values, with the words that people see."""

from collections.abc import Collection, Mapping

from django.db import models
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from gauges.decision import Rule, Verdict
from gauges.kinds import Kind, Material, Sides, Use
from gauges.schemes import schemes
from gauges.standing import Reason
from gauges.verdict import Finding, Purpose
from gauges.wear import Stage
from inventory import former_names

Words = Mapping[str, "str | Promise"]


class Role(models.TextChoices):
    """In rising order: each role may do all that those before it may."""

    VIEWER = "viewer", _("Viewer")
    OPERATOR = "operator", _("Operator")
    TECHNICIAN = "technician", _("Technician")
    ADMIN = "admin", _("Admin")


class Status(models.TextChoices):
    IN_SERVICE = "in-service", _("In service")
    QUARANTINED = "quarantined", _("Quarantined")
    LOST = "lost", _("Lost")
    RETIRED = "retired", _("Retired")


REASONS: Words = {
    Reason.RETIRED: _("It is retired."),
    Reason.LOST: _("It was reported lost."),
    Reason.FAILED: _("It failed its last calibration."),
    Reason.RENEWED: _("An end was replaced or reset."),
    Reason.FOUND: _("It was lost and has turned up."),
    Reason.HELD: _("It was put in quarantine."),
    Reason.IN_DOUBT: _("Its last calibration is in doubt."),
    Reason.AT_LAB: _("It is at an outside lab."),
    Reason.NEVER_CALIBRATED: _("It has never been calibrated."),
    Reason.LIMITS_CHANGED: _("Its limits have changed since its last calibration."),
    Reason.USED_UP: _("Its uses or days out are used up."),
    Reason.OVERDUE: _("Its due date has passed."),
}
QUARANTINING = (Reason.FAILED, Reason.RENEWED, Reason.FOUND, Reason.HELD, Reason.IN_DOUBT)


def status_for(reasons: Collection[Reason]) -> str:
    if Reason.RETIRED in reasons:
        return Status.RETIRED.value
    if Reason.LOST in reasons:
        return Status.LOST.value
    return (Status.IN_SERVICE if set(reasons).isdisjoint(QUARANTINING) else Status.QUARANTINED).value


KINDS: Words = {
    Kind.PLUG: _("Plug"),
    Kind.BAR: _("Bar"),
    Kind.SPHERICAL_PLUG: _("Spherical plug"),
    Kind.ROD: _("Rod"),
    Kind.RING: _("Ring"),
    Kind.GAP: _("Snap (gap)"),
    Kind.REFERENCE_DISK: _("Reference disk"),
    Kind.SETTING_PLUG: _("Setting plug"),
    Kind.SETTING_RING: _("Setting ring"),
    Kind.THREAD_PLUG: _("Thread plug"),
    Kind.THREAD_RING: _("Thread ring"),
    Kind.OTHER: _("Other"),
}
# German has names of its own for these when they have both ends.
KINDS_WITH_BOTH_ENDS: Words = {
    **KINDS,
    Kind.PLUG: pgettext_lazy("with GO and NOT GO", "Plug"),
    Kind.GAP: pgettext_lazy("with GO and NOT GO", "Snap (gap)"),
    Kind.THREAD_PLUG: pgettext_lazy("with GO and NOT GO", "Thread plug"),
}
SIDES: Words = {
    Sides.BOTH: _("GO and NOT GO"),
    Sides.GO: _("GO only"),
    Sides.NOT_GO: _("NOT GO only"),
    Sides.WEAR: _("Wear disk"),
}
MATERIALS: Words = {
    Material.STEEL: _("Steel"),
    Material.CHROME: _("Chrome-plated steel"),
    Material.TUNGSTEN_CARBIDE: _("Tungsten carbide"),
    Material.CHROMIUM_CARBIDE: _("Chromium carbide"),
    Material.CERAMIC: _("Ceramic"),
}
USES: Words = {Use.WORKSHOP: _("Workshop"), Use.INSPECTION: _("Inspection"), Use.PURCHASER: _("Purchaser")}
STAGES: Words = {Stage.OK: _("OK"), Stage.NEAR_LIMIT: _("Near limit"), Stage.WORN_OUT: _("Worn out")}
VERDICTS: Words = {
    Verdict.PASS: _("Pass"),
    Verdict.CONDITIONAL_PASS: _("Conditional pass"),
    Verdict.CONDITIONAL_FAIL: _("Conditional fail"),
    Verdict.FAIL: _("Fail"),
}
PURPOSES: Words = {Purpose.PERIODIC: _("Periodic"), Purpose.NEW: _("New")}
FINDINGS: Words = {
    Finding.UNDERSIZE: _("Undersize"),
    Finding.OVERSIZE: _("Oversize"),
    Finding.WORN_OUT: _("Worn out"),
    Finding.FORM: _("Form"),
}
RULES: Words = {
    Rule.SIMPLE: _("Simple"),
    Rule.GUARD_BAND: _("Guard band"),
    Rule.NON_BINARY: _("Non-binary"),
    Rule.ISO_14253: _("ISO 14253-1"),
}
SCHEMES: Words = {name: _(scheme.TITLE) for name, scheme in schemes().items()}


def pairs(words: Words) -> list[tuple[str, "str | Promise"]]:
    """As Django's choices, with plain strings so that migrations import no enum."""
    return [(str(code), label) for code, label in words.items()]


former_names.keep_in(__name__)

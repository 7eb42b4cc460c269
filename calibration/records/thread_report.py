"""What a thread gauge's record says of its method."""

from decimal import Decimal

from django.utils.translation import gettext as _

from calibration.entry.fields import SLOTS
from calibration.models import Calibration
from gauges.kinds import Member
from gauges.lengths import Unit, parse_length, show
from gauges.limits import Limits
from gauges.verdict import Purpose
from inventory.languages import notation


def plug_sizes(limits: Limits, member: Member, purpose: str) -> dict[str, str]:
    """The limits of the `low` plug, which must enter, of the `high` one, and of the `setting` plug."""
    keys = {"low": "enters", "high": "new" if purpose == Purpose.NEW else "wear", "setting": "setting"}
    zones = {name: limits.check_plugs.get(f"{member}_{key}") for name, key in keys.items()}
    return {
        name: notation.figures(
            f"{show(zone.min, limits.unit, 4)} … {show(zone.max, limits.unit, 4)} {limits.unit}"
        )
        for name, zone in zones.items()
        if zone
    }


def figures(record: Calibration, slot: str) -> list[tuple[str, str]]:
    result, limits = record.results[slot], record.limits
    assert limits
    if sizes := result.get("over_wires"):
        return [(_("Over wires"), "; ".join(show(Decimal(size), limits.unit) for size in sizes))]
    plugs = plug_sizes(limits, SLOTS[slot], record.purpose)

    def named(name: str, words: str) -> str:
        return f"{words} ({plugs[name]})" if name in plugs else words

    if result.get("method") == "check-plugs":
        answers = {"yes": _("enters"), "no": _("does not enter")}
        return [
            (named(name, words), answers[record.inputs[f"{slot}_{name}_plug_enters"]])
            for name, words in (("low", _("Smaller plug")), ("high", _("Larger plug")))
        ]
    if result.get("method") == "setting-plug":
        fits = {"snug": _("snug"), "loose": _("loose"), "tight": _("tight")}
        return [(named("setting", _("Fit on its setting plug")), fits[record.inputs[f"{slot}_setting_fit"]])]
    return []


def method_words(record: Calibration) -> list[str]:
    inputs, unit = record.inputs, record.unit
    method = inputs.get("thread_method")
    if method == "check-plugs":
        return [_("Checked with its check plugs.")]
    if method == "setting-plug":
        return [_("Checked on its setting plug.")]
    if not record.has_judged_ends:
        return []
    if method != "wires":
        return [_("Pitch diameter measured.")]

    def length(name: str) -> str:
        return f"{show(parse_length(inputs[name], unit), unit)} {unit}"

    return [
        _("Pitch diameter from the size over three wires of {size}.").format(size=length("wire_diameter")),
        _("With the rake correction (Berndt).") if unit is Unit.MM else _("With no rake correction."),
        _("The lab's own correction of {size} is added.").format(size=length("wire_correction"))
        if "wire_correction" in inputs
        else _("The wires' deformation is not corrected."),
    ]

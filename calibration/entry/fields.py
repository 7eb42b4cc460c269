"""What can be entered for a calibration. Lengths are text in the gauge's unit."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from gauges.corrections import Anvils
from gauges.decision import Rule, Verdict
from gauges.kinds import Material, Member
from gauges.plans.points import MOST_POINTS
from gauges.refusal import Refusal
from gauges.threads.rings import FITS
from gauges.verdict import MOST_READINGS, Purpose
from inventory import values

# A slot holds one member's readings, as found or as left.
SLOTS = {"go": Member.GO, "not_go": Member.NOT_GO, "go_left": Member.GO, "not_go_left": Member.NOT_GO}
# A plan's points have one slot as found and one as left, each with one reading for every point.
POINTS, POINTS_LEFT = POINT_SLOTS = ("points", "points_left")
# Every slot, with that of the same thing as found.
AS_FOUND: dict[str, str] = {**SLOTS, POINTS: POINTS, POINTS_LEFT: POINTS}
# Where the first four readings of a plug or ring lie.
PLACES = ("A 0°", "A 90°", "B 0°", "B 90°")
THREAD_METHODS = ("pitch-diameter", "wires", "check-plugs", "setting-plug")
GAP_METHODS = ("readings", "loads", "stacks")
MOST_MASTERS = 20
LONGEST_REMARKS = 2000


def verdicts_in(results: Mapping[str, Any]) -> tuple[list[Verdict], list[Verdict]]:
    """Of a record's ends and points as found, and as left, which is as found unless they were worked on."""
    judged = {slot: Verdict(results[slot]["verdict"]) for slot in AS_FOUND if slot in results}
    left = {AS_FOUND[slot]: verdict for slot, verdict in judged.items()}
    return [verdict for slot, verdict in judged.items() if slot == AS_FOUND[slot]], list(left.values())


def _texts(most: int, longest: int) -> values.Reader:
    one = values.text(longest)

    def read(items: Any) -> list[str]:
        if isinstance(items, str) or len(items or ()) > most:
            raise Refusal(_("Give a list of at most {n} values.").format(n=most))
        texts = ["" if item is None else str(item) for item in items or ()]
        joined = "".join(texts)
        # Readings are short and plain, so one look at them all spares cleaning each.
        if len(joined) <= longest and joined.isprintable() and " " not in joined:
            return texts
        return [one(text) for text in texts]

    return read


_LENGTH = values.text(60)
_YES_OR_NO = values.Choice(("yes", "no"))
_TEMPERATURE = values.number("5", "40")
_EXPANSION = values.number("-2", "30")
_LOAD = values.number("0", "1000")
_DIAMETER = values.number("0.1", "100")

# By the ending that follows a slot's name.
SLOT_DETAILS: dict[str, values.Reader] = {
    "roundness": _LENGTH,
    "disk_1": _LENGTH,
    "load_1": _LOAD,
    "disk_2": _LENGTH,
    "load_2": _LOAD,
    "passes_low": _YES_OR_NO,
    "passes_high": _YES_OR_NO,
    "low_plug_enters": _YES_OR_NO,
    "high_plug_enters": _YES_OR_NO,
    "setting_fit": values.Choice(FITS),
}
DETAILS: dict[str, values.Reader] = {
    "uncertainty": _LENGTH,
    "coverage_factor": values.number("1", "10"),
    "decision_rule": values.Choice(Rule),
    "guard_band_factor": values.number("0", "5"),
    "form_uncertainty": _LENGTH,
    "temperature": _TEMPERATURE,
    "scale_temperature": _TEMPERATURE,
    "gauge_expansion": _EXPANSION,
    "scale_expansion": _EXPANSION,
    "measuring_force": values.number("0", "100"),
    "anvils": values.Choice(Anvils),
    "ball_diameter": _DIAMETER,
    "flat_diameter": _DIAMETER,
    "anvil_material": values.Choice(Material),
    "already_corrected": values.flag,
    "masters": _texts(MOST_MASTERS, 1000),
    "deviations_from": values.text(1000),
    "go_master_size": _LENGTH,
    "not_go_master_size": _LENGTH,
    "gap_method": values.Choice(GAP_METHODS),
    "working_load": values.number("0.01", "1000"),
    "thread_method": values.Choice(THREAD_METHODS),
    "wire_diameter": _LENGTH,
    "wire_correction": _LENGTH,
    "points_uncertainty": values.text(60),
    "outside_lab": values.text(120),
    "certificate_number": values.text(100),
    "verdict": values.Choice(Verdict),
    "found_verdict": values.Choice(Verdict),
    "procedure": values.text(200),
    "customer": values.text(200),
    "remarks": values.text(LONGEST_REMARKS, lines=True),
    **{f"{slot}_{ending}": read for slot in SLOTS for ending, read in SLOT_DETAILS.items()},
}
LENGTHS = {name for name, read in DETAILS.items() if read is _LENGTH}
READERS: dict[str, values.Reader] = {
    "date": values.day,
    "purpose": values.Choice(Purpose),
    **dict.fromkeys(SLOTS, _texts(MOST_READINGS, 60)),
    **dict.fromkeys(POINT_SLOTS, _texts(MOST_POINTS, 60)),
    **DETAILS,
}

"""The columns of a history. The words that people use for them are in `inventory/spreadsheets/words/`."""

from calibration.entry.fields import DETAILS, POINT_SLOTS, POINTS, POINTS_LEFT, SLOTS
from calibration.models import ImpactReview
from gauges.decision import Rule
from gauges.verdict import MOST_READINGS
from inventory import values
from inventory.models.limit_set import HasLimits
from inventory.spreadsheets import columns, vocabulary
from inventory.spreadsheets.gauge_columns import spaced

NO_LIMITS, NO_PLAN, NO_REVIEW, OPEN_REVIEW = "no-limits", "no-plan", "not-opened", "open"
# Keeps a spreadsheet from reading a key as a number.
KEY_PREFIX = "k"
READINGS = {f"{slot}_{n}": slot for slot in SLOTS for n in range(1, MOST_READINGS + 1)}
# A shop's own file may have a column for each point, where an export has them all in one cell.
POINT_COLUMNS = {
    f"{name}_{n}": slot
    for name, slot in (("point", POINTS), ("point_left", POINTS_LEFT))
    for n in range(1, 51)
}
# What an export says of a record that an import cannot set again. It is kept in the remarks.
AS_REMARKS = ("masters_used", "raw_readings", "issued_certificate")
# And what it says of where the record stands.
CARRIED_OVER: dict[str, values.Reader] = {
    "awaits_approval": values.flag,
    "place_in_day": values.moment,
    "impact_review": values.Choice((NO_REVIEW, OPEN_REVIEW, *ImpactReview.Disposition.values)),
}
# Only an export has these.
INTERNAL = (
    *AS_REMARKS,
    *CARRIED_OVER,
    "withdrawn",
    "judged_by_limits",
    "linked_masters",
    "limits_key",
    "judged_by_plan",
)
# In the order in which the page offers them.
USUAL = (
    *("gauge", "date", "verdict", "found_verdict", "outside_lab", "certificate_number", "remarks", "purpose"),
    *(f"{slot}_{n}" for slot in ("go", "not_go") for n in (1, 2, 3, 4)),
    *("uncertainty", "temperature", "points"),
)
_COMPUTED = ["entered_by", "pitch_diameters", "point_labels", "rejected_row", "rejected_because"]


def names() -> dict[str, list[str]]:
    """By field, its other headings."""
    register, own = vocabulary.listed("headings"), dict(vocabulary.listed("history_headings"))
    ends = {slot: own.pop(slot) for slot in ("go", "not_go")}
    readings = {
        name: [f"{word} {name.rpartition('_')[2]}" for word in ends.get(slot, ())]
        for name, slot in READINGS.items()
    }
    readings |= {f"{slot}_1": [*readings[f"{slot}_1"], slot, *words] for slot, words in ends.items()}
    others: dict[str, list[str]] = {name: [] for name in (*DETAILS, *INTERNAL, *POINT_SLOTS, *POINT_COLUMNS)}
    return {
        "gauge": [*register["number"][:12], "number", *register["number"][12:]],
        **others,
        **own,
        **readings,
        "remarks": ["notes", *register["notes"]],
        "unused": [*own["unused"], *register["description"], *register["serial"], "description", "serial"],
        columns.COMPUTED: _COMPUTED,
    }


# The built-in words, for programs that read them.
HEADINGS = spaced(names())
CHOICES = {
    "purpose": columns.aliases(spaced(vocabulary.listed("purpose"))),
    **dict.fromkeys(("verdict", "found_verdict"), columns.aliases(spaced(vocabulary.listed("verdict")))),
    "decision_rule": columns.aliases(dict.fromkeys(map(str, Rule), "")),
    **dict.fromkeys(("already_corrected", "awaits_approval"), columns.YES_OR_NO),
}


def limits_key(judged: HasLimits) -> str:
    return judged.fingerprint and KEY_PREFIX + judged.fingerprint

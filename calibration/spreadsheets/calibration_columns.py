"""The columns of a history, with the other names and words that people use. Spaces part the names."""

from calibration.entry.fields import DETAILS, POINT_SLOTS, POINTS, POINTS_LEFT, SLOTS
from calibration.models import ImpactReview
from gauges.decision import Rule
from gauges.verdict import MOST_READINGS
from inventory import values
from inventory.models.limit_set import HasLimits
from inventory.spreadsheets import columns
from inventory.spreadsheets.gauge_columns import NUMBER_NAMES

NO_LIMITS, NO_PLAN, NO_REVIEW, OPEN_REVIEW = "no-limits", "no-plan", "not-opened", "open"
# Keeps a spreadsheet from reading a key as a number.
KEY_PREFIX = "k"
_OTHER_NAMES = {
    "go": "gut_{n} gutseite_{n} go_reading_{n}",
    "not_go": "no_go_{n} ausschuss_{n} ausschussseite_{n} not_go_reading_{n}",
}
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
HEADINGS = {
    "gauge": f"number {NUMBER_NAMES} prüfmittel",
    "date": "calibration_date cal_date calibrated calibrated_on datum kalibrierdatum prüfdatum",
    "purpose": "calibration_type zweck prüfart anlass",
    **{name: _OTHER_NAMES.get(slot, "").format(n=name.rpartition("_")[2]) for name, slot in READINGS.items()},
    **dict.fromkeys(DETAILS, ""),
    "uncertainty": "u expanded_uncertainty messunsicherheit unsicherheit",
    "coverage_factor": "k",
    "verdict": "result results status ergebnis prüfentscheid entscheid",
    "temperature": "temperatur",
    "outside_lab": "lab laboratory labor kalibrierlabor",
    "certificate_number": "certificate certificate_no cert_no zertifikat kalibrierschein",
    "remarks": "notes comments comment bemerkung bemerkungen",
    **dict.fromkeys((*AS_REMARKS, *CARRIED_OVER, "withdrawn", "judged_by_limits", "linked_masters"), ""),
    **dict.fromkeys(("limits_key", "judged_by_plan", *POINT_SLOTS, *POINT_COLUMNS), ""),
    columns.COMPUTED: "entered_by pitch_diameters point_labels rejected_row rejected_because",
}
_VERDICTS = columns.aliases(
    {
        "pass": "passed ok accept accepted in_tolerance io bestanden einsatzfähig",
        "conditional-pass": "bedingt_einsatzfähig",
        "conditional-fail": "",
        "fail": "failed nok reject rejected out_of_tolerance nio nicht_bestanden nicht_einsatzfähig",
    }
)
CHOICES = {
    "purpose": columns.aliases(
        {
            "new": "initial first incoming neu erstprüfung eingangsprüfung",
            "periodic": "regular routine normal periodisch wiederholungsprüfung überwachung",
        }
    ),
    "verdict": _VERDICTS,
    "found_verdict": _VERDICTS,
    "decision_rule": columns.aliases(dict.fromkeys(map(str, Rule), "")),
    **dict.fromkeys(("already_corrected", "awaits_approval"), columns.YES_OR_NO),
}


def limits_key(judged: HasLimits) -> str:
    return judged.fingerprint and KEY_PREFIX + judged.fingerprint

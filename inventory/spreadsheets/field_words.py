"""What the fields of an import are called on its page."""

import re

from django.utils.translation import gettext_lazy as _

from inventory.choices import Words
from inventory.spreadsheets.columns import COMPUTED

_LABELS: Words = {
    "number": _("Number"),
    "gauge": _("Gauge number"),
    "description": _("Description"),
    "designation": _("Size or range"),
    "nominal": _("Nominal size"),
    "nominal_inches": _("Nominal size, inches"),
    "class": _("Tolerance class"),
    "tolerance": _("Tolerance"),
    "upper_deviation": _("Upper deviation"),
    "lower_deviation": _("Lower deviation"),
    "go_size": _("GO size"),
    "not_go_size": _("NOT GO size"),
    "unit": _("Unit of the size"),
    "kind": _("Kind"),
    "status": _("Status"),
    "active": _("Active: yes or no"),
    "last_calibrated": _("Last calibrated"),
    "due": _("Due"),
    "interval": _("Interval, with its unit"),
    "interval_months": _("Interval, months"),
    "interval_days": _("Interval, days"),
    "interval_weeks": _("Interval, weeks"),
    "interval_years": _("Interval, years"),
    "interval_per_year": _("Calibrations a year"),
    "location": _("Location"),
    "serial": _("Serial"),
    "maker": _("Maker"),
    "owner": _("Owner"),
    "material": _("Material"),
    "plan": _("Test plan"),
    "parts": _("Part numbers"),
    "notes": _("Notes"),
    "date": _("Date"),
    "verdict": _("Verdict"),
    "found_verdict": _("Verdict as found"),
    "outside_lab": _("Outside lab"),
    "certificate_number": _("Certificate number"),
    "remarks": _("Remarks"),
    "purpose": _("Purpose"),
    "uncertainty": _("Uncertainty"),
    "temperature": _("Temperature"),
    "minus_tolerance": _("Minus tolerance"),
    "interval_unit": _("Unit of the interval"),
    "interval_days_out": _("Interval, days out"),
    "interval_uses": _("Interval, uses"),
    "interval_to_month_end": _("Due at the month's end"),
    "interval_from_first_issue": _("Runs from first issue (a sealed spare)"),
    "reference_only": _("For reference only"),
    "use": _("Use"),
    "sides": _("Ends"),
    "scheme": _("Limits according to"),
    "adjustable": _("Adjustable"),
    "not_go_kind": _("Kind of NOT GO"),
    "go_min": _("GO, smallest"),
    "go_max": _("GO, largest"),
    "wear_limit": _("Wear limit"),
    "not_go_min": _("NOT GO, smallest"),
    "not_go_max": _("NOT GO, largest"),
    "not_go_wear_limit": _("NOT GO's wear limit"),
    "form_tolerance": _("Form tolerance"),
    "form_tolerance_reason": _("Reason for the form tolerance"),
    "working_load": _("Working load, N"),
    # Of a calibration.
    "coverage_factor": _("Coverage factor k"),
    "decision_rule": _("Decision rule"),
    "guard_band_factor": _("Guard band factor r"),
    "form_uncertainty": _("U for form"),
    "points_uncertainty": _("U for the points"),
    "scale_temperature": _("Scale, °C"),
    "gauge_expansion": _("Gauge's expansion"),
    "scale_expansion": _("Scale's expansion"),
    "measuring_force": _("Measuring force, N"),
    "anvils": _("Anvils"),
    "ball_diameter": _("Ball diameter, mm"),
    "flat_diameter": _("Flat diameter, mm"),
    "anvil_material": _("Anvils' material"),
    "already_corrected": _("Readings already corrected"),
    "masters": _("Masters"),
    "deviations_from": _("Deviations from master"),
    "go_master_size": _("Master's size for GO"),
    "not_go_master_size": _("Master's size for NOT GO"),
    "gap_method": _("Method for a snap gauge"),
    "thread_method": _("Method for a thread gauge"),
    "wire_diameter": _("Wire diameter"),
    "wire_correction": _("Wire correction"),
    "procedure": _("Procedure"),
    "customer": _("Customer"),
    "points": _("All points"),
    "points_left": _("All points, as left"),
    # Only an export has these.
    COMPUTED: _("(worked out again)"),
    "lacks_limits": _("Limits are missing"),
    "plan_points": _("Points of the test plan"),
    "go_renewed": _("GO renewed on"),
    "go_renewed_place_in_day": _("GO renewed: order within the day"),
    "awaits_calibration_as": _("Why it awaits calibration"),
    "quarantined_on": _("Quarantined on"),
    "quarantined_place_in_day": _("Quarantined: order within the day"),
    "timeline": _("Timeline"),
    "masters_used": _("Masters, as a remark"),
    "raw_readings": _("Readings before correction"),
    "issued_certificate": _("Certificate issued"),
    "awaits_approval": _("Awaiting approval"),
    "place_in_day": _("Order within the day"),
    "impact_review": _("Impact review"),
    "withdrawn": _("Record withdrawn"),
    "judged_by_limits": _("Limits that it was judged by"),
    "judged_by_plan": _("Test plan that it was judged by"),
    "linked_masters": _("Masters in the register"),
    "limits_key": _("Key of the limits"),
}
# In these tables, N stands for the number in a field's name.
_NUMBERED: Words = {
    "point_N": _("Point {n}"),
    "point_left_N": _("Point {n}, as left"),
    "timeline_N": _("Timeline, part {n}"),
}
_ENDS: Words = {
    "go": _("GO"),
    "not_go": _("NOT GO"),
    "go_left": _("GO as left"),
    "not_go_left": _("NOT GO as left"),
}
_OF_AN_END: Words = {
    "N": _("Reading {n}"),
    "roundness": _("Roundness"),
    "disk_N": _("Disk {n}"),
    "load_N": _("Load {n}"),
    "passes_low": _("Passes the lower"),
    "passes_high": _("Passes the upper"),
    "low_plug_enters": _("The smaller plug enters"),
    "high_plug_enters": _("The larger plug enters"),
    "setting_fit": _("Fit on its setting plug"),
}


def label_of(name: str) -> str:
    if name in _LABELS:
        return str(_LABELS[name])
    shape, n = re.sub(r"\d+$", "N", name), name.rpartition("_")[2]
    if shape in _NUMBERED:
        return str(_NUMBERED[shape]).format(n=n)
    for end, words in _ENDS.items():
        if shape.startswith(end) and (part := _OF_AN_END.get(shape.removeprefix(f"{end}_"))):
            return f"{words}: {str(part).format(n=n)}"
    return name

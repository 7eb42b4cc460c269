"""What the fields of an import are called on its page."""

from django.utils.translation import gettext_lazy as _

from inventory.choices import Words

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
}


def label_of(name: str) -> str:
    """The rarer fields go by their names in the manual."""
    return str(_LABELS.get(name) or name)

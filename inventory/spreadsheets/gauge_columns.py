"""The columns of a register, with the other names and words that people use. Spaces part the names."""

from gauges.kinds import Kind
from inventory.register.gauge_values import CARRIED_OVER, READERS
from inventory.spreadsheets import columns, timeline_cell

MAIN = (
    "number",
    "designation",
    "kind",
    "sides",
    "scheme",
    "material",
    "location",
    "use",
    "interval_months",
    "last_calibrated",
)
NUMBER_NAMES = (
    "gauge_id gauge_number gauge_no control_number control_no prüfmittel-nr prüfmittelnummer pm-nr lehren-nr "
    "ident-nr identnummer inventarnummer inventar-nr asset_no asset_number asset_id id_no nummer id nr no"
)
HEADINGS = dict.fromkeys([*READERS, *CARRIED_OVER, *timeline_cell.HEADINGS], "") | {
    "number": f"{NUMBER_NAMES} gauge prüfmittel",
    "designation": (
        "range_or_size size gauge_size operating_range größe abmessung maß prüfmaß messbereich range"
    ),
    "nominal": "nominal_size nennmaß nenndurchmesser diameter durchmesser",
    "nominal_inches": "nominal_size_in nominal_in size_in diameter_in",
    "class": "tolerance_class fit passung toleranzklasse toleranzfeld",
    "tolerance": "toleranz tolerance_in",
    "upper_deviation": "upper_tolerance plus_tolerance plus_tol oberes_abmaß",
    "lower_deviation": "lower_tolerance unteres_abmaß",
    "minus_tolerance": "minus_tol",
    "unit": "unit_of_meas unit_of_measure units maßeinheit einheit",
    "description": "gauge_description bezeichnung benennung beschreibung name",
    "kind": "gm_type gauge_type type art typ prüfmittelart lehrenart",
    "sides": "side seiten seite",
    "material": "werkstoff",
    "maker": "manufacturer make hersteller",
    "serial": "serial_number serial_no gauge_sn sn seriennummer serien-nr",
    "owner": "gm_owner eigentümer besitzer verantwortlich",
    "location": (
        "current_location storage_location standort einsatzort lagerort ort department area abteilung"
    ),
    "use": "usage verwendung",
    "plan": "test_plan prüfplan",
    "reference_only": "ref_only for_reference_only",
    "status": "gauge_status zustand",
    "notes": "note comments comment remarks bemerkung bemerkungen notizen kommentar",
    "interval_months": (
        "months prüffrist_monate prüfintervall_monate intervall_monate kalibrierintervall_monate "
        "calibration_interval_months frequency_months"
    ),
    "interval_days": (
        "days prüffrist_tage prüfintervall_tage intervall_tage kalibrierintervall_tage "
        "calibration_interval_days frequency_days"
    ),
    "interval_weeks": (
        "weeks prüffrist_wochen prüfintervall_wochen intervall_wochen kalibrierintervall_wochen"
    ),
    "interval_years": (
        "years prüffrist_jahre prüfintervall_jahre intervall_jahre kalibrierintervall_jahre "
        "calibration_interval_years"
    ),
    "interval": (
        "calibration_frequency calibration_interval cal_interval frequency prüffrist prüfintervall "
        "kalibrierintervall intervall"
    ),
    "interval_unit": "calibration_frequency_uom frequency_uom interval_uom interval_units intervalleinheit",
    "last_calibrated": (
        "last_calibration_date last_calibration last_cal_date last_cal calibration_date "
        "letzte_kalibrierung letzte_prüfung kalibrierdatum kalibriert_am"
    ),
    "due": (
        "next_due_date due_date next_due next_cal_due calibration_due_date next_calibration "
        "nächste_kalibrierung nächste_prüfung fällig fällig_am"
    ),
    columns.COMPUTED: (
        "wear_used wear_stage wear_out_early wear_out_expected wear_out_late rejected_row rejected_because"
    ),
}
CHOICES = {
    "sides": columns.aliases(
        {
            "both": "go_and_not_go go_not_go go_no_go beide gut_ausschuss",
            "go": "go_only gut",
            "not-go": "no_go not_go_only ausschuss",
            "wear": "wear_disk",
        }
    ),
    "not_go_kind": columns.aliases(dict.fromkeys(map(str, Kind), "")),
    "material": columns.aliases(
        {
            "steel": "stahl tool_steel lehrenstahl",
            "chrome": "chrom chrome_plated chrome_plated_steel hartchrom verchromt",
            "tungsten-carbide": "carbide hartmetall hm",
            "chromium-carbide": "chromkarbid",
            "ceramic": "keramik",
        }
    ),
    "use": columns.aliases(
        {
            "workshop": "production werkstatt fertigung",
            "inspection": "prüfung kontrolle endprüfung",
            "purchaser": "customer abnahme kunde",
        }
    ),
    "status": columns.aliases(
        {
            "in-service": "active in_use ok aktiv freigegeben im_einsatz",
            "quarantined": "quarantine hold out_for_repair gesperrt",
            "lost": "missing verloren vermisst",
            "retired": "inactive scrapped obsolete ausgemustert verschrottet inaktiv",
        }
    ),
    **dict.fromkeys(
        ("adjustable", "interval_to_month_end", "interval_from_first_issue", "reference_only"),
        columns.YES_OR_NO,
    ),
}

"""Importing gauges. A number that is already in the register updates that gauge."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from gauges.kinds import Kind
from gauges.lengths import parse_number, plain
from gauges.limits import CUSTOM_FIGURES
from gauges.refusal import Refusal
from inventory import lookup
from inventory.access import Actor
from inventory.choices import Status
from inventory.due_dates import extension
from inventory.limit_rows import member_rows
from inventory.models import Gauge
from inventory.models.gauge import key_of
from inventory.register import CARRIED_OVER, READERS, Prepared, Registrar
from inventory.spreadsheets import columns, gauge_words
from inventory.spreadsheets.importing import Importer, Row

NUMBER_NAMES = (
    "gauge_id gauge_number gauge_no control_number control_no prüfmittel-nr prüfmittelnummer pm-nr lehren-nr "
    "ident-nr identnummer inventarnummer inventar-nr asset_no asset_number asset_id id_no nummer id nr no"
)
_HEADINGS = dict.fromkeys([*READERS, *CARRIED_OVER], "") | {
    "number": f"{NUMBER_NAMES} gauge prüfmittel",
    "designation": (
        "range_or_size size gauge_size operating_range größe abmessung maß prüfmaß messbereich range"
    ),
    "nominal": "nominal_size nennmaß nenndurchmesser diameter durchmesser",
    "tolerance": "tolerance_class fit class passung toleranz toleranzklasse toleranzfeld",
    "upper_deviation": "upper_tolerance plus_tolerance oberes_abmaß",
    "lower_deviation": "lower_tolerance minus_tolerance unteres_abmaß",
    "unit": "unit_of_meas unit_of_measure units maßeinheit",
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
_CHOICES = {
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
    **dict.fromkeys(("adjustable", "interval_to_month_end", "interval_from_first_issue"), columns.YES_OR_NO),
}
_PERIODS = columns.aliases(
    {
        "days": "day d tage tag t",
        "weeks": "week w wk wochen woche",
        "months": "month m mo mos mon monate monat",
        "years": "year y yr yrs a jahre jahr j",
        "uses": "use usage cycles",
        "eom": "end_of_month",
    }
)
_NAMED_INTERVALS = columns.aliases(
    {
        "12": "annual annually yearly jährlich",
        "6": "semiannual halbjährlich",
        "3": "quarterly vierteljährlich",
        "1": "monthly monatlich",
    }
)
# Field and factor.
_INTERVAL_FIELDS = {
    "days": ("interval_days", 1),
    "weeks": ("interval_days", 7),
    "months": ("interval_months", 1),
    "eom": ("interval_months", 1),
    "years": ("interval_months", 12),
    "uses": ("interval_uses", 1),
}


class GaugeImporter(Importer):
    known = columns.aliases(_HEADINGS)
    key = "number"
    date_fields = ("last_calibrated", "due", "go_renewed")
    template = (
        (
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
        ),
        (
            "EXAMPLE-1",
            "25 H7",
            "plug",
            "both",
            "iso-r1938",
            "steel",
            "Turning",
            "workshop",
            "12",
            "2026-03-14",
        ),
        ("EXAMPLE-2", "46 0/-0.06", "gap", "", "", "", "", "", "6", ""),
    )

    def __init__(self, actor: Actor, source: str) -> None:
        super().__init__(actor, source)
        self.registrar = Registrar(actor)

    def check_mapping(self, mapping: Sequence[str]) -> None:
        """A number alone is enough: a file may update only the location, say."""

    def take(self, rows: Sequence[Row], *, write: bool) -> None:
        existing = lookup.locked_by_number((row.values["number"] for row in rows), lock=write)
        lookup.with_relations(existing.values())
        first_seen: dict[str, int] = {}
        good = []
        for row in rows:
            key = key_of(row.values["number"])
            try:
                if key and first_seen.setdefault(key, row.line) != row.line:
                    raise Refusal(_("This number is already in row {n}.").format(n=first_seen[key]), "number")
                entered = _entered(row, existing.get(key))
                prepared = self.registrar.prepare(existing.get(key), entered, from_file=True)
            except Refusal as refusal:
                row.reject(refusal)
                continue
            gauge = prepared.gauge
            row.outcome = "added" if prepared.is_new else "updated" if prepared.changes else "unchanged"
            row.describe = partial(_describe, prepared)
            if "due" in prepared.changes and extension(gauge) and gauge.last_calibrated:
                row.notes.append(
                    _(
                        "The file's due date is kept until the next calibration, though the interval "
                        "gives another."
                    )
                )
            if prepared.is_new and gauge.kind == Kind.OTHER != row.values.get("kind"):
                row.notes.append(
                    _("No plain limit gauge: it comes in as kind other, with due dates but no limits.")
                )
            good.append(prepared)
        if write:
            self.registrar.store(good, _("Imported from {file}").format(file=self.source))


def _entered(row: Row, existing: Gauge | None) -> dict[str, Any]:
    entered = dict(row.values)
    columns.translate(entered, _CHOICES)
    _read_interval(entered)
    size, description = _size(entered), entered.get("description", "")
    kind = entered.pop("kind", "")
    if existing and not size:
        # A row that gives no size leaves the size alone, but for one that was read from the description.
        size = (
            existing.designation
            if description in ("", existing.description) or not re.search(r"\d", description)
            else ""
        )
        kind = kind or existing.kind
    meant = gauge_words.meaning(kind, size, description)
    entered["designation"] = meant.designation
    if meant.kind:
        entered["kind"] = meant.kind
    entered["sides"] = entered.get("sides") or meant.sides
    entered["scheme"] = entered.get("scheme", "").lower()
    for name in ("sides", "scheme"):
        if not entered[name]:
            del entered[name]
    if entered.get("scheme", existing and existing.scheme) != "custom":
        for name in CUSTOM_FIGURES:
            entered.pop(name, None)
    if existing and entered.get("status") == Status.IN_SERVICE and existing.status == Status.QUARANTINED:
        del entered["status"]
        row.notes.append(_("It stays quarantined: a file releases no gauge."))
    if row.leftovers:
        notes = entered.get("notes", existing.notes if existing else "")
        entered["notes"] = "\n".join([notes, *(line for line in row.leftovers if line not in notes)])
    return entered


def _size(entered: dict[str, Any]) -> str:
    """From one column, or from several."""
    size, nominal, tolerance, upper, lower, unit = (
        entered.pop(name, "")
        for name in ("designation", "nominal", "tolerance", "upper_deviation", "lower_deviation", "unit")
    )
    if size and nominal and re.search(r"[A-Za-z±+]", size):
        nominal = tolerance = upper = lower = ""
    size = nominal or size
    if not tolerance and (upper or lower):
        # A numeric cell loses its plus sign, so in columns of their own, deviations need none.
        tolerance = "/".join(d if d[0] in "+-−" else f"+{d}" for d in (upper or "0", lower or "0"))
    if re.fullmatch(r"X{1,3}|Y|ZZ?", tolerance):
        tolerance = f"Class {tolerance}"
    if (
        size
        and columns.words(unit) in ("in", "inch", "inches", "zoll")
        and '"' not in size
        and not entered.get("scheme")
    ):
        size += '"'
    return f"{size} {tolerance}".strip() if size else ""


def _read_interval(entered: dict[str, Any]) -> None:
    years, text, unit = (entered.pop(name, "") for name in ("interval_years", "interval", "interval_unit"))
    if years:
        text, unit = years, "years"
    if not text and entered.get("interval_months", "")[-1:].isalpha():
        text = entered.pop("interval_months")
    if not text:
        return
    if named := _NAMED_INTERVALS.get(columns.squeezed(text)) if not text.isdigit() else None:
        text, unit = named, "months"
    found = re.fullmatch(r"([\d.,]+(?:[eE][+-]\d+)?)\s*(\D*)", text)
    unit = (found and found[2]) or unit
    period = _PERIODS.get(columns.squeezed(unit)) if unit else "months"
    try:
        if not found or not period:
            raise Refusal(
                _("Write the interval as a number of days, weeks, months or years, such as 12 months.")
            )
        count = parse_number(found[1])
        if not unit and count > 60:
            raise Refusal(
                _(
                    "This could be days or months. Add the unit, or head the column interval_days or "
                    "interval_months."
                )
            )
    except Refusal as refusal:
        raise refusal.about("interval_months") from None
    name, factor = _INTERVAL_FIELDS[period]
    entered |= {"interval_months": "", "interval_days": "", name: plain(count * factor)}
    if period == "eom":
        entered["interval_to_month_end"] = True


def _describe(prepared: Prepared) -> list[str]:
    gauge = prepared.gauge
    if not prepared.is_new:
        return [
            f"{name}: {before or '–'} → {after or '–'}" for name, (before, after) in prepared.changes.items()
        ]
    said = [f"{gauge.kind_words} {gauge.title}"]
    for row in member_rows(gauge.limits) if gauge.limits else ():
        if row.member:
            worn = _(", worn out at {size}").format(size=row.wear_limit) if row.wear_limit else ""
            said.append(f"{row.name} {row.min} … {row.max}{worn}")
    return [*said, _("due {date}").format(date=gauge.due)] if gauge.due else said

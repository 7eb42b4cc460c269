"""The certificate as PDF/A-3, with its XML inside."""

from dataclasses import asdict
from datetime import date, datetime

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from calibration.certificates.content import Content
from calibration.entry.fields import PLACES, SLOTS
from calibration.models import Calibration, MasterUse
from calibration.records import report
from calibration.records.point_report import point_table
from gauges.kinds import Kind
from gauges.lengths import Unit
from inventory.choices import SCHEMES, VERDICTS
from inventory.languages import notation
from inventory.models.gauge_file import stored_at
from inventory.printing import pdf
from inventory.printing.limit_rows import further_rows, member_rows


def _filled(*pairs: tuple[str, object]) -> list[tuple[str, str]]:
    return [
        (name, notation.day(value) if isinstance(value, date) else str(value))
        for name, value in pairs
        if value
    ]


def _moment(at: datetime) -> str:
    local = timezone.localtime(at)
    return f"{notation.day(local.date())} {local:%H:%M %Z}"


def _master_words(use: MasterUse) -> str:
    certificate = (
        _("certificate {number}").format(number=use.certificate_number) if use.certificate_number else ""
    )
    due = _("due {date}").format(date=use.due) if use.due else ""
    return ", ".join(filter(None, (f"{use.number} ({use.title})", certificate, due)))


def _logo(content: Content) -> list[int] | None:
    path = stored_at(content.lab.logo)
    return pdf.picture(path) if path.is_file() else None


def _positions(record: Calibration, slot: report.SlotReport) -> list[str]:
    """As the entry form names them."""
    assert record.limits
    kind = record.limits.members[SLOTS[slot.slot]].kind
    places = () if kind is Kind.GAP or kind.threaded or record.outside_lab else PLACES
    numbered = [_("Position {n}").format(n=n + 1) for n in range(len(slot.readings))]
    return [" · ".join([name, *places[n : n + 1]]) for n, name in enumerate(numbered)]


def certificate_pdf(content: Content, xml: bytes) -> bytes:
    record, gauge, limits = content.record, content.record.gauge, content.record.limits
    found = VERDICTS[record.found_verdict] if record.found_verdict != record.verdict else ""
    rows = [*member_rows(limits), *further_rows(limits, with_disks=False)] if limits else []
    points, unit = point_table(record), _("inches") if record.unit is Unit.INCH else record.unit
    data = {
        "words": {
            "title": _("Calibration certificate"),
            "draft": _("DRAFT"),
            "not_issued": _("Draft: not issued"),
            "page": _("Page"),
            "of": _("of"),
            "limits": (
                _("{limits} in {unit}, drawn with the readings as left")
                if record.go_left or record.not_go_left
                else _("{limits} in {unit}")
            ).format(
                unit=unit,
                limits=_("Pitch diameter limits") if limits and limits.kind.threaded else _("Limits"),
            ),
            "columns": [
                "",
                _("Smallest"),
                _("Largest"),
                _("Wear limit"),
                _("Form tolerance") if any(row.form for row in rows) else "",
            ],
            "results": _("Results in {unit}").format(unit=unit),
            "raw": _("as read"),
            "points": _("Results by the test plan"),
            "point_columns": [_("Point"), pgettext("of a test point", "Limits")],
            "error": _("Error"),
            "verdict": _("Verdict"),
            "unsigned": _("Not signed"),
            "small_print": _(
                "The results relate only to the item named, on the date of calibration. "
                "Reproduce this certificate only in full. "
                "As issued, its file holds the same data as XML."
            ),
            "attachment": _("Digital Calibration Certificate"),
        },
        "number": content.number,
        "lab": content.lab_name,
        "logo": _logo(content),
        "address": content.lab.lab_address,
        "item": _filled(
            (_("Item"), content.item),
            (_("Number"), gauge.number),
            (_("Maker"), gauge.maker),
            (_("Serial"), gauge.serial),
            (_("Material"), limits and gauge.get_material_display()),
        ),
        "order": _filled(
            (_("Customer"), content.customer),
            (_("Calibrated on"), record.date),
            (
                _("Entered by"),
                all(s.meaning != "performed" for s in content.signatures)
                and (record.author.name if record.author else ""),
            ),
            (_("Purpose"), record.get_purpose_display()),
            (_("Issued on"), content.number and timezone.localdate(content.at)),
            (_("Next due"), content.due),
        ),
        "facts": _filled(
            (_("Replaces"), content.replaces and f"{content.replaces.number}: {content.reason}"),
            (_("Limits according to"), limits and SCHEMES[limits.scheme]),
            (_("Procedure"), record.inputs.get("procedure")),
            (_("Method"), report.method_words(record, with_procedure=False)),
            (_("Conditions"), report.condition_words(record) or _("Not recorded.")),
            (_("Masters"), "\n".join(map(_master_words, content.masters)) or _("Not recorded.")),
            (_("In doubt"), " ".join(content.doubts)),
            (_("Uncertainty"), report.uncertainty_words(record) or _("Not stated.")),
            (_("Decision rule"), report.rule_words(record)),
            (_("Verdict"), report.disagreement(record)),
            (_("Readings"), report.missing_words(record)),
            (_("Remarks"), record.inputs.get("remarks")),
        ),
        "limits": [asdict(row) for row in rows],
        "drawings": report.drawings(record, as_left=True),
        "slots": [
            asdict(slot) | {"verdict_words": VERDICTS[slot.verdict], "positions": _positions(record, slot)}
            for slot in report.slot_reports(record)
        ],
        "points": points and asdict(points),
        "verdict": record.verdict,
        "verdict_words": VERDICTS[record.verdict],
        "as_found": _("As found: {verdict}").format(verdict=found) if found else "",
        "signatures": [
            (
                signature.get_meaning_display(),
                signature.name,
                _moment(signature.at),
            )
            for signature in content.signatures
        ],
        "xml": xml.decode(),
    }
    return pdf.render("certificate", data, at=content.at)

"""The certificate as a PTB Digital Calibration Certificate, schema 3.3.0, with D-SI units."""

from collections.abc import Sequence
from decimal import Decimal
from importlib.metadata import version
from statistics import NormalDist
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from calibration.certificates.characteristics import Characteristic, characteristics
from calibration.certificates.content import Content
from calibration.certificates.si_units import MILLIMETRE, in_si
from calibration.models import Calibration
from calibration.records import report
from gauges.decision import Rule
from gauges.lengths import plain
from inventory.choices import VERDICTS

# ISO 3166 leaves this code to users. It stands in a draft until the lab's country is set.
NO_COUNTRY = "ZZ"
_CONFORMITY = {
    "pass": "pass",
    "conditional-pass": "conditionalPass",
    "conditional-fail": "conditionalFail",
    "fail": "fail",
}


def _add(parent: Element, path: str, text: object = None, **attributes: str) -> Element:
    """Nested elements. The last takes the text and attributes; a name with no prefix is the DCC's."""
    for name in path.split("/"):
        parent = SubElement(parent, name if ":" in name else f"dcc:{name}")
    parent.text = None if text is None else str(text)
    parent.attrib |= attributes
    return parent


def _named(parent: Element, path: str, name: object, **attributes: str) -> Element:
    element = _add(parent, path, **attributes)
    _add(element, "name/content", name)
    return element


def _real(parent: Element, name: str, value: Decimal, ref_type: str = "", unit: str = MILLIMETRE) -> Element:
    quantity = _named(parent, "quantity", name, **({"refType": ref_type} if ref_type else {}))
    real = _add(quantity, "si:real")
    _add(real, "si:value", plain(value))
    _add(real, "si:unit", unit)
    return quantity


def _identification(parent: Element, issuer: str, value: str, name: str) -> None:
    element = _add(parent, "identification")
    _add(element, "issuer", issuer)
    _add(element, "value", value)
    _add(element, "name/content", name)


def _language() -> str:
    return (get_language() or "en")[:2]


def _software(parent: Element, path: str) -> None:
    """PTB's Schematron wants a letter before the number."""
    _add(_named(parent, f"{path}/software", "Gaugebook"), "release", f"v{version('gaugebook')}")


def _core(parent: Element, content: Content) -> None:
    core, language = _add(parent, "coreData"), _language()
    _add(core, "countryCodeISO3166_1", content.lab.lab_country or NO_COUNTRY)
    _add(core, "usedLangCodeISO639_1", language)
    _add(core, "mandatoryLangCodeISO639_1", language)
    _add(core, "uniqueIdentifier", content.number or f"DRAFT-{content.record.pk}")
    _add(core, "beginPerformanceDate", content.record.date)
    _add(core, "endPerformanceDate", content.record.date)
    _add(core, "performanceLocation", "laboratory")
    if content.number:
        _add(core, "issueDate", timezone.localdate(content.at))
    if content.replaces:
        change = _add(core, "reportAmendedSubstituted")
        _add(change, "typeOfChange", "substituted")
        _add(change, "replacedUniqueIdentifier", content.replaces.number)


def _administrative(root: Element, content: Content, measured: Sequence[Characteristic]) -> None:
    record, gauge, data = content.record, content.record.gauge, _add(root, "administrativeData")
    _software(data, "dccSoftware")
    _core(data, content)
    item = _named(data, "items/item", content.item)
    if gauge.maker:
        _named(item, "manufacturer", gauge.maker)
    identifications = _add(item, "identifications")
    _identification(identifications, "owner", gauge.number, _("Number"))
    if gauge.serial:
        _identification(identifications, "manufacturer", gauge.serial, _("Serial"))
    place = _add(_named(data, "calibrationLaboratory/contact", content.lab_name), "location")
    _add(place, "countryCode", content.lab.lab_country or NO_COUNTRY)
    if content.lab.lab_address:
        _add(place, "further/content", content.lab.lab_address)
    persons = _add(data, "respPersons")
    signers = [(s.name, f"{s.get_meaning_display()}, {s.at:%Y-%m-%dT%H:%M:%SZ}") for s in content.signatures]
    for name, role in signers or [(record.entered_by, _("Entered; not signed"))]:
        person = _add(persons, "respPerson")
        _named(person, "person", name)
        _add(person, "role", role)
    _add(_named(data, "customer", content.customer), "location/further/content", content.customer)

    statements = _add(data, "statements")
    verdict = _add(statements, "statement", refType="basic_conformity")
    _add(verdict, "declaration/content", VERDICTS[record.verdict])
    _add(verdict, "conformity", _CONFORMITY[record.verdict])
    if rule := report.rule_words(record):
        _add(_add(statements, "statement", refType="basic_decisionRule"), "declaration/content", rule)
    if content.due:
        _add(_add(statements, "statement", refType="basic_recalibration"), "date", content.due)
    draft = "" if content.number else _("Draft: not issued")
    doubts = " ".join([_("These results are in doubt."), *content.doubts]) if content.doubts else ""
    for text in (draft, doubts, record.inputs.get("remarks")):
        if text:
            _add(statements, "statement/declaration/content", text)
    for unit in dict.fromkeys(found.unit for found in measured):
        if (name := in_si(unit)[0]).startswith("|"):
            statement = _add(statements, "statement")
            _add(statement, "nonSIDefinition", _("{unit}, as the test plan names it").format(unit=unit))
            _add(statement, "nonSIUnit", name)


def _measured(parent: Element, found: Characteristic, k: str) -> Element:
    quantity, (unit, factor) = (
        _named(parent, "quantity", found.quantity, refType="basic_measuredValue"),
        in_si(found.unit),
    )
    if not found.readings:
        _add(quantity, "noQuantity/content", found.words)
        return quantity
    values = _add(quantity, "si:realListXMLList")
    _add(values, "si:valueXMLList", " ".join(plain(reading * factor) for reading in found.readings))
    _add(values, "si:unitXMLList", unit)
    if found.uncertainty:
        expanded = _add(values, "si:measurementUncertaintyUnivariateXMLList/si:expandedMUXMLList")
        _add(expanded, "si:valueExpandedMUXMLList", plain(found.uncertainty * factor))
        _add(expanded, "si:coverageFactorXMLList", k)
        _add(
            expanded,
            "si:coverageProbabilityXMLList",
            f"{min(0.9999, 2 * NormalDist().cdf(float(k)) - 1):.4f}",
        )
        _add(expanded, "si:distributionXMLList", "normal")
    return quantity


def _stage(quantity: Element, found: Characteristic) -> None:
    words = _("as left") if found.is_as_left else _("as found")
    condition = _named(quantity, "influenceConditions/influenceCondition", _("State of the item"))
    _add(condition, "status", "afterAdjustment" if found.is_as_left else "beforeAdjustment")
    _add(condition, "data/text/content", words)


def _limits(found: Characteristic, record: Calibration) -> list[tuple[str, Decimal, str]]:
    """With their names and reference types. Under a guard band w, a pass must lie w inside the tolerance."""
    w = Decimal(0)
    if record.decision_rule in (Rule.GUARD_BAND, Rule.NON_BINARY) and found.readings:
        w = Decimal(record.inputs.get("guard_band_factor", 1)) * (found.uncertainty or 0)
    limits = []
    for side, limit, inwards, name, guarded in (
        ("Lower", found.lower, w, _("Lower limit"), _("Lower acceptance limit")),
        ("Upper", found.upper, -w, _("Upper limit"), _("Upper acceptance limit")),
    ):
        if limit is not None:
            limits.append((name, limit, f"basic_toleranceLimit{side}"))
            limits += [(guarded, limit + inwards, f"basic_acceptanceLimit{side}")] if w else []
    return limits


def _result(results: Element, found: Characteristic, record: Calibration) -> None:
    data, (unit, factor) = _add(_named(results, "result", found.title), "data"), in_si(found.unit)
    if found.nominal is not None:
        _real(data, found.nominal_name, found.nominal * factor, "basic_nominalValue", unit)
    measured = _measured(data, found, report.coverage_factor(record))
    if found.is_as_left is not None:
        _stage(measured, found)
    if found.verdict:
        conformity = _add(measured, "measurementMetaData/metaData", refType="basic_conformity")
        if found.remarks:
            _add(conformity, "declaration/content", " ".join(found.remarks))
        _add(conformity, "conformity", _CONFORMITY[found.verdict])
        if limits := _limits(found, record):
            bounds = _add(conformity, "data")
            for name, limit, ref_type in limits:
                _real(bounds, name, limit * factor, ref_type, unit)
    for name, value in found.further:
        _real(data, name, value * factor, unit=unit)


def _results(results: Element, record: Calibration, measured: Sequence[Characteristic]) -> None:
    for found in measured:
        _result(results, found, record)
    if missing := report.missing_words(record):
        data = _add(_named(results, "result", _("Verdict")), "data")
        _add(data, "text/content", VERDICTS[record.verdict])
        _add(data, "text/content", missing)


def certificate_xml(content: Content) -> bytes:
    record = content.record
    namespaces = {"xmlns:dcc": "https://ptb.de/dcc", "xmlns:si": "https://ptb.de/si"}
    root = Element("dcc:digitalCalibrationCertificate", namespaces, schemaVersion="3.3.0")
    measured = characteristics(record)
    _administrative(root, content, measured)
    measurement = _named(root, "measurementResults/measurementResult", content.item)
    _named(measurement, "usedMethods/usedMethod", report.method_words(record) or _("Not recorded."))
    _software(measurement, "usedSoftware")
    if content.masters:
        equipment = _add(measurement, "measuringEquipments")
        for use in content.masters:
            identifications = _add(_named(equipment, "measuringEquipment", use.title), "identifications")
            for name, value in (
                (_("Number"), use.number),
                (_("Certificate"), use.certificate_number),
                (_("Due"), use.due),
            ):
                if value:
                    _identification(identifications, "calibrationLaboratory", str(value), name)
    data = _add(_named(measurement, "influenceConditions/influenceCondition", _("Conditions")), "data")
    _add(data, "text/content", report.condition_words(record) or _("Not recorded."))
    if temperature := record.inputs.get("temperature"):
        name = _("Temperature of the gauge")
        _real(data, name, Decimal(temperature), "basic_temperature", in_si("°C")[0])
    _results(_add(measurement, "results"), record, measured)
    for words in root.iter("dcc:content"):
        words.set("lang", _language())
    indent(root)
    document: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return document

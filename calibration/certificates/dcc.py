"""The certificate as a PTB Digital Calibration Certificate, schema 3.3.0, with D-SI units."""

from decimal import Decimal
from importlib.metadata import version
from statistics import NormalDist
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.certificates.characteristics import Characteristic, characteristics
from calibration.certificates.content import Content
from calibration.certificates.si_units import MILLIMETRE, in_si
from calibration.models import Calibration
from calibration.records import report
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


def _core(parent: Element, content: Content) -> None:
    core, language = _add(parent, "coreData"), settings.LANGUAGE_CODE[:2]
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


def _administrative(root: Element, content: Content) -> None:
    record, gauge, data = content.record, content.record.gauge, _add(root, "administrativeData")
    _add(_named(data, "dccSoftware/software", "Gaugebook"), "release", version("gaugebook"))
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


def _result(results: Element, found: Characteristic, k: str) -> None:
    data, (unit, factor) = _add(_named(results, "result", found.title), "data"), in_si(found.unit)
    if found.nominal is not None:
        _real(data, found.nominal_name, found.nominal * factor, "basic_nominalValue", unit)
    measured = _measured(data, found, k)
    if found.verdict:
        conformity = _add(measured, "measurementMetaData/metaData", refType="basic_conformity")
        if found.remarks:
            _add(conformity, "declaration/content", " ".join(found.remarks))
        _add(conformity, "conformity", _CONFORMITY[found.verdict])
        limits = ((_("Lower limit"), found.lower, "Lower"), (_("Upper limit"), found.upper, "Upper"))
        if known := [(name, limit, side) for name, limit, side in limits if limit is not None]:
            bounds = _add(conformity, "data")
            for name, limit, side in known:
                _real(bounds, name, limit * factor, f"basic_toleranceLimit{side}", unit)
    for name, value in found.further:
        _real(data, name, value * factor, unit=unit)


def _results(results: Element, record: Calibration) -> None:
    for found in characteristics(record):
        _result(results, found, report.coverage_factor(record))
    if missing := report.missing_words(record):
        data = _add(_named(results, "result", _("Verdict")), "data")
        _add(data, "text/content", VERDICTS[record.verdict])
        _add(data, "text/content", missing)


def certificate_xml(content: Content) -> bytes:
    record = content.record
    namespaces = {"xmlns:dcc": "https://ptb.de/dcc", "xmlns:si": "https://ptb.de/si"}
    root = Element("dcc:digitalCalibrationCertificate", namespaces, schemaVersion="3.3.0")
    _administrative(root, content)
    measurement = _named(root, "measurementResults/measurementResult", content.item)
    if method := report.method_words(record):
        _named(measurement, "usedMethods/usedMethod", method)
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
    if conditions := report.condition_words(record):
        data = _add(_named(measurement, "influenceConditions/influenceCondition", _("Conditions")), "data")
        _add(data, "text/content", conditions)
        if "temperature" in record.inputs:
            _real(
                data,
                _("Temperature of the gauge"),
                Decimal(record.inputs["temperature"]),
                "basic_temperature",
                r"\degreecelsius",
            )
    _results(_add(measurement, "results"), record)
    indent(root)
    document: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return document

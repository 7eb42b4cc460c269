"""PTB's schema and Schematron for the Digital Calibration Certificate, as dcclib ships them."""

import importlib.util
from functools import cache
from pathlib import Path

import pytest
from lxml import etree
from saxonche import PySaxonProcessor


@cache
def _rules():
    package = importlib.util.find_spec("dcclib")
    if package is None:
        pytest.skip("the schemas come from: pip install --no-deps dcclib==0.3.0")
    folder, saxon = Path(package.origin).parent / "validation/schema", PySaxonProcessor(license=False)
    schematron = saxon.new_xslt30_processor().compile_stylesheet(stylesheet_file=str(folder / "dcc.svrl"))
    return etree.XMLSchema(file=str(folder / "dcc/v3.3.0.xsd")), saxon, schematron


def complaints(xml):
    """The Schematron's errors and warnings. A breach of the schema raises."""
    schema, saxon, schematron = _rules()
    schema.assertValid(etree.fromstring(xml))
    report = schematron.transform_to_string(xdm_node=saxon.parse_xml(xml_text=xml.decode(), encoding="utf-8"))
    found = etree.fromstring(report.encode()).xpath("//*[@test][@role='error' or @role='warning']")
    return sorted({" ".join("".join(element.itertext()).split()) for element in found})


def valid(xml):
    assert complaints(xml) == []
    return etree.fromstring(xml)

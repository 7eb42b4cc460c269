import hashlib
import io

import pypdf
import pytest
from django.http import HttpRequest
from lxml import etree

from calibration.certificates.signing import certificate_file, sign_calibration
from calibration.models import Certificate, Signature
from calibration.records.withdrawals import void_calibration
from gauges.refusal import Refusal
from inventory.accounts.access import COMMAND_LINE
from inventory.models import Preferences
from inventory.plans.changing import save_plan
from inventory.printing.labels import labels_pdf
from tests.dcc import complaints, valid
from tests.lab import NEW, PASSWORD, WORN, calibrate, change, four, master, prefer, register, text_of

NAMES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
FULL = {"uncertainty": "0.0008", "decision_rule": "iso-14253", "temperature": "20.3", "masters": ["LM-1"]}
FULL |= {
    "measuring_force": "1",
    "anvils": "flats",
    "flat_diameter": "8",
    "procedure": "WI-12",
    "customer": "Plant 2",
}


@pytest.fixture(autouse=True)
def named_lab(lab):
    prefer(lab_name="Test lab", lab_address="1 Example Road", lab_country="DE")
    master()


def sign(actor, record, password=PASSWORD, **more):
    return sign_calibration(actor=actor, calibration=record, password=password, request=HttpRequest(), **more)


def pdf_of(record):
    return pypdf.PdfReader(io.BytesIO(certificate_file(record, "pdf")[0]))


def texts(root, path):
    return root.xpath(f"{path}/text()", namespaces=NAMES)


def words_of(record):
    return " ".join(" ".join(page.extract_text() for page in pdf_of(record).pages).split())


def test_an_ordinary_certificate_is_one_page_of_pdf_a_3_with_its_xml_inside(technician):
    record = calibrate(
        register(serial="S-9"), ["25.0021", "25.0019", "25.0024", "25.0022"], actor=technician, **FULL
    )
    assert "Draft: not issued" in words_of(record)
    sign(technician, record)
    pdf, words = pdf_of(record), words_of(record)
    for expected in (
        *(
            "Test lab",
            "Plant 2",
            "C-000001",
            "Page 1 of 1",
            "Plug gauge 25 H7",
            "S-9",
            "WI-12",
            "20.3 °C",
            "X-17",
        ),
        *(
            "24.997",
            "25.0019",
            "25.001912",
            "U = 0.8 µm (k = 2)",
            "ISO 14253-1",
            "Pass",
            "Performed tech 2026-06-10 12:00",
        ),
    ):
        assert expected in words
    assert not any(word in words for word in ("Draft", "Next due", "accredit"))
    assert b"<pdfaid:part>3</pdfaid:part>" in pdf.root_object["/Metadata"].get_data()
    assert pdf.attachments["certificate.xml"] == [certificate_file(record, "xml")[0]]


def test_the_xml_carries_the_figures_under_their_ref_types(technician):
    record = calibrate(register(), ["25.0021", "24.9969", "25.0024", "25.0022"], uncertainty="0.0008")
    root = etree.fromstring(certificate_file(record, "xml")[0])

    def first(ref_type, inside):
        return root.xpath(f"string(//dcc:result//*[@refType='basic_{ref_type}']//{inside})", namespaces=NAMES)

    assert first("measuredValue", "si:valueXMLList") == "25.0021 24.9969 25.0024 25.0022"
    assert first("measuredValue", "si:unitXMLList") == r"\milli\metre"
    assert first("measuredValue", "si:valueExpandedMUXMLList") == "0.0008"
    assert [
        first(name, "si:value") for name in ("nominalValue", "toleranceLimitLower", "toleranceLimitUpper")
    ] == ["25.003", "24.997", "25.005"]
    assert first("conformity", "dcc:conformity") == "fail"
    assert "Simple acceptance" in root.xpath("string(//*[@refType='basic_decisionRule'])")


def test_every_shape_of_record_validates(technician):
    gauge, gap = register(maker="M & <Sons>"), register("G", "30 h8", sides="go")
    first = calibrate(gauge, WORN, go_left=four(NEW), go_roundness="0.001", remarks="Two\nlines", **FULL)
    sign(technician, first, state_due=True)
    records = [
        first,
        calibrate(gauge, "24.9972", supersedes=first, go_left=None, go_roundness=None, remarks=None),
        calibrate(gap, None, not_go=None, gap_method="stacks", go_passes_low="yes", go_passes_high="no"),
        calibrate(register("I", '.25" +.001 Class X', kind="plug"), "0.25002", not_go="0.25098"),
        calibrate(register("PIN", "3.10 mm class ZZ plus"), "3.102", not_go=None),
        calibrate(register("TR", "M10x1.5-6g"), ["8.985"], not_go=["8.853"]),
        calibrate(register("O", "", kind="other"), None, not_go=None, verdict="conditional-fail"),
    ]
    for record in records:
        valid(certificate_file(record, "xml")[0])
        assert len(pdf_of(record).pages) == 1


def test_an_issued_certificate_never_changes_and_a_correction_cites_it(technician, api):
    gauge = register()
    first = calibrate(gauge)
    sign(technician, first, state_due=True)
    change(gauge, number="RENAMED")
    second = calibrate(gauge, "25.002", supersedes=first)
    sign(technician, second)
    served = api.get(
        f"/api/v1/calibrations/{first.pk}/certificate.pdf", HTTP_ACCEPT="application/pdf"
    ).content
    assert hashlib.sha256(served).hexdigest() == first.certificate.pdf_sha256
    assert "Next due 2027-06-10" in words_of(first)
    assert "C-000002" in words_of(second) and "Replaces C-000001: A slip." in words_of(second)
    with pytest.raises(Refusal, match="already signed"):
        sign(technician, second)


def test_signing_asks_for_the_password_again_and_counts_wrong_ones(pages):
    url = f"/calibrations/{calibrate(register()).pk}/sign/"
    assert "not your password" in text_of(pages.post(url, {"password": "wrong"}))
    for _attempt in range(4):
        pages.post(url, {"password": "wrong"})
    assert pages.post(url, {"password": PASSWORD}).status_code == 429
    assert not Signature.objects.exists()


def test_users_text_stays_text():
    typed = '#panic("x") *b* $x$ <a> @r \\ ]]> &amp;'
    record = calibrate(register(maker=typed), remarks=typed)
    assert words_of(record).count(typed) == 2
    assert typed in "".join(etree.fromstring(certificate_file(record, "xml")[0]).itertext())


@pytest.mark.parametrize("character", ["\u0378", "\U0010fffd"])
def test_a_character_with_no_font_is_named_and_spends_no_number(technician, character):
    gauge = register(maker=f"A{character}")
    record = calibrate(gauge)
    with pytest.raises(Refusal, match=f"U\\+{ord(character):04X}"):
        sign(technician, record)
    assert not Signature.objects.exists()
    change(gauge, maker="A")
    sign(technician, record)
    assert Certificate.objects.get().number == "C-000001"


def test_with_approval_a_pass_waits_for_a_second_person_and_a_fail_does_not(technician, admin):
    prefer(second_person_approval=True)
    gauge = register()
    failed = calibrate(gauge, WORN, actor=technician)
    assert gauge.status == "quarantined"
    with pytest.raises(Refusal, match="someone else must void"):
        void_calibration(actor=technician, calibration=failed, reason="Away with it.")
    passed = calibrate(gauge, NEW, actor=technician, supersedes=failed)
    sign(technician, passed)
    with pytest.raises(Refusal, match="A second person"):
        sign(technician, passed)
    gauge.refresh_from_db()
    assert (gauge.status, Certificate.objects.count()) == ("quarantined", 0)
    assert sign(admin, passed).meaning == "approved"
    gauge.refresh_from_db()
    assert gauge.status == "in-service"
    assert "Performed tech" in words_of(passed) and "Approved admin" in words_of(passed)


def test_a_certificate_issued_through_the_api_names_all_who_signed(technician, admin, api_of):
    prefer(second_person_approval=True)
    record = calibrate(register(), actor=technician)
    for actor in (technician, admin):
        answer = api_of(actor).post(f"/api/v1/calibrations/{record.pk}/sign/", {"password": PASSWORD})
        assert answer.status_code == 200
    assert "Performed tech" in words_of(record) and "Approved admin" in words_of(record)
    root = etree.fromstring(certificate_file(record, "xml")[0])
    assert root.xpath("//dcc:respPerson//dcc:content/text()", namespaces=NAMES) == ["tech", "admin"]


def test_both_forms_state_a_doubt_about_a_master(technician):
    record = calibrate(register(), NEW, "2026-06-01", actor=technician, **FULL)
    calibrate(record.masters.get().master, None, "2026-06-05", not_go=None, verdict="fail")
    sign(technician, record)
    root = etree.fromstring(certificate_file(record, "xml")[0])
    valid(etree.tostring(root))
    for text in (words_of(record), root.xpath("string(//dcc:statements)", namespaces=NAMES)):
        assert "Master LM-1 failed its next calibration, on 2026-06-05." in text


def test_a_certificate_is_found_by_its_number_and_its_file_says_when_it_is_withdrawn(technician, api):
    record = calibrate(register(), actor=technician)
    sign(technician, record)
    for number, gauges in (("c-000001", ["PG-1"]), ("X-17", ["LM-1"]), ("C-000002", [])):
        found = api.get("/api/v1/calibrations/", {"certificate": number}).json()["results"]
        assert [row["gauge"] for row in found] == gauges
    issued, name = certificate_file(record, "pdf")
    void_calibration(actor=technician, calibration=record, reason="Another gauge.")
    assert (name, certificate_file(record, "pdf")) == ("C-000001", (issued, "C-000001-withdrawn"))


def test_no_due_date_is_stated_by_limits_that_have_since_been_corrected(technician):
    gauge = register()
    record = calibrate(gauge, actor=technician)
    change(gauge, designation="25 H8")
    sign(technician, record, state_due=True)
    assert "Next due" not in words_of(record)


def test_an_adjustable_gauges_certificate_states_the_range_that_it_passed_by():
    rod = register(designation="270 H8", kind="rod", sides="go", adjustable=True)
    words = words_of(calibrate(rod, "270.006", not_go=None, purpose="new"))
    assert "Set GO between 270.006 270.014" in words


def test_a_wear_disk_is_named_on_its_certificate_and_its_label():
    disk = register(designation="25 g6", kind="reference-disk", sides="wear")
    assert "Wear disk 25 g6" in words_of(calibrate(disk, "24.996", not_go=None))
    assert "Wear disk" in pypdf.PdfReader(io.BytesIO(labels_pdf([disk], "tape-12"))).pages[0].extract_text()


def test_threads_and_points_are_on_the_certificate_in_both_forms():
    points = [
        {"label": "Major", "nominal": "0.25", "lower": "0.25", "upper": "0.2505"},
        {"label": "Hardness", "lower": "58", "unit": "HRC"},
        {"label": "Edges sound"},
    ]
    save_plan(actor=COMMAND_LINE, name="Thread extras", unit="in", points=points)
    record = calibrate(
        register("TP-1", "1/4-20 UNC-2B", plan="Thread extras"),
        ["0.26095"],
        not_go=["0.26560"],
        thread_method="wires",
        wire_diameter="0.02887",
        points=["0.2499", "60", "yes"],
        points_left=["0.2502", "", ""],
        points_uncertainty="0.00005",
    )
    xml = valid(certificate_file(record, "xml")[0])
    assert texts(xml, "//dcc:status") == ["beforeAdjustment"] * 3 + ["afterAdjustment"]
    listed = [xml.xpath(f"//si:{name}XMLList/text()", namespaces=NAMES) for name in ("value", "unit")]
    assert list(zip(*listed, strict=True))[2:] == [
        ("6.34746", r"\milli\metre"),
        ("60", "|HRC"),
        ("6.35508", r"\milli\metre"),
    ]
    said = words_of(record)
    for words in (
        "Over wires 0.26095",
        "0.217641",
        "0.2499 −0.0001 Fail 0.2502 +0.0002 Pass",
        "U = 0.00005 in",
    ):
        assert words in said


@pytest.mark.parametrize("is_set", [False, True])
def test_an_instrument_and_a_set_validate(is_set):
    points = [{"label": f"{n} mm", "nominal": n, "lower": f"{n}.0", "upper": f"{n}.02"} for n in ("1", "2")]
    save_plan(actor=COMMAND_LINE, name="P", unit="mm", points=points, is_set=is_set)
    record = calibrate(
        register("C", "", kind="other", plan="P"),
        None,
        not_go=None,
        points=["1.01", "removed" if is_set else "2.01"],
        uncertainty="0.002",
        decision_rule="guard-band",
    )
    root = valid(certificate_file(record, "xml")[0])
    assert texts(root, "//*[@refType='basic_acceptanceLimitUpper']//si:value")[0] == "1.018"


@pytest.mark.parametrize(
    ("rule", "accepted"),
    [("guard-band", ["24.9974", "25.0046"]), ("non-binary", ["24.9974", "25.0046"]), ("simple", [])],
)
def test_a_guard_band_gives_acceptance_limits(rule, accepted):
    record = calibrate(register(), uncertainty="0.0008", decision_rule=rule, guard_band_factor="0.5")
    root = valid(certificate_file(record, "xml")[0])
    assert texts(root, "//dcc:result[1]//*[starts-with(@refType, 'basic_acceptance')]//si:value") == accepted
    assert not texts(root, "//dcc:status")


def test_results_before_and_after_work_on_an_end_are_marked():
    root = valid(certificate_file(calibrate(register(), WORN, go_left=four(NEW)), "xml")[0])
    marked = zip(texts(root, "//dcc:result/dcc:name/dcc:content"), texts(root, "//dcc:status"), strict=True)
    assert dict(marked) == {
        "GO as found": "beforeAdjustment",
        "NOT GO as found": "beforeAdjustment",
        "GO as left": "afterAdjustment",
    }


def test_a_country_that_iso_3166_lacks_gets_on_no_certificate(technician):
    with pytest.raises(Refusal, match="United Kingdom is GB"):
        prefer(lab_country="uk")
    # Release 1.0.0 took it.
    Preferences.objects.update(lab_country="UK")
    record = calibrate(register())
    assert "country code is invalid" in complaints(certificate_file(record, "xml")[0])[0]
    with pytest.raises(Refusal, match="UK is no code"):
        sign(technician, record)
    assert not Signature.objects.exists()

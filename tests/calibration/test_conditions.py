from datetime import date
from decimal import Decimal as D

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from gauges.refusal import Refusal
from tests.lab import NEW, NOT_GO, WORN, calibrate, change, four, master, prefer, register, text_of

pytestmark = pytest.mark.usefixtures("lab")
NON_BINARY = {"uncertainty": "0.0008", "decision_rule": "non-binary"}


def test_a_conditional_pass_is_flagged_and_a_conditional_fail_quarantines(pages):
    gauge = register()
    record = calibrate(gauge, "24.9974", **NON_BINARY)
    assert (record.verdict, gauge.status) == ("conditional-pass", "in-service")
    assert "Conformance probability 84.1 %" in text_of(pages.get(record.get_absolute_url()))
    assert "PG-1" in text_of(pages.get("/gauges/?needs=flagged"))
    assert (calibrate(gauge, "24.9962", **NON_BINARY).verdict, gauge.status) == (
        "conditional-fail",
        "quarantined",
    )


def test_raw_and_corrected_readings_are_both_kept_and_the_corrected_are_judged():
    gauge = register(designation="50 H7", sides="go", material="tungsten-carbide")
    record = calibrate(gauge, "50.0030", not_go=None, temperature="22")
    assert (record.go[0], record.inputs["go"][0], record.inputs["gauge_expansion"]) == (
        D("50.0037"),
        "50.0030",
        "4.5",
    )
    assert calibrate(gauge, "50.0050", not_go=None, temperature="22").results["go"]["findings"] == [
        "oversize"
    ]
    assert (
        calibrate(gauge, "50.0050", not_go=None, temperature="22", already_corrected=True).verdict == "pass"
    )


def test_the_measuring_force_is_taken_from_an_inside_size():
    gauge = register(designation="20 g6", kind="ring", sides="go")
    record = calibrate(gauge, "19.990", not_go=None, measuring_force="1", anvils="balls", ball_diameter="5")
    assert record.go[0] == D("19.989511")


def test_readings_may_be_deviations_from_a_master():
    master("GB-1")
    sizes = {"deviations_from": "gb-1", "go_master_size": "25.0001", "not_go_master_size": "25.02"}
    record = calibrate(register(), "-0,0011", not_go="+0.001", **sizes)
    assert (record.go[0], record.not_go[0], record.masters.get().number) == (D("24.999"), D("25.021"), "GB-1")


def test_a_calibration_freezes_its_masters():
    machine = master()
    record = calibrate(register(), masters=["LM-1"])
    calibrate(machine, None, not_go=None, verdict="pass", outside_lab="Lab", certificate_number="X-18")
    use = record.masters.get()
    assert (use.certificate_number, use.due) == ("X-17", date(2027, 1, 15))


def test_a_master_must_have_been_sound_on_the_day():
    gauge, machine = register(), master(date="2025-03-01")
    for number, day, cause in (
        ("LM-1", "2026-03-02", "overdue since 2026-03-01"),
        ("LM-1", "2025-02-28", "had not been calibrated"),
        ("PG-1", "", "the gauge being calibrated"),
        ("LM-2", "", "No gauge has the number"),
    ):
        with pytest.raises(Refusal, match=cause):
            calibrate(gauge, date=day, masters=[number])
    change(machine, interval_months=24, status="quarantined")
    with pytest.raises(Refusal, match="is quarantined"):
        calibrate(gauge, masters=["LM-1"])
    assert calibrate(gauge, date="2026-03-01", masters=["LM-1"]).masters.count() == 1


def test_the_last_entrys_conditions_are_offered_again(pages):
    master()
    conditions = NON_BINARY | {"temperature": "20.4", "masters": ["LM-1"], "remarks": "Only this once"}
    pages.post(
        f"/gauges/{register().pk}/calibrate/",
        {"entry_key": "k", "go": four(NEW), "not_go": four(NOT_GO), **conditions},
    )
    form = pages.get(f"/gauges/{register('PG-2').pk}/calibrate/").context["form"]
    assert {name: form[name].value() for name in conditions} == conditions | {"remarks": None}
    inch = register("PG-3", '.25" +.001 Class X', kind="plug")
    assert pages.get(f"/gauges/{inch.pk}/calibrate/").context["form"]["uncertainty"].value() is None


def test_the_lab_can_make_parts_mandatory():
    prefer(require_uncertainty=True, require_masters=True, require_temperature=True)
    with pytest.raises(Refusal) as refusal:
        calibrate(register())
    assert set(refusal.value.problems) == {"uncertainty", "masters", "temperature"}


def test_as_left_governs_the_gauge_and_as_found_opens_a_review():
    gauge = register()
    record = calibrate(gauge, WORN, go_left=four(NEW))
    assert (record.found_verdict, record.verdict, gauge.status, gauge.wear_used) == (
        "fail",
        "pass",
        "in-service",
        0,
    )
    assert record.impact_review.closed_at is None


def test_an_outside_labs_pass_does_not_overrule_its_own_readings():
    outside = {"outside_lab": "Outside lab", "verdict": "pass"}
    assert calibrate(register(), WORN, **outside).verdict == "fail"
    assert calibrate(register("PG-2"), None, not_go=None, **outside).verdict == "pass"


def test_attachments_are_bounded_and_are_downloads_for_signed_in_users(pages, client, settings):
    settings.GAUGEBOOK_ATTACHMENT_MB = 1
    gauge = register()
    url, sent = f"/gauges/{gauge.pk}/calibrate/", {"outside_lab": "Outside lab", "verdict": "pass"}
    assert "at most 1 MB" in text_of(
        pages.post(url, sent | {"attachment": SimpleUploadedFile("a.pdf", b"x" * (2**20 + 1))})
    )
    assert not gauge.calibrations.exists()
    pages.post(url, sent | {"attachment": SimpleUploadedFile("a.html", b"<script></script>")})
    link = f"/attachments/{gauge.calibrations.get().attachments.get().pk}/"
    download = pages.get(link)
    assert (download["Content-Type"], download["Content-Disposition"]) == (
        "application/octet-stream",
        'attachment; filename="a.html"',
    )
    assert b"".join(download.streaming_content) == b"<script></script>"
    assert client.get(link).url.startswith("/sign-in/")
    correction = calibrate(gauge, None, not_go=None, supersedes=gauge.calibrations.get(), **sent)
    kept = pages.get(f"/attachments/{correction.attachments.get().pk}/")
    assert b"".join(kept.streaming_content) == b"<script></script>"


def test_an_applied_default_does_not_come_back_as_if_typed(pages):
    sent = {"entry_key": "k", "go": four(NEW), "not_go": four(NOT_GO), "temperature": "20"}
    url = pages.post(f"/gauges/{register().pk}/calibrate/", sent).url
    for page in (f"{url}correct/", f"/gauges/{register('PG-2').pk}/calibrate/"):
        form = pages.get(page).context["form"]
        assert [form[name].value() for name in ("temperature", "scale_temperature", "scale_expansion")] == [
            "20",
            None,
            None,
        ]


def test_the_set_up_outlasts_other_work_and_never_reaches_an_outside_labs_results(pages):
    gauge = register(material="tungsten-carbide")
    url, readings = f"/gauges/{gauge.pk}/calibrate/", {"go": four("25.005"), "not_go": four(NOT_GO)}
    pages.post(url, {"entry_key": "a", "temperature": "24", **NON_BINARY, **readings})
    pages.post(
        f"/gauges/{register('MIC', '', kind='other').pk}/calibrate/", {"entry_key": "b", "verdict": "pass"}
    )
    assert pages.get(f"{url}?by=outside").context["form"]["uncertainty"].value() is None
    outside = {"entry_key": "c", "outside_lab": "Lab", "verdict": "pass", "temperature": "24", **readings}
    assert pages.post(f"{url}?by=outside", outside, follow=True).context["record"].go[0] == D("25.005")
    form = pages.get(url).context["form"]
    assert {name: form[name].value() for name in NON_BINARY} == NON_BINARY


def test_a_record_warns_of_a_master_that_failed_next_and_can_still_be_corrected(pages):
    machine, gauge = master(), register()
    record = calibrate(gauge, masters=["LM-1"])
    calibrate(machine, None, not_go=None, verdict="fail")
    corrected = calibrate(gauge, masters=["LM-1"], supersedes=record)
    assert corrected.masters.get().certificate_number == record.masters.get().certificate_number == "X-17"
    assert "Master LM-1 failed its next calibration" in text_of(pages.get(corrected.get_absolute_url()))


@pytest.mark.parametrize(
    "wrong", [{"temperature": "68"}, {"coverage_factor": "x"}, {"date": "0026-01-01"}, {"anvils": "x"}]
)
def test_the_live_verdict_names_a_bad_condition_and_gives_no_pass(pages, wrong):
    response = pages.post(
        f"/gauges/{register().pk}/verdict/", {"go": four(NEW), "not_go": four(NOT_GO), **wrong}
    )
    assert response.context["problems"] and not response.context["certain"]

from datetime import date
from decimal import Decimal as D

import pytest

from calibration.models import Calibration
from calibration.records.saving import renew_member
from calibration.records.withdrawals import void_calibration
from gauges.refusal import Refusal
from inventory.accounts.access import COMMAND_LINE
from tests.lab import NEAR, NEW, NOT_GO, WORN, calibrate, four, register, text_of
from tests.samples import cases

pytestmark = pytest.mark.usefixtures("lab")


@pytest.mark.parametrize("case", cases("verdicts"), ids=lambda case: case["readings_mm"])
def test_the_ties_hold_through_the_api_and_the_database(api, case):
    side = case["side"]
    gauge = register(designation=case["designation"], kind=case["kind"], sides=side.replace("_", "-"))
    sent = {"gauge": "pg-1", "purpose": case["purpose"], side: case["readings_mm"].split()}
    answer = api.post("/api/v1/calibrations/", sent).json()
    assert (answer["verdict"], answer[side]["findings"]) == (case["verdict"], case["findings"].split())
    assert [D(reading) for reading in answer[side]["readings"]] == [D(reading) for reading in sent[side]]
    assert api.get(f"/api/v1/gauges/{gauge.pk}/").json()["wear"]["stage"] == (case["wear_stage"] or None)


def test_a_fail_quarantines_at_once_and_a_later_pass_releases():
    gauge = register()
    calibrate(gauge, WORN, "2026-06-01")
    assert (gauge.status, gauge.wear_stage) == ("quarantined", "worn-out")
    calibrate(gauge, NEW, "2026-05-01")
    assert (gauge.status, gauge.wear_stage, gauge.last_calibrated) == (
        "quarantined",
        "worn-out",
        date(2026, 6, 1),
    )
    calibrate(gauge, NEW, "2026-06-01")
    assert (gauge.status, gauge.wear_stage) == ("in-service", "ok")


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"go": ["25.003", "25.003", "", "25.003"]}, "GO needs at least four readings"),
        ({"not_go": [""] * 4}, "NOT GO end is missing"),
        ({"date": "2026-06-11"}, "lies in the future"),
        ({"go": ["25.003", "25.0o3", "25.003", "25.003"]}, "GO reading 2: “25.0o3” is not a number"),
        (
            {"go": ["25.003", "25.003", "250.03", "25.003"]},
            "GO reading 3: 250.030 mm is far outside the limits",
        ),
        ({"uncertainty": "0.8"}, "Give it in mm"),
        ({"decision_rule": "guard-band"}, "needs the expanded uncertainty"),
        ({"verdict": "pass"}, "follows from the readings"),
    ],
)
def test_a_refusal_names_the_cause_and_keeps_what_was_typed(pages, wrong, cause):
    sent = {"go": four(NEW), "not_go": four("+025,0211"), "remarks": "Kept"} | wrong
    response = pages.post(f"/gauges/{register().pk}/calibrate/", sent)
    assert cause in text_of(response)
    assert all(f'value="{typed}"' in response.content.decode() for typed in sent["go"] + sent["not_go"])
    assert not Calibration.objects.exists()


def test_a_double_click_saves_one_record_but_an_edited_form_is_not_swallowed(pages):
    url, sent = (
        f"/gauges/{register().pk}/calibrate/",
        {"entry_key": "k", "go": four("01A+0025.003"), "not_go": four(NOT_GO)},
    )
    assert pages.post(url, sent).url == pages.post(url, sent).url
    pages.post(url, sent | {"go": four(WORN)})
    assert list(Calibration.objects.order_by("id").values_list("verdict", flat=True)) == ["pass", "fail"]


def test_the_live_verdict_fails_at_the_first_bad_reading_and_passes_only_after_the_last(pages):
    url = f"/gauges/{register().pk}/verdict/"
    failing = text_of(pages.post(url, {"go": ["24.9969"]}))
    assert (
        failing.startswith("Fail") and "Reading 1 (24.9969) is 0.1 µm below the wear limit 24.997." in failing
    )
    assert not text_of(pages.post(url, {"go": four(NEW), "not_go": [NOT_GO] * 3})).startswith("Pass")
    assert text_of(pages.post(url, {"go": four(NEW), "not_go": four(NOT_GO)})).startswith("Pass")
    assert not Calibration.objects.exists()


def test_a_wrong_record_is_superseded_or_voided_with_a_reason(pages):
    gauge = register()
    calibrate(gauge, NEAR, "2026-01-01")
    wrong = calibrate(gauge, WORN)
    url, sent = f"/calibrations/{wrong.pk}/correct/", {"go": four(NEW), "not_go": four(NOT_GO)}
    assert b'value="24.996"' in pages.get(url).content
    assert "Give a reason" in text_of(pages.post(url, sent))
    pages.post(url, sent | {"reason": "Wrong gauge on the bench."})
    assert "already been superseded" in text_of(pages.post(url, sent | {"reason": "Again."}))
    gauge.refresh_from_db()
    assert (gauge.status, gauge.wear_stage, Calibration.objects.count()) == ("in-service", "ok", 3)
    void_calibration(
        actor=COMMAND_LINE,
        calibration=Calibration.objects.latest("id"),
        reason="Also wrong.",
        with_failure=True,
    )
    gauge.refresh_from_db()
    assert (gauge.wear_stage, gauge.due) == ("near-limit", date(2027, 1, 1))


def test_renewing_one_end_restarts_its_history_alone():
    gauge = register()
    calibrate(gauge, NEAR, "2026-06-01")
    renewed = renew_member(
        actor=COMMAND_LINE, gauge=gauge, member="not_go", how="replaced", reason="Chipped."
    )
    assert (renewed.status, renewed.wear_stage) == ("quarantined", "near-limit")
    assert (
        renew_member(actor=COMMAND_LINE, gauge=gauge, member="go", how="reset", reason="Worn.").wear_used
        is None
    )
    calibrate(gauge, purpose="new")
    assert (gauge.status, gauge.wear_used) == ("in-service", 0)


@pytest.mark.parametrize(
    ("described", "go", "not_go", "used"),
    [
        ({"designation": "140 H8", "kind": "bar"}, "140.0015", "140.063", 0.5),
        ({"designation": "400 H8", "kind": "rod"}, "400.007", "400.082", 0.5),
        ({"designation": "25 H7", "kind": "spherical-plug"}, "25.000", "25.021", 0.5),
        ({"designation": "100 H7", "kind": "plug", "not_go_kind": "rod"}, "99.996", "100.037", 1),
        ({"designation": "30 h8", "kind": "reference-disk", "sides": "wear"}, "30.00275", None, 1),
        ({"designation": "25 H7", "kind": "setting-ring", "sides": "go"}, "25.00075", None, 1),
        ({"designation": "25 h7", "kind": "setting-plug"}, "25.000", "24.979", 0),
        ({"designation": "25 H7N"}, "25.000", "25.021", 1),
        ({"designation": "40 H6", "scheme": "isa"}, "39.998", "40.016", 1),
        ({"designation": "46 0/-0.06", "kind": "gap", "scheme": "shop-chart"}, "45.9965", "45.94", 0.5),
        ({"designation": "10 +0.1", "kind": "plug", "scheme": "shop-percent"}, "10.0025", "10.1", 0.75),
        ({"designation": '.25" +.001 Class X', "kind": "plug"}, "0.25001", "0.25096", 0.5),
        (
            {
                "designation": "Slot",
                "kind": "plug",
                "scheme": "custom",
                "sides": "go",
                "go_min": "8.002",
                "go_max": "8.006",
                "wear_limit": "8",
            },
            "8.001",
            None,
            0.75,
        ),
    ],
)
def test_every_kind_and_scheme_is_registered_calibrated_and_wear_tracked(
    api, pages, described, go, not_go, used
):
    key = api.post("/api/v1/gauges/", {"number": "G", **described}).json()["id"]
    assert pages.get(f"/gauges/{key}/calibrate/").status_code == 200
    saved = pages.post(
        f"/gauges/{key}/calibrate/", {"go": four(go), "not_go": four(not_go or "")}, follow=True
    )
    assert saved.context["record"].verdict == "pass"
    assert api.get(f"/api/v1/gauges/{key}/").json()["wear"]["used"] == used
    assert D(api.get("/api/v1/calibrations/").json()["results"][0]["go"]["min"]) == D(go)
    assert "Wear used" in text_of(pages.get(f"/gauges/{key}/"))
    assert pages.get(f"/calibrations/{saved.context['record'].pk}/certificate.pdf").content.startswith(
        b"%PDF"
    )


def test_an_item_of_kind_other_takes_a_verdict_and_no_readings():
    item = register("MIC-1", "0-25 mm", kind="other")
    with pytest.raises(Refusal, match="no limits"):
        calibrate(item)
    with pytest.raises(Refusal, match="Give the verdict"):
        calibrate(item, None, not_go=None)
    calibrate(item, None, not_go=None, verdict="fail")
    assert item.status == "quarantined"


def test_a_gap_gauge_by_the_loads_on_two_disks():
    gauge = register(designation="30 h8", sides="go", working_load="3")
    loads = {"go_disk_1": "29.996", "go_load_1": "2", "go_disk_2": "30.000", "go_load_2": "6"}
    record = calibrate(gauge, None, not_go=None, gap_method="loads", **loads)
    assert (record.go, record.verdict, record.inputs["working_load"]) == ((D("29.997"),), "pass", "3")


def test_a_gap_gauge_by_a_disk_and_gauge_blocks(pages):
    gauge = register(designation="30 h8", sides="go")
    url = f"/gauges/{gauge.pk}/calibrate/"
    assert "Must not pass over 30.004 mm: disk 25 with blocks 4 and 1.004" in text_of(pages.get(url))
    pages.post(url, {"gap_method": "stacks", "go_passes_low": "yes", "go_passes_high": "yes"})
    gauge.refresh_from_db()
    assert (gauge.status, gauge.wear_stage) == ("quarantined", "worn-out")


@pytest.mark.parametrize(
    ("adjustable", "size", "verdict"),
    [
        (True, "200.010", "pass"),
        (True, "200.025", "pass"),
        (True, "200.009", "fail"),
        (False, "200.025", "fail"),
    ],
)
def test_a_new_adjustable_go_may_be_set_anywhere_from_alpha_to_z(adjustable, size, verdict):
    gauge = register("R", "200 H11", kind="rod", adjustable=adjustable)
    assert calibrate(gauge, size, not_go="200.280", purpose="new").verdict == verdict

"""An M10x1.5-6H plug: GO 9.0325 to 9.0435, worn out at 9.0205; NOT GO 9.206 to 9.217, worn out at 9.200."""

from decimal import Decimal

import pytest

from calibration.alerts.run import send_alerts
from calibration.models import Alert
from calibration.records import report
from gauges.refusal import Refusal
from tests.files import exported
from tests.lab import calibrate, change, lend, open_reviews, prefer, reasons, register, renew, text_of, the

GO, NOT_GO = ["9.038"], ["9.2115"]
PLUGS = {"thread_method": "check-plugs", "not_go_low_plug_enters": "yes", "not_go_high_plug_enters": "no"}
WIRES = {"thread_method": "wires", "wire_diameter": "0.895"}


@pytest.fixture
def plug(lab):
    return register("TP-1", "M10x1.5-6H")


@pytest.fixture
def ring(lab):
    return register("TR-1", "M10x1.5-6g")


def near_limit():
    return sorted(
        a.facts.get("member", "go") for a in Alert.objects.filter(kind="near-limit", closed_at=None)
    )


@pytest.mark.parametrize(
    ("go", "not_go", "purpose", "verdict"),
    [
        ("9.0205", "9.200", "periodic", "pass"),
        ("9.0204", "9.2115", "periodic", "fail"),
        ("9.038", "9.1999", "periodic", "fail"),
        ("9.0436", "9.2115", "periodic", "fail"),
        ("9.0324", "9.2115", "new", "fail"),
        ("9.038", "9.2059", "new", "fail"),
    ],
)
def test_one_reading_for_each_end_is_judged(plug, go, not_go, purpose, verdict):
    assert calibrate(plug, [go], not_go=[not_go], purpose=purpose).verdict == verdict
    assert reasons("TP-1") == ("" if verdict == "pass" else "failed")


def test_a_thread_has_no_form_tolerance_but_needs_both_ends(plug):
    assert calibrate(plug, ["9.021", "9.043"], not_go=NOT_GO).verdict == "pass"
    with pytest.raises(Refusal, match="NOT GO end is missing"):
        calibrate(plug, GO, not_go=None)


def test_wires_keep_both_figures(plug, api):
    sent = {"gauge": "TP-1", "go": ["10.425"], "not_go": ["10.598"], **WIRES}
    go = api.post("/api/v1/calibrations/", sent, format="json").json()["go"]
    # 10.425 - 3 * 0.895 + 0.866025 * 1.5 = 9.03904, less 1.9 µm for the rake.
    assert Decimal(go["readings"][0]) == pytest.approx(Decimal("9.0372"), abs=Decimal("0.0001"))
    assert go["over_wires"] == go["raw_readings"] == ["10.425"]
    record = plug.calibrations.get()
    again = calibrate(plug, ["10.425"], not_go=["10.598"], supersedes=record, wire_correction="0.002")
    assert again.go[0] - record.go[0] == Decimal("0.002")
    assert "three wires of 0.895 mm" in report.method_words(again)


@pytest.mark.parametrize(
    ("go", "more", "message"),
    [
        (["10.425"], {"thread_method": "wires"}, "The best wire is 0.866 mm"),
        (["10.425"], WIRES | {"wire_diameter": "1.6"}, "cannot touch the flanks"),
        (["10.425"], {}, "far from a pitch diameter"),
        (GO, WIRES, "Check the value and the wires"),
        (GO, {"wire_diameter": "0.895"}, "belongs to the method “wires”"),
        (["10.425"], WIRES | {"wire_correction": "2"}, "too large for a correction"),
        (GO, {"thread_method": "check-plugs"}, "for thread rings"),
        (GO, {"verdict": "pass"}, "follows from the readings"),
    ],
)
def test_what_is_refused(plug, go, more, message):
    with pytest.raises(Refusal, match=message):
        calibrate(plug, go, not_go=NOT_GO, **more)


def test_a_fine_threads_size_over_wires_is_not_taken_for_its_pitch_diameter(lab):
    with pytest.raises(Refusal, match="far from a pitch diameter"):
        calibrate(register("T", "M3-6H"), ["3.115"], not_go=["2.779"])


def test_a_ring_by_its_check_plugs(ring, pages):
    page = text_of(pages.get(f"/gauges/{ring.pk}/calibrate/"))
    assert "The smaller plug must enter: 8.9635 … 8.9725 mm" in page
    passed = calibrate(ring, None, not_go=None, go_low_plug_enters="yes", go_high_plug_enters="no", **PLUGS)
    assert (passed.verdict, ring.wear_stage) == ("pass", "")
    worn = calibrate(ring, None, not_go=None, go_low_plug_enters="yes", go_high_plug_enters="yes", **PLUGS)
    assert (worn.verdict, ring.wear_stage, open_reviews()) == ("fail", "worn-out", [worn])


def test_a_ring_that_is_reset_to_its_setting_plug(ring):
    fits = {"go_setting_fit": "loose", "go_left_setting_fit": "snug", "not_go_setting_fit": "snug"}
    record = calibrate(ring, None, not_go=None, thread_method="setting-plug", **fits)
    assert (record.found_verdict, record.verdict, open_reviews()) == ("fail", "pass", [record])


def test_a_verdict_alone_is_accepted_and_can_be_corrected(plug, pages):
    record = calibrate(plug, None, not_go=None, verdict="pass")
    assert reasons("TP-1") == ""
    assert "No readings were recorded" in text_of(pages.get(record.get_absolute_url()))
    assert "Outside lab" not in text_of(pages.get(f"/calibrations/{record.pk}/correct/"))
    prefer(require_temperature=True)
    with pytest.raises(Refusal, match="requires the temperature"):
        calibrate(plug, None, not_go=None, supersedes=record, verdict="fail")
    assert (
        calibrate(plug, None, not_go=None, supersedes=record, verdict="fail", temperature="20").found_verdict
        == "fail"
    )


def test_not_go_raises_its_own_near_limit_alert(plug, smtp, pages):
    calibrate(plug, GO, not_go=["9.202"])
    assert (near_limit(), plug.wear_stage, round(plug.not_go_wear_used, 2)) == (["not_go"], "ok", 0.83)
    send_alerts(at_once=True)
    assert "NOT GO measures 9.202 mm, 2 µm from its wear limit of 9.200 mm" in text_of(pages.get("/alerts/"))
    assert "TP-1" in text_of(pages.get("/gauges/?needs=near-limit"))
    assert "Usable: near wear limit NOT GO 82 %" in text_of(pages.get("/wear/"))
    calibrate(plug, ["9.022"], not_go=["9.201"])
    assert (near_limit(), Alert.objects.filter(kind="near-limit").count()) == (["go", "not_go"], 2)
    renew(plug, "not_go")
    assert (near_limit(), the("TP-1").not_go_wear_used) == (["go"], None)


def test_a_worn_thread_gauge_says_what_it_could_have_let_through(plug, pages):
    lend(calibrate(plug, GO, "2026-01-10", not_go=NOT_GO).gauge)
    record = calibrate(plug, ["9.019"], not_go=NOT_GO)
    assert "GO could have accepted parts up to 7 µm below the workpiece limit 9.026 mm" in text_of(
        pages.get(record.impact_review.get_absolute_url())
    )


def test_every_method_moves_by_its_export(files):
    def results():
        records = [*the("TP-1").calibrations.order_by("date"), *the("TR-1").calibrations.all()]
        return [(r.verdict, r.go, r.not_go_worn, report.method_words(r)) for r in records]

    with files.elsewhere():
        plug, ring = register("TP-1", "M10x1.5-6H"), register("TR-1", "M10x1.5-6g")
        calibrate(plug, None, "2026-01-10", not_go=None, verdict="pass")
        calibrate(
            plug,
            ["10.425"],
            "2026-02-10",
            not_go=["10.598"],
            temperature="23",
            scale_temperature="20",
            **WIRES,
        )
        calibrate(ring, None, not_go=None, go_low_plug_enters="no", go_high_plug_enters="no", **PLUGS)
        before = results()
    assert results() == before
    assert " 0 added" in files.take(exported("calibrations"), "calibrations")


def test_converting_keeps_history_and_due_date(lab, pages):
    items = [
        register(f"O-{n}", "", kind="other", description=text)
        for n, text in enumerate(
            ["Thread plug 1/4-20 UNC 2B", "Thread ring M8 6g GO", "Caliper", "1/4-18 NPT plug"]
        )
    ]
    record = calibrate(items[0], None, "2026-01-10", not_go=None, verdict="pass")
    calibrate(items[1], None, "2026-01-10", not_go=None, verdict="fail")
    page = pages.get("/gauges/convert/")
    assert "GO 0.2175 … 0.2178 in" in text_of(page)
    ticks = [f"{found.gauge.pk}:{found.key}" for found, _kind, _ends in page.context["rows"]]
    assert len(ticks) == 2
    change(items[1], description="Thread ring M8x1 6g GO")
    assert "O-1 was changed meanwhile" in text_of(pages.post("/gauges/convert/", {"item": ticks}))
    change(items[1], description="Thread ring M8 6g GO")
    pages.post("/gauges/convert/", {"item": ticks})
    assert [(the(f"O-{n}").kind, the(f"O-{n}").sides, reasons(f"O-{n}")) for n in (0, 1)] == [
        ("thread-plug", "both", ""),
        ("thread-ring", "go", "failed"),
    ]
    assert (the("O-0").due, list(the("O-0").calibrations.all())) == (items[0].due, [record])

"""A correction changes what it states, and nothing else."""

from datetime import date
from decimal import Decimal
from urllib.parse import parse_qs, urlencode

import lxml.html
import pytest

from calibration.models import Calibration
from tests.lab import (
    NEW,
    NOT_GO,
    WORN,
    calibrate,
    change,
    four,
    master,
    open_reviews,
    prefer,
    register,
    run,
    text_of,
    void,
)


@pytest.fixture
def correct(api):
    def send(record, **values):
        body = {"gauge": record.gauge.number, "supersedes": record.pk, "reason": "A slip.", **values}
        answer = api.post("/api/v1/calibrations/", body)
        assert answer.status_code == 201, answer.data
        return Calibration.objects.get(pk=answer.data["id"])

    return send


@pytest.mark.parametrize("unsaid", [{}, {"date": None, "purpose": ""}])
def test_mending_an_old_pass_does_not_release_a_worn_gauge(gauge, correct, unsaid):
    old = calibrate(gauge, date="2026-02-01", purpose="new")
    calibrate(gauge, WORN, "2026-06-01")
    new = correct(old, go=four("25.002"), not_go=four(NOT_GO), **unsaid)
    assert (new.date, new.purpose, new.gauge.status) == (date(2026, 2, 1), "new", "quarantined")


def test_what_is_left_out_stays_and_what_is_null_is_cleared(gauge, correct):
    master()
    rule = {"uncertainty": "0.001", "decision_rule": "guard-band"}
    old = calibrate(gauge, "24.9975", masters=["LM-1"], temperature="22", gauge_expansion="10.5", **rule)
    kept = correct(old, remarks="Added.")
    assert (kept.verdict, kept.go, kept.masters.get().number) == ("fail", (Decimal("24.99755"),) * 4, "LM-1")
    cleared = correct(
        kept, uncertainty=None, decision_rule=None, masters=[], temperature=None, already_corrected=None
    )
    assert (cleared.verdict, cleared.go[0], cleared.masters.count()) == ("pass", Decimal("24.9975"), 0)
    assert cleared.inputs["remarks"] == "Added."


def test_lengths_keep_their_unit_when_the_gauges_has_changed(lab, correct):
    gauge = register(designation='1" +.001/-0', kind="plug", scheme="gagemaker")
    old = calibrate(gauge, "1.00002", not_go="1.00098", uncertainty="0.00003")
    change(gauge, scheme="iso-r1938")
    new = correct(old, by_present_limits=True)
    assert (new.unit, new.go[0], new.uncertainty) == ("mm", Decimal("25.400508"), Decimal("0.000762"))


@pytest.mark.parametrize("by_way_of_a_pass", [False, True])
def test_a_failing_correction_counts_at_once_whatever_its_date(gauge, technician, admin, by_way_of_a_pass):
    record = calibrate(gauge, date="2026-06-01")
    prefer(second_person_approval=True)
    if by_way_of_a_pass:
        record = calibrate(gauge, NEW, "2026-05-01", actor=technician, supersedes=record)
    failed = calibrate(gauge, WORN, "2026-05-31", actor=technician, supersedes=record)
    alert = gauge.alerts.get(closed_at=None)
    assert (gauge.status, alert.kind, alert.facts["calibration"]) == ("quarantined", "failed", failed.pk)
    assert void(failed, admin).status == "in-service"


@pytest.fixture(params=["api", "page"])
def add_remarks(request, api, pages, correct):
    """On the page, only what its form shows is sent."""

    def on_the_page(record):
        url = f"/calibrations/{record.pk}/correct/"
        (form,) = lxml.html.fromstring(pages.get(url).content).xpath("//form[@id='entry']")
        shown = parse_qs(urlencode(form.form_values()), keep_blank_values=True)
        answer = pages.post(url, shown | {"remarks": "Added.", "reason": "A slip."})
        assert answer.status_code == 302, text_of(answer)
        return record.corrections.get()

    return on_the_page if request.param == "page" else lambda record: correct(record, remarks="Added.")


@pytest.fixture
def imported(gauge, tmp_path):
    def take(*rows):
        readings = ",".join(f"{slot}_{n}" for slot in ("go", "not_go") for n in (1, 2, 3, 4))
        lines = [",".join(["PG-1", "2026-01-01", *four(go), *four(go and NOT_GO), said]) for go, said in rows]
        (tmp_path / "h.csv").write_text("\n".join([f"gauge,date,{readings},verdict,found_verdict", *lines]))
        run("import_calibrations", tmp_path / "h.csv")
        return gauge.calibrations.order_by("id").first()

    return take


@pytest.mark.parametrize(
    "rows",
    [
        [(NEW, ","), (WORN, ",")],
        [(WORN, ","), (NEW, ",")],
        [(NEW, "fail,")],
        [(NEW, "pass,fail")],
        [(NEW, ",fail")],
        [("", "fail,")],
        [("", "pass,")],
    ],
)
def test_remarks_change_nothing_of_imported_history(gauge, imported, add_remarks, rows):
    old = imported(*rows)
    gauge.refresh_from_db()
    before = (old.verdict, old.found_verdict, gauge.status, len(open_reviews()))
    new = add_remarks(old)
    assert (new.verdict, new.found_verdict, new.gauge.status, len(open_reviews())) == before


def test_a_files_verdict_is_given_up_when_asked(imported, correct):
    cleared = correct(imported((NEW, "fail,fail")), verdict=None, found_verdict=None)
    assert (cleared.verdict, cleared.found_verdict) == ("pass", "pass")


def test_as_found_follows_a_corrected_verdict(lab, correct):
    item = register(designation="", kind="other")
    failed = correct(calibrate(item, None, not_go=None, verdict="pass", found_verdict="pass"), verdict="fail")
    assert (failed.found_verdict, open_reviews()) == ("fail", [failed])


def test_remarks_do_not_apply_what_has_since_changed_about_the_gauge(add_remarks):
    gap = register("G", "25 h7", sides="go", working_load="9")
    loads = {"go_disk_1": "24.996", "go_load_1": "2", "go_disk_2": "25.006", "go_load_2": "10"}
    by_loads = calibrate(gap, None, not_go=None, gap_method="loads", **loads)
    cold = calibrate(register(material="tungsten-carbide"), "24.9973", temperature="17")
    change(gap, working_load="3")
    change(cold.gauge, material="steel")
    corrected = [add_remarks(record) for record in (by_loads, cold)]
    assert [(r.verdict, r.go[0]) for r in corrected] == [
        ("fail", Decimal("25.00475")),
        ("fail", Decimal("24.996775")),
    ]


@pytest.mark.parametrize("by", [{}, {"outside_lab": "Outside lab", "verdict": "pass"}])
def test_masters_stay_though_they_are_renumbered(gauge, add_remarks, by):
    machine, block = master(), master("GB-1")
    compared = {"deviations_from": "GB-1", "go_master_size": "25", "not_go_master_size": "25"}
    old = calibrate(gauge, "0.003", not_go="0.021", masters=["LM-1"], temperature="20", **compared, **by)
    for item in (machine, block):
        change(item, number=f"old {item.number}")
    master()
    new = add_remarks(old)
    assert ({use.master for use in new.masters.all()}, new.go) == ({machine, block}, (Decimal(NEW),) * 4)
    assert new.inputs["temperature"] == "20"


def test_remarks_that_await_approval_do_not_bring_back_a_repaired_failure(gauge, add_remarks):
    old = calibrate(gauge, WORN, go_left=four(NEW))
    prefer(second_person_approval=True)
    assert (add_remarks(old).gauge.status, open_reviews()) == ("in-service", [old])


def test_a_failure_keeps_its_review_when_only_its_correction_is_left(gauge, technician, admin):
    prefer(second_person_approval=True)
    first = calibrate(gauge, WORN, actor=technician)
    second = calibrate(gauge, WORN, actor=technician, supersedes=first, remarks="Added.")
    assert (void(first, admin).status, open_reviews()) == ("quarantined", [second])


def test_an_outside_labs_failure_as_found_outlasts_a_mended_reading(gauge, correct):
    old = calibrate(gauge, WORN, outside_lab="Outside lab", verdict="pass", found_verdict="fail")
    new = correct(old, go=four(NEW))
    assert (new.found_verdict, new.verdict, open_reviews()) == ("fail", "pass", [new])


def test_a_stated_failure_as_found_outlasts_added_readings(gauge, correct):
    old = calibrate(gauge, None, not_go=None, outside_lab="Outside lab", verdict="fail", found_verdict="fail")
    new = correct(old, go=four(NEW), not_go=four(NOT_GO), go_left=four(NEW))
    assert (new.found_verdict, open_reviews()) == ("fail", [new])


def test_a_file_may_state_the_verdict_as_found_alone(imported):
    record = imported((NEW, ",fail"))
    assert (record.found_verdict, record.verdict) == ("fail", "pass")

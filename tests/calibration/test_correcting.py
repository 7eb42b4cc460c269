"""A correction changes what it states, and nothing else."""

from datetime import date
from decimal import Decimal

import pytest

from calibration.models import Calibration
from tests.lab import NEW, NOT_GO, WORN, calibrate, change, four, master, prefer, register, run, void


@pytest.fixture
def gauge(lab):
    return register()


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
    cleared = correct(kept, uncertainty=None, decision_rule=None, masters=[], temperature=None)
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


def test_a_files_failure_is_not_lost_to_a_correction_of_the_remarks(gauge, api, correct, tmp_path):
    readings = ",".join(f"{slot}_{n}" for slot in ("go", "not_go") for n in (1, 2, 3, 4))
    row = ",".join(["PG-1", "2026-01-01", *four(NEW), *four(NOT_GO), "fail"])
    (tmp_path / "h.csv").write_text(f"gauge,date,{readings},verdict\n{row}\n")
    run("import_calibrations", tmp_path / "h.csv")
    record = gauge.calibrations.get()
    body = {"gauge": "PG-1", "supersedes": record.pk, "reason": "A slip.", "remarks": "Added."}
    assert "worse verdict" in api.post("/api/v1/calibrations/", body).data["verdict"][0]
    assert correct(record, verdict=None).verdict == "pass"

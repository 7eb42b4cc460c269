"""A gauge that is exported, and imported under another number, stands as it stood."""

import pytest

from calibration.alerts.run import send_alerts
from calibration.impact import close_review
from inventory.access import COMMAND_LINE
from inventory.models import Gauge
from tests.lab import NEAR, NEW, WORN, calibrate, change, four, prefer, register, renew, run

pytestmark = pytest.mark.usefixtures("lab")
INCH = {"designation": '1" +.001/-0', "kind": "plug"}


@pytest.fixture
def export(tmp_path):
    def renumbered(subject):
        run(f"export_{subject}", "--output", path := tmp_path / f"{subject}.csv")
        path.write_bytes(path.read_bytes().replace(b"PG-1", b"COPY"))
        return path

    return renumbered


def a_failure_whose_correction_awaits_approval():
    failed = calibrate(register(), WORN)
    prefer(second_person_approval=True)
    calibrate(failed.gauge, supersedes=failed)


def an_overdue_gauge_whose_pass_awaits_approval():
    gauge = calibrate(register(), date="2025-01-01").gauge
    prefer(second_person_approval=True)
    calibrate(gauge)


def a_first_pass_that_awaits_approval():
    prefer(second_person_approval=True)
    calibrate(register())


def a_repair_that_awaits_approval():
    prefer(second_person_approval=True)
    calibrate(register(), WORN, go_left=four(NEW))


def an_end_replaced_after_its_calibration():
    renew(calibrate(register(), NEAR).gauge)


def an_end_replaced_between_two_calibrations():
    renew(gauge := calibrate(register(), WORN).gauge)
    calibrate(gauge, "25.001")


def a_gauge_found_after_its_calibration():
    change(gauge := calibrate(register()).gauge, status="lost")
    change(gauge, status="in-service")


def a_repair_whose_review_is_closed():
    record = calibrate(register(), WORN, go_left=four(NEW))
    close_review(actor=COMMAND_LINE, review=record.impact_review, disposition="no-impact", reason="Unused.")


def an_inch_gauge_with_a_metric_form_tolerance():
    change(register(**INCH, form_tolerance="0.002", form_tolerance_reason="Drawing."), scheme="gagemaker")


def an_inch_gauge_measured_in_millimetres():
    calibrate(register(**INCH, scheme="gagemaker"), "25.401 mm", not_go="25.425 mm", uncertainty="0.0005 mm")


@pytest.mark.parametrize(
    "scene",
    [
        a_failure_whose_correction_awaits_approval,
        an_overdue_gauge_whose_pass_awaits_approval,
        a_first_pass_that_awaits_approval,
        a_repair_that_awaits_approval,
        an_end_replaced_after_its_calibration,
        an_end_replaced_between_two_calibrations,
        a_gauge_found_after_its_calibration,
        a_repair_whose_review_is_closed,
        an_inch_gauge_with_a_metric_form_tolerance,
        an_inch_gauge_measured_in_millimetres,
    ],
)
def test_the_copy_stands_as_the_original(export, scene):
    scene()
    files = {subject: export(subject) for subject in ("gauges", "calibrations")}
    for subject, path in files.items():
        if len(path.read_text(encoding="utf-8").splitlines()) > 1:
            run(f"import_{subject}", path)
            assert "0 added, 0 updated" in run(f"import_{subject}", path)
    send_alerts()

    def standing(gauge):
        alerts = set(gauge.alerts.filter(closed_at=None).values_list("kind", flat=True))
        records = list(gauge.calibrations.order_by("id").values_list("go", "uncertainty", "verdict"))
        wear = (gauge.wear_used, gauge.wear_stage)
        return (gauge.limit_set_id, gauge.status, gauge.recall_open, gauge.due, wear, alerts, records)

    original, copy = map(standing, Gauge.objects.order_by("id"))
    assert copy == original


@pytest.mark.parametrize(
    "moment", ["noon", "2026-06-10T09:00:00", "2026-06-11T09:00:00Z", "0001-01-01T00:00Z"]
)
def test_an_edited_place_in_the_day_is_refused(tmp_path, moment):
    register()
    (tmp_path / "h.csv").write_text(f"gauge,date,verdict,place_in_day\nPG-1,2026-06-10,pass,{moment}\n")
    assert "Empty the cell" in run("import_calibrations", tmp_path / "h.csv", "--dry-run", "--skip-invalid")

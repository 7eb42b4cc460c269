"""A gauge that is exported, and imported under another number, stands as it stood."""

import csv

import pytest
from django.http import HttpRequest

from calibration.alerts.run import send_alerts
from calibration.certificates.signing import sign_calibration
from calibration.reviews.closing import close_review
from inventory.accounts.access import COMMAND_LINE
from inventory.models import Gauge
from tests.lab import (
    NEAR,
    NEW,
    PASSWORD,
    WORN,
    calibrate,
    change,
    four,
    lend,
    master,
    open_reviews,
    prefer,
    register,
    renew,
    run,
)

pytestmark = pytest.mark.usefixtures("lab")
INCH = {"designation": '1" +.001/-0', "kind": "plug"}


def read(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def write(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0] if rows else ())
        writer.writeheader()
        writer.writerows(rows)


@pytest.fixture
def move(tmp_path):
    def there_and_back(edit=list):
        files = {subject: tmp_path / f"{subject}.csv" for subject in ("gauges", "calibrations")}
        for subject, path in files.items():
            run(f"export_{subject}", "--output", path)
            path.write_bytes(path.read_bytes().replace(b"PG-1", b"COPY"))
            write(path, edit(read(path)))
        for subject, path in files.items():
            if read(path):
                run(f"import_{subject}", path)
                assert "0 added, 0 updated" in run(f"import_{subject}", path)
        send_alerts()
        return Gauge.objects.get(number="PG-1"), Gauge.objects.get(number="COPY")

    return there_and_back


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


def a_backdated_failing_correction_that_awaits_approval():
    passed = calibrate(register(), date="2026-05-01")
    prefer(second_person_approval=True)
    calibrate(passed.gauge, WORN, "2026-04-01", supersedes=passed)


def a_new_gauge_that_failed_twice():
    gauge = register()
    for day in ("2026-05-01", "2026-05-02"):
        calibrate(gauge, "25.007", day, purpose="new")


def an_open_review_before_the_latest_record():
    calibrate(calibrate(register(), WORN, "2026-05-01").gauge)


def new_limits_and_no_record():
    change(register(designation="25 H8", last_calibrated="2026-05-01"), designation="25 H7")


def limits_for_an_item_that_had_none():
    calibrate(item := register(designation="", kind="other"), None, not_go=None, verdict="pass")
    change(item, kind="plug", designation="25 H7")


def full_remarks_and_a_master():
    master("PG-1 machine")
    calibrate(register(), masters=["PG-1 machine"], remarks="x" * 1990)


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
        a_backdated_failing_correction_that_awaits_approval,
        a_new_gauge_that_failed_twice,
        an_open_review_before_the_latest_record,
        new_limits_and_no_record,
        limits_for_an_item_that_had_none,
        full_remarks_and_a_master,
        an_inch_gauge_with_a_metric_form_tolerance,
        an_inch_gauge_measured_in_millimetres,
    ],
)
def test_the_copy_stands_as_the_original(move, scene):
    def standing(gauge):
        alerts = set(gauge.alerts.filter(closed_at=None).values_list("kind", flat=True))
        records = gauge.calibrations.order_by("id")
        kept = list(records.values_list("go", "uncertainty", "verdict", "impact_review__disposition"))
        wear = (gauge.wear_used, gauge.wear_stage)
        return (gauge.limit_set_id, gauge.status, gauge.call, gauge.due, wear, alerts, kept)

    scene()
    original, copy = map(standing, move())
    assert copy == original


@pytest.mark.parametrize(
    "edit",
    [
        lambda rows: rows[::-1],
        lambda rows: [row for row in rows if row.get("verdict") != "fail"],
        lambda rows: [
            {name: cell for name, cell in row.items() if "place_in_day" not in name} for row in rows
        ],
    ],
    ids=["reversed", "passes only", "no places"],
)
def test_an_edited_export_releases_no_failed_gauge(move, edit):
    a_backdated_failing_correction_that_awaits_approval()
    _original, copy = move(edit)
    assert copy.status == "quarantined"


def test_a_pass_of_unknown_place_does_not_outrank_that_days_failure(move):
    calibrate(calibrate(register()).gauge, WORN)
    _original, copy = move(lambda rows: [row | {"place_in_day": ""} for row in reversed(rows)])
    assert copy.status == "quarantined"


def test_a_row_that_was_copied_to_make_a_new_one_is_a_new_failure(tmp_path):
    a_repair_whose_review_is_closed()
    calibrate(Gauge.objects.get())
    run("export_calibrations", "--output", path := tmp_path / "history.csv")
    changed = {f"go_{n}": "24.990" for n in (1, 2, 3, 4)} | {f"go_left_{n}": "" for n in (1, 2, 3, 4)}
    write(path, [read(path)[0] | changed | {"verdict": ""}])
    run("import_calibrations", path)
    assert (Gauge.objects.get().status, len(open_reviews())) == ("quarantined", 1)


def test_a_used_up_gauge_arrives_used_up_until_it_passes(move):
    lend(calibrate(register(interval_uses=100)).gauge, 150)
    _original, copy = move()
    assert (copy.reasons, copy.uses) == (["used-up"], 150)
    assert calibrate(copy).gauge.usable


def test_what_would_release_the_original_releases_the_copy(move, admin):
    a_failure_whose_correction_awaits_approval()
    prefer(lab_name="Test lab", lab_country="DE")
    _original, copy = move()
    pending = copy.calibrations.get(needs_approval=True)
    sign_calibration(actor=admin, calibration=pending, password=PASSWORD, request=HttpRequest())
    copy.refresh_from_db()
    assert (copy.status, copy.calibrations.get(withdrawal=None)) == ("in-service", pending)


@pytest.mark.parametrize(
    "moment", ["noon", "2026-06-10T09:00:00", "2026-06-11T09:00:00Z", "0001-01-01T00:00Z"]
)
def test_an_edited_place_in_the_day_is_refused(tmp_path, moment):
    register()
    (tmp_path / "h.csv").write_text(f"gauge,date,verdict,place_in_day\nPG-1,2026-06-10,pass,{moment}\n")
    assert "Empty the cell" in run("import_calibrations", tmp_path / "h.csv", "--dry-run", "--skip-invalid")

"""Corrections, voids, approvals and renewals in awkward orders must leave the gauge as the events were."""

from datetime import date

import pytest
from django.http import HttpRequest

from calibration.alerts.raising import acknowledge
from calibration.alerts.run import send_alerts
from calibration.certificates.signing import sign_calibration
from calibration.models import Alert
from calibration.reviews.closing import close_review
from calibration.wear.disputes import witness
from gauges.refusal import Refusal
from inventory.accounts.access import COMMAND_LINE as ADMIN
from inventory.register.movements import issue_gauge, return_gauge
from tests.lab import (
    NEAR,
    NEW,
    NOT_GO,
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
    text_of,
    void,
)


@pytest.mark.parametrize(
    "then", [lambda g: calibrate(g, WORN), renew, lambda g: change(g, status="quarantined")]
)
def test_correcting_a_pass_does_not_undo_what_followed_it_that_day(gauge, then):
    passed = calibrate(gauge)
    then(gauge)
    calibrate(gauge, supersedes=passed, remarks="Added.")
    assert gauge.status == "quarantined"


def test_correcting_a_fail_does_not_undo_the_repair_nor_a_correction_the_uses(gauge):
    failed = calibrate(gauge, WORN)
    renew(gauge)
    passed = calibrate(gauge)
    lend(gauge, 150)
    calibrate(gauge, WORN, supersedes=failed)
    calibrate(gauge, supersedes=passed)
    assert (gauge.status, gauge.wear_used, gauge.uses) == ("in-service", 0, 150)


def test_a_correction_is_judged_by_the_limits_of_its_time_unless_asked(gauge, pages):
    old = calibrate(gauge, date="2026-03-01")
    change(gauge, designation="25 G7")
    url = f"/calibrations/{old.pk}/correct/"
    assert "GO 25.001 … 25.005" in text_of(pages.get(url))
    assert "GO 25.008 … 25.012" in text_of(pages.get(f"{url}?limits=present"))
    sent = {"go": four(NEW), "not_go": four(NOT_GO), "date": "2026-03-01", "reason": "Remarks."}
    assert text_of(pages.post(f"/gauges/{gauge.pk}/verdict/?corrects={old.pk}", sent)).startswith("Pass")
    record = pages.post(url, sent, follow=True).context["record"]
    assert (record.verdict, record.limits.designation, "limits have changed" in record.gauge.call) == (
        "pass",
        "25 H7",
        True,
    )


def test_a_failure_stands_until_its_correction_is_approved(gauge, technician, admin):
    calibrate(gauge, date="2026-03-01")
    prefer(second_person_approval=True)
    failed = calibrate(gauge, WORN, actor=technician)
    backdated = calibrate(gauge, WORN, "2026-01-01", actor=technician, supersedes=failed)
    assert gauge.status == "quarantined"
    with pytest.raises(Refusal, match="awaits approval"):
        calibrate(gauge, actor=technician, supersedes=failed)
    assert (void(backdated, admin).status, open_reviews()) == ("quarantined", [failed])
    mended = calibrate(
        gauge, actor=technician, supersedes=calibrate(gauge, NEAR, actor=technician, supersedes=failed)
    )
    assert (gauge.status, open_reviews()) == ("quarantined", [failed])
    prefer(lab_name="Test lab", lab_country="DE")
    sign_calibration(actor=admin, calibration=mended, password=PASSWORD, request=HttpRequest())
    gauge.refresh_from_db()
    assert (gauge.status, open_reviews(), gauge.calibrations.filter(withdrawal=None).count()) == (
        "in-service",
        [],
        2,
    )


def test_a_void_brings_back_the_call_for_calibration(lab):
    changed = register(last_calibrated="2026-03-01")
    change(changed, designation="25 H8")
    assert "limits have changed" in void(calibrate(changed, "25.005", not_go="25.033")).call
    renewed = register("PG-2")
    calibrate(renewed, date="2026-01-01")
    renew(renewed)
    passed = calibrate(renewed)
    change(renewed, status="quarantined")
    change(renewed, status="in-service")
    renew(renewed, "not_go", on=date(2025, 1, 1))
    assert void(passed).status == "quarantined"


def test_correcting_a_failures_remarks_neither_reopens_its_review_nor_mails_again(gauge, smtp):
    failed = calibrate(gauge, WORN)
    send_alerts()
    close_review(actor=ADMIN, review=failed.impact_review, disposition="no-impact", reason="Unused.")
    corrected = calibrate(gauge, WORN, supersedes=failed, remarks="Added.")
    send_alerts()
    assert (len(smtp.messages), open_reviews()) == (1, [])
    worse = calibrate(gauge, "24.990", supersedes=corrected)
    assert open_reviews() == [worse]
    assert "7 µm below" in Alert.objects.get().facts["remarks"][0]


def test_a_gauge_that_is_unfit_again_after_a_void_is_news(gauge, smtp):
    calibrate(gauge, WORN)
    send_alerts()
    acknowledge(actor=ADMIN, alert=Alert.objects.get())
    void(calibrate(gauge))
    send_alerts()
    assert (len(smtp.messages), Alert.objects.get(closed_at=None).acknowledged_at) == (2, None)


def test_days_out_are_due_soon_once_and_overdue_once(smtp, clock):
    prefer(remind_days=0)
    gauge = register(interval_days_out=25)
    calibrate(gauge)
    for days in (2, 2, 2, 22):
        issue_gauge(actor=ADMIN, gauge=gauge, job="J")
        send_alerts()
        clock.on(days=days)
        send_alerts()
        return_gauge(actor=ADMIN, gauge=gauge)
        send_alerts()
        clock.on(days=3)
    send_alerts()
    assert [message["Subject"].split(": ")[1] for message in smtp.messages] == ["due soon", "overdue"]


def test_a_master_that_was_lost_on_the_day_vouches_for_nothing(gauge, clock):
    machine = master()
    change(machine, status="lost")
    clock.on(days=5)
    calibrate(machine, None, not_go=None, verdict="pass")
    with pytest.raises(Refusal, match="lost as of 2026-06-12"):
        calibrate(gauge, date="2026-06-12", masters=["LM-1"])


def test_a_dispute_is_not_settled_by_another_end_or_other_limits(gauge):
    def finding(size, day):
        return witness(gauge, size, day, accepted=True).finding

    calibrate(gauge, NEAR, "2026-01-01")
    assert [finding(size, date(2026, 1, 1)) for size in ("25 H7", "25 H7N")] == [
        "conformed",
        "not-conforming",
    ]
    change(gauge, designation="25 H8")
    calibrate(gauge, "24.9962", "2026-03-01", not_go="25.033")
    assert finding("25 H7", date(2026, 2, 1)) == "presumed"
    calibrate(gauge, "24.990", not_go="25.033")
    calibrate(gauge, "25.005", not_go="25.033")
    assert finding("25 H8", date(2026, 6, 10)) == "not-shown"


@pytest.mark.parametrize("recorded", [False, True])
def test_a_date_from_before_the_change_does_not_answer_new_limits(lab, recorded):
    gauge = register(last_calibrated="2026-03-01")
    if recorded:
        calibrate(gauge, date="2026-03-01")
    change(gauge, designation="25 H6")
    changed = "Its limits have changed since its last calibration."
    # Only a pass answers for a record.
    for day, call in (("2026-03-02", changed), ("2026-06-10", changed if recorded else "")):
        change(gauge, last_calibrated=day)
        send_alerts()
        gauge.refresh_from_db()
        assert gauge.call == call


def test_a_gap_that_is_too_small_is_not_worn_out_by_an_old_reading(lab):
    gap = register(designation="25 g6", sides="go")
    calibrate(gap, "24.997", not_go=None)
    for low in ("yes", "no"):
        calibrate(gap, None, not_go=None, gap_method="stacks", go_passes_low=low, go_passes_high="no")
    assert (gap.status, gap.wear_stage) == ("quarantined", "")

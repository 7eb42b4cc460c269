"""Which failures open an impact review: those of a member that may have met a part."""

from datetime import date
from functools import partial

import pytest

from calibration.models import ImpactReview
from inventory.accounts.access import COMMAND_LINE
from inventory.register.movements import issue_gauge
from tests.lab import NEW, WORN, calibrate, four, lend, open_reviews, register, renew, void


def test_a_run_of_failures_has_one_review_whichever_is_voided(gauge):
    first, second, _third = (calibrate(gauge, WORN) for _time in range(3))
    assert open_reviews() == [first]
    void(first)
    assert open_reviews() == [second]


def test_after_a_renewal_only_the_old_ends_failure_opens_a_review(gauge):
    calibrate(gauge, date="2026-01-01")
    renew(gauge)
    void(calibrate(gauge, "25.000", purpose="new"))
    assert not ImpactReview.objects.exists()
    failed = calibrate(gauge, not_go="25.030", purpose="new")
    assert open_reviews() == [failed]


@pytest.mark.parametrize("purpose", ["new", "periodic"])
def test_a_new_not_go_end_has_met_no_part(gauge, purpose):
    calibrate(gauge, date="2026-01-01")
    renew(gauge, "not_go")
    calibrate(gauge, not_go="25.025", purpose=purpose)
    assert open_reviews() == []


def test_readings_as_left_mean_that_those_as_found_are_the_old_ends(gauge):
    calibrate(gauge, date="2026-01-01")
    renew(gauge)
    record = calibrate(gauge, "24.990", go_left=four(NEW), purpose="new")
    alert = gauge.alerts.get(closed_at=None)
    assert (gauge.status, open_reviews(), alert.kind) == ("in-service", [record], "failed")


def test_a_new_end_that_is_lapped_after_failing_has_met_no_part(gauge):
    calibrate(gauge, date="2026-01-01")
    renew(gauge)
    calibrate(gauge, "25.007", purpose="new")
    calibrate(gauge, "25.007", go_left=four(NEW), purpose="new")
    assert open_reviews() == []


def test_a_new_gauge_that_keeps_failing_has_a_review_only_once_it_was_issued(gauge):
    for day in ("2026-06-08", "2026-06-09"):
        calibrate(gauge, "25.007", day, purpose="new")
    assert open_reviews() == []
    issue_gauge(actor=COMMAND_LINE, gauge=gauge, job="J", concession="No other is at hand.")
    record = calibrate(gauge, "25.007", purpose="new")
    assert open_reviews() == [record]


def test_an_end_that_passed_on_the_day_of_its_renewal_is_new_no_longer(gauge, clock):
    renew(gauge)
    calibrate(gauge, purpose="new")
    clock.on(days=90)
    record = calibrate(gauge, WORN, purpose="new")
    assert open_reviews() == [record]


def test_an_end_was_in_use_if_issued_before_its_renewal_was_entered(gauge):
    calibrate(gauge, date="2026-01-01")
    lend(gauge)
    renew(gauge, on=date(2026, 6, 1))
    record = calibrate(gauge, WORN, purpose="new")
    assert open_reviews() == [record]


def test_a_renewal_after_the_failure_does_not_end_its_review(gauge):
    calibrate(gauge, date="2026-01-01")
    failed = calibrate(gauge, WORN, purpose="new")
    renew(gauge)
    corrected = calibrate(gauge, WORN, purpose="new", supersedes=failed, remarks="Added.")
    assert open_reviews() == [corrected]


def test_a_new_go_does_not_make_the_not_go_new(gauge):
    renew(gauge)
    record = calibrate(gauge, not_go="25.025")
    assert open_reviews() == [record]


def test_a_correction_that_fails_the_used_end_instead_opens_a_review(lab):
    gap = register(designation="25 h7")
    calibrate(gap, "24.997", "2026-01-01", not_go="24.979")
    renew(gap, "not_go")
    check = partial(calibrate, gap, None, not_go=None, gap_method="stacks")
    lower = {"go_passes_low": "yes", "not_go_passes_low": "yes"}
    first = check(**lower, go_passes_high="no", not_go_passes_high="yes")
    assert open_reviews() == []
    second = check(supersedes=first, go_passes_high="yes", not_go_passes_high="no")
    assert open_reviews() == [second]

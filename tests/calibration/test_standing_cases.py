"""Short sequences after which release 1.0.0 gave a wrong answer."""

import pytest
from django.core.management import CommandError

from calibration.models import ImpactReview
from calibration.reviews.closing import close_review
from calibration.wear.disputes import witness
from gauges.refusal import Refusal
from inventory.accounts.access import COMMAND_LINE
from tests.files import exported, without_timeline
from tests.lab import (
    NEW,
    WORN,
    ago,
    calibrate,
    change,
    lend,
    master,
    open_reviews,
    prefer,
    reasons,
    register,
    renew,
    text_of,
    the,
    void,
)

pytestmark = pytest.mark.usefixtures("lab")
either_export = pytest.mark.parametrize("form", [list, without_timeline], ids=["today's", "1.0.0's"])


@either_export
def test_an_old_export_does_not_bring_back_a_voided_pass(gauge, files, form):
    calibrate(gauge, date=ago(400))
    second = calibrate(gauge, date=ago(1))
    rows = form(exported())
    void(second)
    files.take(rows, location="Milling")
    assert (reasons(), the().location.name) == ("overdue", "Milling")


def test_voiding_the_correction_of_a_failure_leaves_the_failure(gauge):
    calibrate(gauge, date=ago(100))
    void(calibrate(gauge, WORN, supersedes=calibrate(gauge, WORN), remarks="Added."))
    (restored,) = open_reviews()
    assert (reasons(), restored.verdict, "remarks" in restored.inputs) == ("failed", "fail", False)


def test_a_hold_on_a_failed_gauge_outlasts_an_earlier_pass(gauge):
    calibrate(gauge, WORN, ago(10))
    change(gauge, status="quarantined")
    calibrate(gauge, date=ago(3))
    assert reasons() == "held"


def test_a_failure_ends_no_renewal():
    renew(gauge := register(last_calibrated=ago(2)), on=ago(10))
    calibrate(gauge, WORN, ago(5))
    assert reasons() == "failed renewed"


@pytest.mark.parametrize("typed", [True, False])
def test_a_failure_before_a_stated_date_stands_and_is_reviewed(files, typed):
    gauge = register(last_calibrated=ago(2))
    if typed:
        calibrate(gauge, WORN, ago(5))
    else:
        files.take([{"gauge": "PG-1", "date": ago(5), "verdict": "fail"}], "calibrations")
    assert (reasons(), len(open_reviews())) == ("failed", 1)


@either_export
@pytest.mark.parametrize("status", ["retired", "lost"])
def test_an_old_export_brings_no_gauge_back(gauge, files, form, status):
    calibrate(gauge)
    rows = form(exported())
    change(gauge, status=status)
    said = files.take(rows)
    assert (reasons(), "Left out: status" in said) == (status, form is without_timeline)


def test_a_renewal_in_a_file_calls_for_calibration(gauge, files):
    calibrate(gauge, date=ago(30))
    files.take([{"number": "PG-1", "go_renewed": ago(1)}])
    assert reasons() == "renewed"


@pytest.mark.parametrize("form", [list, without_timeline], ids=["today's", "1.0.0's"])
def test_a_renewal_outlasts_a_move(files, form):
    with files.elsewhere(edit=form):
        calibrate(gauge := register(), date=ago(30))
        renew(gauge, on=ago(20))
        calibrate(gauge, date=ago(10))
    assert (reasons(), witness(the(), "25 H7", ago(15), accepted=True).finding) == ("", "not-shown")
    void(the().calibrations.latest("date"))
    assert reasons() == "renewed"


def test_a_retired_gauges_hold_outlasts_a_move(files):
    with files.elsewhere():
        gauge = calibrate(register()).gauge
        change(gauge, status="quarantined")
        change(gauge, status="retired")
    change(the(), status="in-service")
    assert reasons() == "held"


def test_uses_outlast_a_move(files):
    with files.elsewhere():
        lend(calibrate(register(interval_uses=100)).gauge, 99)
    assert reasons() == ""
    lend(the(), 99)
    assert reasons() == "used-up"


@either_export
def test_a_renewal_before_a_stated_date_moves(files, form):
    with files.elsewhere(edit=form):
        renew(register(last_calibrated=ago(2)), on=ago(10))
    assert "renewed" in reasons()


@either_export
def test_an_export_from_before_the_first_pass_sets_no_due_date(gauge, files, form):
    rows = form(exported())
    calibrate(gauge)
    files.take(rows)
    assert (reasons(), the().due) == ("", ago(-365))


@either_export
def test_an_export_from_before_the_pass_holds_nothing(gauge, files, form):
    calibrate(gauge, WORN, ago(5))
    rows = form(exported())
    calibrate(gauge, date=ago(1))
    files.take(rows)
    assert reasons() == ""


def test_a_files_due_date_is_bounded_as_an_extension_is(gauge, files):
    calibrate(gauge, date=ago(800))
    with pytest.raises(CommandError, match="Nothing was imported"):
        files.take([{"number": "PG-1", "due": ago(-3650)}])
    assert "extended no further than" in files.take(
        [{"number": "PG-1", "due": ago(-3650)}], "gauges", "--skip-invalid"
    )
    assert reasons() == "overdue"


@pytest.mark.parametrize(
    ("policy", "said"),
    [
        ({"require_masters": True}, "requires the masters"),
        ({"require_uncertainty": True}, "requires the uncertainty"),
        ({"second_person_approval": True}, "1 added"),
    ],
)
def test_todays_calibration_from_a_file_is_held_to_the_labs_policy(gauge, files, policy, said):
    calibrate(gauge, WORN)
    prefer(**policy)
    assert said in files.take(
        [{"gauge": "PG-1", "date": ago(0), "verdict": "pass"}], "calibrations", "--skip-invalid"
    )
    assert reasons() == "failed"


def jobs_under_review(pages):
    (record,) = open_reviews()
    return [m.job for m in pages.get(record.impact_review.get_absolute_url()).context["exposure"].movements]


def test_a_new_gauges_pass_that_was_a_failure_is_reviewed(gauge, pages):
    passed = calibrate(gauge, purpose="new")
    lend(gauge)
    calibrate(gauge, WORN, supersedes=passed)
    assert jobs_under_review(pages) == ["J"]


@pytest.mark.parametrize("undo", [void, lambda passed: calibrate(passed.gauge, WORN, supersedes=passed)])
def test_a_closed_review_opens_again_when_the_pass_after_it_falls(gauge, pages, undo):
    review = calibrate(gauge, WORN, ago(10)).impact_review
    close_review(actor=COMMAND_LINE, review=review, disposition="no-impact", reason="Never used.")
    passed = calibrate(gauge, date=ago(5))
    lend(gauge)
    assert open_reviews() == []
    undo(passed)
    assert jobs_under_review(pages) == ["J"]
    assert "No product affected: Never used." in text_of(pages.get(review.get_absolute_url()))
    close_review(
        actor=COMMAND_LINE, review=ImpactReview.objects.get(), disposition="reinspected", reason="Done."
    )
    assert open_reviews() == []


def test_the_second_failure_gets_the_review_when_the_first_was_none(gauge):
    first, second = (calibrate(gauge, WORN, ago(days)) for days in (60, 2))
    calibrate(gauge, NEW, supersedes=first)
    assert open_reviews() == [second]


@pytest.mark.parametrize(
    "then",
    [
        lambda ring: calibrate(ring, WORN),
        lambda ring: change(ring, last_calibrated=ago(760)),
        lambda ring: renew(ring, on=ago(10)),
    ],
    ids=["it fails", "its stated date is corrected", "its renewal is entered late"],
)
def test_a_doubt_about_a_master_bars_the_gauge(gauge, then):
    calibrate(gauge, date=ago(5), masters=[(ring := register("M", last_calibrated=ago(30))).number])
    then(ring)
    assert reasons() == "in-doubt"


def test_a_gauge_whose_uses_ran_out_today_is_used_up_everywhere(pages):
    lend(master(interval_uses=10), 10)
    listed = text_of(pages.get("/gauges/?search=LM-1")).partition("LM-1 Length machine")[2]
    assert (reasons("LM-1"), "DO NOT USE: used up" in listed, "Usable:" in listed) == ("used-up", True, False)
    with pytest.raises(Refusal, match="used up"):
        calibrate(register(), masters=["LM-1"])


def test_a_closed_review_opens_again_after_a_move_too(files, pages):
    with files.elsewhere():
        review = calibrate(gauge := register(), WORN, ago(50)).impact_review
        close_review(actor=COMMAND_LINE, review=review, disposition="no-impact", reason="Never used.")
        calibrate(gauge, date=ago(40))
        lend(gauge)
    assert open_reviews() == []
    void(the().calibrations.latest("date"))
    assert jobs_under_review(pages) == ["J"]


def test_a_gauge_whose_limits_had_changed_settles_no_dispute(gauge, clock):
    calibrate(gauge)
    clock.on(days=9)
    change(gauge, designation="25 H6")
    assert [witness(gauge, "25 H7", ago(days), accepted=True).finding for days in (1, 0)] == [
        "presumed",
        "not-shown",
    ]

"""A doubt about a master bars the gauges that it touched, until they pass again or the record is accepted."""

import pytest

from calibration.alerts.run import send_alerts
from calibration.models import Alert
from calibration.timeline.accepting import accept_record
from gauges.refusal import Refusal
from inventory.accounts.access import COMMAND_LINE
from inventory.timeline.loading import standing_of
from tests.lab import WORN, ago, calibrate, change, prefer, reasons, register, text_of, the, void

pytestmark = pytest.mark.usefixtures("lab")


def chain(*numbers):
    """Each is calibrated with the one before it. Returns their records."""
    return [
        calibrate(register(number), date=ago(30 - n), masters=list(numbers[max(0, n - 1) : n]))
        for n, number in enumerate(numbers)
    ]


def test_it_shows_at_home_in_lists_in_the_mail_and_at_the_desk(pages, api, smtp):
    ring, _record = chain("M", "PG-1")
    calibrate(ring.gauge, WORN)
    send_alerts()
    assert "Master M failed its next calibration, on 2026-06-10." in smtp.texts()[0]
    assert "In doubt for its master (1)" in text_of(pages.get("/"))
    assert "DO NOT USE: in doubt" in text_of(pages.get("/gauges/?needs=in-doubt"))
    refused = api.post(f"/api/v1/gauges/{the().pk}/issue/", {"job": "J"}).json()
    assert refused == {"gauge": ["PG-1 is quarantined. Its last calibration is in doubt."]}
    with pytest.raises(Refusal, match="in doubt"):
        change(the(), status="in-service")


def test_it_passes_down_a_chain_and_ends_with_its_cause():
    top, *_others = chain("A", "B", "PG-1")
    failure = calibrate(top.gauge, WORN)
    assert [reasons(number) for number in ("A", "B", "PG-1")] == ["failed", "in-doubt", "in-doubt"]
    assert [standing_of(the(), ago(days)).reasons for days in (29, 28)] == [
        ["never-calibrated"],
        ["in-doubt"],
    ]
    void(failure)
    assert ([reasons("B"), reasons()], Alert.objects.filter(closed_at=None).count()) == (["", ""], 0)


def test_two_masters_that_check_each_other_are_read_in_order_of_time():
    first, _second = chain("A", "B")
    calibrate(first.gauge, date=ago(10), masters=["B"])
    void(first)
    assert [reasons("A"), reasons("B")] == ["in-doubt", "in-doubt"]


def test_a_file_that_changes_both_master_and_gauge_raises_it_at_once(files):
    register("M", last_calibrated=ago(30))
    calibrate(register(), date=ago(5), masters=["M"])
    files.take([{"number": number, "last_calibrated": ago(760)} for number in ("M", "PG-1")])
    assert reasons() == "in-doubt"


def test_a_masters_failing_correction_raises_it_before_its_approval():
    ring, _record = chain("M", "PG-1")
    passed = calibrate(ring.gauge)
    prefer(second_person_approval=True)
    calibrate(ring.gauge, WORN, supersedes=passed)
    assert reasons() == "in-doubt"


def test_a_new_pass_ends_it():
    ring, record = chain("M", "PG-1")
    calibrate(ring.gauge, WORN)
    calibrate(record.gauge)
    assert reasons() == ""


def test_what_befalls_a_master_after_its_use_raises_none():
    calibrate(register("M"))
    calibrate(register(), masters=["M"])
    change(the("M"), status="retired")
    assert reasons() == ""


def test_an_acceptance_answers_only_the_doubts_of_its_time(pages):
    chain("M", "N")
    record = calibrate(register(), date=ago(5), masters=["M", "N"])
    calibrate(the("N"), WORN)
    url = f"{record.get_absolute_url()}accept/"
    assert "This field is required" in text_of(pages.post(url))
    assert "admin accepted it on 2026-06-10" in text_of(
        pages.post(url, {"reason": "Not used for GO."}, follow=True)
    )
    assert reasons() == ""
    assert "not in doubt" in text_of(pages.post(url, {"reason": "Again."}))
    calibrate(the("M"), WORN)
    assert reasons() == "in-doubt"


def test_withdrawing_an_acceptance_brings_the_doubt_back(api):
    ring, record = chain("M", "PG-1")
    calibrate(ring.gauge, WORN)
    assert api.post(f"/api/v1/calibrations/{record.pk}/accept/", {"reason": "Checked."}).status_code == 200
    event = the().events.get(kind="record-accepted")
    answer = api.post(f"/api/v1/gauges/{the().pk}/events/{event.pk}/withdraw/", {"reason": "Hasty."})
    assert answer.json()["reasons"] == ["in-doubt"]


def test_with_approval_on_nobody_accepts_their_own_record(technician):
    chain("M")
    record = calibrate(register(), masters=["M"], actor=technician)
    calibrate(the("M"), WORN)
    prefer(second_person_approval=True)
    with pytest.raises(Refusal, match="someone else"):
        accept_record(actor=technician, calibration=record, reason="Mine is fine.")


def test_masters_and_acceptances_outlast_a_move(files):
    with files.elsewhere():
        ring, record = chain("M", "ACCEPTED")
        calibrate(register("DOUBTED"), date=ago(5), masters=["M"])
        calibrate(ring.gauge, WORN)
        accept_record(actor=COMMAND_LINE, calibration=record, reason="Checked.")
        chain("N", "LATER")
    calibrate(the("N"), WORN)
    assert [reasons(number) for number in ("ACCEPTED", "DOUBTED", "LATER")] == ["", "in-doubt", "in-doubt"]


def test_a_gauge_that_moves_without_its_doubtful_master_is_held(files):
    with files.elsewhere(
        edit=lambda rows: [row for row in rows if "M" not in (row.get("number"), row.get("gauge"))]
    ):
        ring, _record = chain("M", "PG-1")
        calibrate(ring.gauge, WORN)
    assert reasons() == "held"

"""What comes to light about a master reaches everything that rests on it."""

import pytest

from calibration.records.withdrawals import void_calibration
from calibration.timeline.doubts import doubts_about
from gauges.refusal import Refusal
from inventory.accounts.access import COMMAND_LINE
from tests.lab import NEW, calibrate, master, register, text_of

pytestmark = pytest.mark.usefixtures("lab")
DAY = "2026-06-01"


def judge(machine, verdict, date, **more):
    return calibrate(machine, None, date, not_go=None, verdict=verdict, **more)


def void(record):
    void_calibration(actor=COMMAND_LINE, calibration=record, reason="Another machine's.")


@pytest.mark.parametrize(
    ("later", "doubt"),
    [
        (lambda m, first: judge(m, "fail", "2026-06-05"), "failed its next calibration, on 2026-06-05"),
        (lambda m, first: judge(m, "fail", "2026-01-15", supersedes=first), "had failed on 2026-01-15"),
        (lambda m, first: judge(m, "fail", "2026-05-01"), "had failed on 2026-05-01"),
        (lambda m, first: void(first), "rested on a calibration of 2026-01-15 that has been withdrawn"),
    ],
)
def test_a_doubt_shows_wherever_the_results_do(pages, clock, later, doubt):
    machine, gauge = master(), register()
    record = calibrate(gauge, NEW, DAY, masters=["LM-1"])
    url, dispute = record.get_absolute_url(), f"/wear/dispute/?designation=25+H7&date={DAY}&accepted=PG-1"
    assert "The workpiece is satisfactory" in text_of(pages.get(dispute))
    clock.on(minutes=1)
    later(machine, machine.calibrations.get())
    for page in (url, f"{url}sign/", gauge.get_absolute_url(), dispute):
        assert f"Master LM-1 {doubt}." in text_of(pages.get(page))
    assert "The workpiece is satisfactory" not in text_of(pages.get(dispute))


@pytest.mark.parametrize(
    "later",
    [
        lambda m, first: judge(m, "pass", "2026-01-15", supersedes=first),
        lambda m, first: (judge(m, "pass", "2026-06-03"), judge(m, "fail", "2026-06-05")),
        lambda m, first: void(judge(m, "fail", "2026-06-05")),
    ],
    ids=["corrected to a pass", "passed before it failed", "the failure is void"],
)
def test_a_master_that_still_vouches_raises_no_doubt(clock, later):
    machine = master()
    record = calibrate(register(), NEW, DAY, masters=["LM-1"])
    clock.on(minutes=1)
    later(machine, machine.calibrations.get())
    assert doubts_about(record) == []


def test_a_sealed_master_past_its_interval_is_told_to_be_issued():
    master(date="2024-01-15", interval_from_first_issue=True)
    with pytest.raises(Refusal, match="Issue it first"):
        calibrate(register(), masters=["LM-1"])

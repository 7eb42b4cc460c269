"""A pass from a file must not overtake what came after it on its day."""

import pytest
from django.core.management import CommandError

from tests.files import SUBJECTS, exported
from tests.lab import NOT_GO, WORN, ago, calibrate, change, reasons, renew, void

THEN = {
    "failed": lambda gauge: calibrate(gauge, WORN),
    "held": lambda gauge: change(gauge, status="quarantined"),
    "lost": lambda gauge: change(gauge, status="lost"),
    "renewed": renew,
}


def take(files, *rows):
    cells = [row.rsplit(" ", 1) for row in rows]
    return files.take(
        [{"gauge": "PG-1", "date": f"2026-06-{d}", "verdict": v} for d, v in cells], "calibrations"
    )


@pytest.mark.parametrize("order", [SUBJECTS, SUBJECTS[::-1]])
@pytest.mark.parametrize("then", THEN)
@pytest.mark.parametrize("by_correction", [False, True])
def test_a_second_move_in_either_order(gauge, files, clock, order, then, by_correction):
    first = calibrate(gauge, date=ago(10))
    clock.on(days=1)
    with files.elsewhere(order):
        calibrate(gauge, date=ago(0), supersedes=first if by_correction else None)
        THEN[then](gauge)
    assert then in reasons()


@pytest.mark.parametrize("hour", [" 00:00:00", " 08:00", ""])
def test_equal_times_tell_nothing(gauge, files, hour):
    take(files, f"08{hour} fail", f"08{hour} pass", f"01{hour} pass")
    assert reasons() == "failed"


def test_times_with_offsets(gauge, files):
    take(files, "08T08:00Z fail", "08T09:30+02:00 pass")
    assert reasons() == "failed"


@pytest.mark.parametrize(
    "rows, expected",
    [
        (("08 09:00 pass", "08 15:00 fail"), "failed"),
        (("08 pass", "08 fail"), "failed"),
        (("08 15:00 fail", "08 16:00 pass"), ""),
        (("08 fail", "08 pass"), ""),
    ],
)
def test_a_file_that_has_grown(gauge, files, rows, expected):
    take(files, "08 fail")
    take(files, *rows)
    assert reasons() == expected


@pytest.mark.parametrize("then", ["failed", "lost", "renewed"])
def test_a_time_before_what_was_entered_that_day(gauge, files, then):
    calibrate(gauge, date=ago(10))
    THEN[then](gauge)
    assert "from later that day" in take(files, "10 06:00 pass")
    assert reasons() == then


def test_a_verdict_from_before_new_limits(gauge, files):
    calibrate(gauge, date=ago(10))
    change(gauge, designation="25 H8")
    take(files, "10 06:00 pass")
    assert reasons() == "limits-changed"


def test_other_readings_on_the_day_of_a_voided_pass_get_a_note(gauge, files):
    void(calibrate(gauge))
    readings = {f"{end}_{n}": size for end, size in (("go", "25.0031"), ("not_go", NOT_GO)) for n in "1234"}
    assert "was voided" in files.take([{"gauge": "PG-1", "date": ago(0), **readings}], "calibrations")


def test_an_exported_record_is_judged_by_its_own_limits_or_refused(gauge, files):
    with pytest.raises(CommandError), files.elsewhere(["calibrations"]):
        change(gauge, designation="25 H8")
        calibrate(gauge, "25.005", not_go="25.033")
    assert not gauge.calibrations.exists()
    with files.elsewhere([]):
        calibrate(gauge)
        rows = exported("calibrations")
    change(gauge, designation="25 H8")
    files.take(rows, "calibrations")
    record = gauge.calibrations.get()
    assert (record.verdict, record.limits.designation, reasons()) == ("pass", "25 H7", "limits-changed")

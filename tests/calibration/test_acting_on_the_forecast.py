from datetime import date, timedelta

import pytest

from calibration.alerts.run import send_alerts
from calibration.models import Alert
from calibration.records.saving import record_calibration
from calibration.records.withdrawals import undo_correction, void_calibration
from calibration.timeline import following
from calibration.wear.refresh import refresh_forecasts
from gauges.refusal import Refusal
from inventory.accounts.access import COMMAND_LINE
from inventory.models import Gauge
from inventory.register.movements import issue_gauge, return_gauge
from inventory.register.registrar import extend_due_date
from inventory.spreadsheets.short_list import short_rows
from inventory.timeline.loading import standing_of
from inventory.timeline.withdrawing import withdraw_event
from tests.lab import NEW, calibrate, prefer, reasons, register, text_of, the

pytestmark = pytest.mark.usefixtures("lab")
TODAY = date(2026, 6, 10)


def wearing(number="PG-1", sizes=(NEW, "25.001", "24.999"), last=date(2026, 6, 1), months=36):
    """At 2 µm a year, its line reaches the wear limit of 24.997 a year after its last visit."""
    gauge = register(number, interval_months=months)
    for back, size in zip(range(len(sizes) - 1, -1, -1), sizes, strict=True):
        record = calibrate(gauge, size, last - timedelta(365 * back))
    return record


def test_past_its_expected_date_a_gauge_is_probably_worn_out_everywhere(pages, api, smtp, clock):
    wearing(last=date(2025, 6, 20))
    send_alerts(at_once=True)
    assert "robably worn" not in smtp.texts()[0]
    clock.on(days=10)
    send_alerts(at_once=True)
    assert "It is probably worn out: calibrate it now." in smtp.texts()[-1]
    for path in ("/", "/gauges/?needs=probably-worn-out", "/desk/?gauge=PG-1", the().get_absolute_url()):
        assert "Probably worn out: calibrate it now" in text_of(pages.get(path))
    assert api.get(f"/api/v1/gauges/{the().pk}/").json()["warnings"] == ["probably-worn-out"]
    assert "worn past its limit" in list(short_rows(Gauge.objects.all()))[1][-1]
    pages.post("/desk/?gauge=PG-1", {"job": "J"})
    assert "PG-1: Probably worn out: calibrate it now" in text_of(pages.get("/labs/"))
    calibrate(the(), "24.997")
    assert not Alert.objects.filter(kind="probably-worn-out", closed_at=None)
    assert "calibrate it now" not in text_of(pages.get("/gauges/"))


def test_a_far_date_is_a_year_and_little_data_is_said(pages):
    shown = text_of(pages.get(wearing(sizes=(NEW, "25.0025")).gauge.get_absolute_url()))
    assert "Expected 2037 " in shown
    assert "rest on little data" in shown


def test_the_early_date_brings_the_due_date_forward_only_as_a_setting(clock):
    wearing()
    assert the().due == date(2029, 6, 1)
    prefer(wear_brings_due_forward=True)
    send_alerts()
    due = the().due
    assert due == the().wear_out_early < date(2027, 6, 1)
    assert the().audit.get(action="due-moved-by-wear").changes == {"due": ["2029-06-01", str(due)]}
    clock.on(days=(due - TODAY).days + 1)
    assert reasons() == "overdue"
    prefer(wear_brings_due_forward=False)
    send_alerts()
    assert (reasons(), the().due) == ("", date(2029, 6, 1))


def test_a_date_that_has_passed_comes_with_notice_that_does_not_slide(clock):
    prefer(wear_brings_due_forward=True)
    wearing(last=date(2025, 1, 1))
    for _day in range(3):
        following.review([the()])
        assert the().due == TODAY + timedelta(30)
        clock.on(days=20)
    assert (reasons(), standing_of(the(), TODAY + timedelta(30)).usable) == ("overdue", True)
    calibrate(the(), NEW, go_left=None)
    assert reasons() == ""


def test_an_amended_reading_moves_the_date_and_an_admin_can_overrule_it(clock):
    prefer(wear_brings_due_forward=True)
    record = wearing(sizes=(NEW, "25.002", "24.9972"))
    clock.on(days=200)
    assert reasons() == "overdue"
    calibrate(the(), "25.001", record.date, supersedes=record)
    assert (reasons(), the().due) == ("", the().wear_out_early)
    with pytest.raises(Refusal, match="withdraw that"):
        extend_due_date(actor=COMMAND_LINE, gauge=the(), until=date(2029, 6, 5), reason="Busy.")
    withdraw_event(actor=COMMAND_LINE, event=the().events.filter(kind="wear-due").last(), reason="Idle.")
    send_alerts()
    assert the().due == date(2029, 6, 1)


def test_a_fit_leaves_each_gauge_as_its_own_review_would():
    def state():
        alerts = Alert.objects.filter(closed_at=None).order_by("gauge", "kind")
        dates = [(g.wear_out_early, g.wear_out_expected, g.forecast) for g in map(the, numbers)]
        return dates, [(a.gauge_id, a.kind, a.facts.get("early"), a.facts.get("expected")) for a in alerts]

    numbers = [f"G-{n}" for n in range(12)]
    for n, number in enumerate(numbers):
        sizes = [f"{25.003 - visit * (0.6 + n / 10) / 1000:.5f}" for visit in range(4)]
        wearing(number, sizes, date(2025, 6, 1), months=24)
    following.review(list(map(the, numbers)))
    alone = state()
    assert refresh_forecasts(at_once=True)
    fitted = state()
    following.review(list(map(the, numbers)))
    assert alone != fitted == state()


@pytest.mark.parametrize("days", [-1, 0, 1])
def test_amending_anything_but_the_readings_releases_no_gauge(clock, days):
    prefer(wear_brings_due_forward=True)
    record = wearing(last=date(2025, 1, 1))
    clock.on(days=40)
    calibrate(the(), "24.999", record.date + timedelta(days), supersedes=record)
    assert (reasons(), the().due) == ("overdue", TODAY + timedelta(30))
    assert not standing_of(the(), TODAY + timedelta(35)).usable


def test_only_the_date_in_force_can_be_overruled_and_that_outlasts_an_amendment():
    record = wearing()
    for is_on in (True, False, True):
        prefer(wear_brings_due_forward=is_on)
        send_alerts()
    first, ended, last = the().events.filter(kind="wear-due").order_by("id")
    with pytest.raises(Refusal, match="cannot be withdrawn"):
        withdraw_event(actor=COMMAND_LINE, event=ended, reason="Test.")
    withdraw_event(actor=COMMAND_LINE, event=first, reason="Test.")
    send_alerts()
    assert the().due == the().wear_out_early
    withdraw_event(actor=COMMAND_LINE, event=last, reason="Idle.")
    calibrate(the(), "24.999", record.date, supersedes=record, remarks="Cleaned.")
    assert the().due == date(2029, 6, 1)


@pytest.mark.parametrize("days", [0, 3])
def test_a_gauge_whose_expected_uses_are_spent_is_probably_worn_out(api, clock, days):
    def use(count):
        issue_gauge(actor=COMMAND_LINE, gauge=the(), job="J")
        return_gauge(actor=COMMAND_LINE, gauge=the(), uses=count)
        send_alerts()

    calibrate(register(interval_months=36), NEW)
    clock.on(days=300)
    use(3000)
    calibrate(the(), "25.001")
    assert the().forecast["uses_left"][1] == 6000
    clock.on(days=days)
    use(30_000)
    clock.on(days=14)
    shown = api.get(f"/api/v1/gauges/{the().pk}/").json()
    assert (shown["wear"]["uses_left"], shown["warnings"]) == ([0, 0, 0], ["probably-worn-out"])


def test_a_reading_on_the_next_day_gives_no_rate():
    gauge = register()
    calibrate(gauge, NEW, date(2026, 3, 1))
    calibrate(gauge, "25.0027", date(2026, 3, 2))
    assert the().forecast == {"none": "too-little"}


def test_no_date_lies_before_a_later_pass_with_no_readings():
    wearing(last=date(2025, 1, 1))
    outside = {"verdict": "pass", "outside_lab": "Lab"}
    for day, early in ((date(2025, 12, 1), date(2025, 12, 1)), (date(2026, 5, 1), None)):
        record_calibration(actor=COMMAND_LINE, gauge=the(), entered=outside | {"date": day})
        assert the().wear_out_early == early


@pytest.mark.parametrize("mistake", ["another record", "another date", "another reading"])
def test_taking_back_a_mistake_makes_it_overdue_again(clock, mistake):
    prefer(wear_brings_due_forward=True)
    record = wearing(last=date(2025, 1, 1))
    clock.on(days=40)
    if mistake == "another record":
        wrong, take_back = calibrate(the(), "24.9978"), void_calibration
    else:
        size, day = ("24.999", TODAY + timedelta(39)) if mistake == "another date" else (NEW, record.date)
        wrong, take_back = calibrate(the(), size, day, supersedes=record), undo_correction
    assert reasons() == ""
    take_back(actor=COMMAND_LINE, calibration=wrong, reason="Another gauge.")
    assert (reasons(), the().due) == ("overdue", TODAY + timedelta(30))

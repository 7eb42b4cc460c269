from datetime import date, timedelta

import pytest

from calibration.alerts.run import send_alerts
from calibration.models import Alert
from calibration.timeline import following
from calibration.wear.refresh import refresh_forecasts
from gauges.refusal import Refusal
from inventory.accounts.access import COMMAND_LINE
from inventory.register.registrar import extend_due_date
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

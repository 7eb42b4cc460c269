"""Events on the pages and in the API, and taking back a mistake."""

import lxml.html
import pytest
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError, transaction

from calibration.records.withdrawals import undo_correction
from gauges.refusal import Refusal
from inventory.accounts.access import COMMAND_LINE
from inventory.models import Event, EventWithdrawal
from inventory.timeline.withdrawing import withdraw_event
from tests.lab import NEAR, WORN, ago, calibrate, change, lend, prefer, reasons, register, renew, text_of, the

pytestmark = pytest.mark.usefixtures("lab")


def withdraw(kind, actor=COMMAND_LINE):
    withdraw_event(actor=actor, event=Event.objects.filter(kind=kind).earliest("id"), reason="A slip.")


def test_the_api_gives_the_standing_on_any_day(gauge, api, clock):
    calibrate(gauge, date="2025-06-01")
    clock.on(days=5)
    change(gauge, status="quarantined", reason="Dropped.")
    url = f"/api/v1/gauges/{gauge.pk}/"
    answers = [
        api.get(f"{url}standing/?on={day}").json() for day in ("2025-05-31", "2026-06-01", "2026-06-14")
    ]
    assert [(a["usable"], a["reasons"], a["due"]) for a in answers] == [
        (False, ["never-calibrated"], "2026-06-10"),
        (True, [], "2026-06-01"),
        (False, ["overdue"], "2026-06-01"),
    ]
    assert api.get(f"{url}standing/").json()["since"] == {"held": "2026-06-15", "overdue": "2026-06-02"}
    assert (api.get(url).json()["usable"], api.get(url).json()["reasons"]) == (False, ["held", "overdue"])
    assert [(e["date"], e["kind"], e["reason"]) for e in api.get(f"{url}events/").json()["results"]] == [
        ("2026-06-10", "registered", ""),
        ("2026-06-15", "held", "Dropped."),
    ]
    for query in ("on=soon", "on=9999-12-31", "day=2026-01-01"):
        assert api.get(f"{url}standing/?{query}").status_code == 400


def test_the_list_knows_when_time_alone_has_made_a_gauge_unusable(api, clock):
    register(last_calibrated=ago(360))
    for days, usable in ((5, "true"), (1, "false")):
        clock.on(days=days)
        (listed,) = api.get(f"/api/v1/gauges/?usable={usable}").json()["results"]
        assert listed["usable"] == (usable == "true")


def test_the_page_tells_the_timeline_in_sentences(gauge, pages, clock):
    calibrate(gauge, date=ago(30))
    lend(gauge, 40)
    clock.on(days=1)
    renew(gauge)
    change(gauge, interval_months=6, interval_uses=500)
    shown = text_of(pages.get(gauge.get_absolute_url()))
    told = (
        "DO NOT USE: end replaced An end was replaced or reset.",
        "2026-06-11 Its interval was set to 6 months or 500 uses.",
        "2026-06-11 Its GO end was replaced. (command line): Chipped.",
        "2026-06-10 Returned after 40 parts.",
        "2026-06-10 Issued to J.",
        "2026-06-10 Registered, with an interval of 12 months.",
        "2026-05-11 Passed its calibration.",
    )
    places = [shown.index(sentence) for sentence in told]
    assert places == sorted(places)


def test_lengthening_an_overdue_gauges_interval_needs_a_reason_and_keeps_the_overdue_days(pages):
    gauge = register(last_calibrated="2025-05-01")
    url = f"/gauges/{gauge.pk}/edit/"
    (form,) = lxml.html.fromstring(pages.get(url).content).xpath("//form[@id='gauge']")
    sent = dict(form.form_values()) | {"interval_months": "24"}
    assert "puts it back in date. Give a reason." in text_of(pages.post(url, sent))
    assert (reasons(), the().interval_months) == ("overdue", 12)
    shown = text_of(pages.post(url, sent | {"reason": "Seldom used."}, follow=True))
    assert (reasons(), "2026-05-02 Overdue from this day until 2026-06-10." in shown) == ("", True)


def test_a_withdrawn_event_stays_on_the_page_and_no_longer_counts(gauge, pages):
    calibrate(gauge, NEAR)
    renew(gauge)
    url = f"/events/{gauge.events.get(kind='renewed').pk}/withdraw/"
    assert "This field is required" in text_of(pages.post(url))
    shown = text_of(pages.post(url, {"reason": "Another gauge's."}, follow=True))
    assert "Withdrawn by admin on 2026-06-10: Another gauge's." in shown
    assert (reasons(), the().wear_stage) == ("", "near-limit")
    assert "already been withdrawn" in text_of(pages.post(url, {"reason": "Again."}))


def test_withdrawing_an_interval_brings_back_the_one_before():
    change(register(last_calibrated=ago(400)), interval_months=24)
    withdraw("interval-set")
    assert (reasons(), the().interval_months) == ("overdue", 12)


def test_what_cannot_be_withdrawn_and_by_whom(gauge, technician):
    change(gauge, designation="25 H8", status="quarantined")
    with pytest.raises(PermissionDenied):
        withdraw("held", technician)
    with pytest.raises(Refusal, match="cannot be withdrawn"):
        withdraw("registered")
    with pytest.raises(Refusal, match="First edit it back"):
        withdraw("limits-set")
    change(gauge, designation="25 H7")
    withdraw("limits-set")
    assert EventWithdrawal.objects.count() == 1


@pytest.mark.parametrize("model", [Event, EventWithdrawal])
def test_the_database_keeps_events_standing(gauge, model):
    change(gauge, status="lost")
    withdraw("lost")
    for attempt in (lambda: model.objects.update(by="x"), lambda: model.objects.all()._raw_delete("default")):
        with pytest.raises(DatabaseError, match="Records stand"), transaction.atomic():
            attempt()


def test_a_verdict_alone_does_not_vouch_for_limits_that_came_later(gauge, files):
    calibrate(gauge, date=ago(100))
    change(gauge, designation="25 H8")
    record = calibrate(gauge, None, ago(5), not_go=None, verdict="pass", outside_lab="Outside lab")
    files.take([{"gauge": "PG-1", "date": ago(4), "verdict": "pass"}], "calibrations")
    assert (reasons(), record.limits.designation) == ("limits-changed", "25 H7")


def test_a_verdict_whose_date_is_corrected_takes_the_limits_of_that_day(gauge):
    change(gauge, designation="25 H6")
    record = calibrate(gauge, None, not_go=None, verdict="pass", outside_lab="Outside lab")
    for day, then in ((ago(9), "limits-changed"), (ago(0), "")):
        record = calibrate(gauge, None, day, not_go=None, supersedes=record)
        assert reasons() == then


def test_a_verdict_keeps_its_place_before_new_limits_when_its_date_is_corrected_to_their_day(gauge):
    record = calibrate(gauge, None, ago(1), not_go=None, verdict="pass", outside_lab="Outside lab")
    change(gauge, designation="25 H6")
    calibrate(gauge, None, ago(0), not_go=None, supersedes=record)
    assert reasons() == "limits-changed"


def test_an_items_first_limits_call_for_no_calibration():
    item = register(designation="", kind="other", last_calibrated=ago(5))
    change(item, kind="plug", designation="25 H7")
    assert reasons() == ""
    change(item, designation="25 H8")
    assert reasons() == "limits-changed"


def test_undoing_a_correction_restores_the_earlier_values_and_awaits_approval_like_any(gauge, api):
    first = calibrate(gauge, NEAR, ago(5), remarks="As typed.")
    wrong = calibrate(gauge, WORN, ago(4), supersedes=first, remarks="Wrong.")
    with pytest.raises(Refusal, match="nothing to undo"):
        undo_correction(actor=COMMAND_LINE, calibration=calibrate(register("PG-2")), reason="No.")
    restored = api.post(f"/api/v1/calibrations/{wrong.pk}/undo/", {"reason": "It was right."}).json()
    assert (restored["corrects"], restored["date"], restored["details"]) == (
        wrong.pk,
        str(ago(5)),
        {"remarks": "As typed."},
    )
    assert reasons() == ""
    failed = calibrate(gauge, WORN, supersedes=gauge.calibrations.get(withdrawal=None))
    prefer(second_person_approval=True)
    undo_correction(actor=COMMAND_LINE, calibration=failed, reason="Right after all.")
    assert reasons() == "failed"

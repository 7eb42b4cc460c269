import pytest
from django.core.management import CommandError

from calibration.alerts.run import send_alerts
from calibration.models import Alert, Mail
from calibration.records.withdrawals import void_calibration
from calibration.reviews.closing import DISPOSITIONS, close_review
from inventory.accounts.access import COMMAND_LINE
from inventory.register.movements import issue_gauge, return_gauge
from tests.lab import NEAR, NEW, WORN, calibrate, change, four, prefer, register, run, text_of


@pytest.fixture(autouse=True)
def no_repeats(lab):
    prefer(remind_days=0)


def test_the_near_limit_mail_gives_figures_link_and_advice_in_text_and_html(smtp):
    gauge = register()
    calibrate(gauge, NEAR)
    assert Alert.objects.get().kind == "near-limit"
    send_alerts()
    (message,) = smtp.messages
    assert message["Subject"] == "[Gaugebook] PG-1: near its wear limit"
    for kind in ("plain", "html"):
        body = message.get_body([kind]).get_content()
        for expected in (
            "24.998 mm, 1 µm from its wear limit of 24.997 mm: 83 %",
            "from the workshop to inspection",
            "order its replacement",
        ):
            assert expected in body
        assert f"http://127.0.0.1:8000/gauges/{gauge.pk}/" in body


def test_one_message_a_recipient_for_all_that_is_new_and_none_twice(smtp, settings):
    settings.GAUGEBOOK_ALERT_TO = ["a@example.com", "b@example.com", "A@example.com"]
    calibrate(register("FINE"))
    send_alerts()
    assert not smtp.messages
    calibrate(register("FAILED"), WORN)
    register("LATE", last_calibrated="2025-06-09")
    register("SOON", last_calibrated="2025-07-10")
    register("NEVER")
    send_alerts()
    send_alerts()
    assert sorted(message["To"] for message in smtp.messages) == ["a@example.com", "b@example.com"]
    assert smtp.messages[0]["Subject"] == "[Gaugebook] 1 failed or worn out, 1 overdue, 2 due soon"
    assert "1 µm below the wear limit" in smtp.texts()[0] and "never been calibrated" in smtp.texts()[0]


def test_the_same_state_found_again_is_no_news(smtp):
    gauge = register()
    calibrate(gauge, NEAR, "2026-06-01")
    send_alerts()
    calibrate(gauge, NEAR, "2026-06-02")
    wrong = calibrate(gauge, NEW)
    void_calibration(actor=COMMAND_LINE, calibration=wrong, reason="Another gauge.")
    send_alerts()
    assert len(smtp.messages) == 1
    assert Alert.objects.filter(closed_at=None, kind="near-limit").count() == 1


def test_nothing_about_a_retired_gauge_or_what_was_put_right(smtp):
    retired, mended = register("RETIRED"), register("MENDED")
    calibrate(retired, NEAR)
    calibrate(mended, WORN)
    smtp.stop()
    send_alerts()
    change(retired, status="retired")
    calibrate(mended, NEW)
    smtp.start()
    send_alerts(at_once=True)
    assert (smtp.messages, Mail.objects.get().state) == ([], "needless")


def test_time_alone_raises_due_soon_and_then_overdue(smtp, clock):
    register(last_calibrated="2025-08-01")
    subjects = []
    for days in (21, 1, 30, 1):
        clock.on(days=days)
        send_alerts()
        subjects.append([message["Subject"].split(": ")[1] for message in smtp.messages])
    assert subjects == [[], ["due soon"], ["due soon"], ["due soon", "overdue"]]


def test_a_scheduler_that_was_down_for_days_loses_nothing_and_every_page_says_so(smtp, clock, pages):
    register(last_calibrated="2025-07-15")
    send_alerts()
    assert "scheduler has stopped" not in text_of(pages.get("/gauges/"))
    clock.on(days=10)
    assert all("scheduler has stopped" in text_of(pages.get(url)) for url in ("/", "/calculator/", "/admin/"))
    send_alerts()
    assert "due on 2026-07-15" in smtp.texts()[0]


def test_an_outage_delays_and_then_one_mail_goes_under_its_first_message_id(smtp, pages, clock):
    smtp.stop()
    calibrate(register(), NEAR)
    with pytest.raises(CommandError, match="will be tried again"):
        run("send_alerts")
    assert "ConnectionRefusedError" in text_of(pages.get("/alerts/"))
    first_id = Mail.objects.get().message_id
    calibrate(register("PG-2"), WORN)
    smtp.start()
    send_alerts()
    assert not smtp.messages
    clock.on(minutes=1)
    send_alerts()
    assert [message["Message-ID"] for message in smtp.messages] == [first_id]
    assert "PG-1" in smtp.texts()[0] and "PG-2" in smtp.texts()[0]


def test_one_refused_recipient_holds_up_no_other(smtp, settings):
    settings.GAUGEBOOK_ALERT_TO, smtp.refuses = ["gone@example.com", "lab@example.com"], {"gone@example.com"}
    register()
    assert send_alerts() == {"sent": 1, "failed": 1}
    assert "550" in Mail.objects.get(state="failed").error
    smtp.refuses = set()
    assert send_alerts(at_once=True) == {"sent": 1}


def test_nothing_new_joins_a_mail_that_may_have_left(smtp, settings):
    settings.EMAIL_TIMEOUT, smtp.hangs = 1, True
    register()
    assert send_alerts() == {"failed": 1}
    smtp.hangs = False
    register("PG-2")
    send_alerts(at_once=True)
    ids = [message["Message-ID"] for message in smtp.messages]
    assert ids[0] == ids[1] != ids[2]
    assert ["PG-2" in text for text in smtp.texts()] == [False, False, True]


def test_without_a_mail_server_mails_are_shown_and_leave_once_there_is_one(smtp, settings, pages):
    settings.SENDS_MAIL = False
    calibrate(register(), NEAR)
    assert send_alerts() == {"kept": 1}
    assert not send_alerts()
    assert "none leave" in text_of(pages.get("/alerts/"))
    assert "clause 3.10" in text_of(pages.get(f"/alerts/mails/{Mail.objects.get().pk}/"))
    settings.SENDS_MAIL = True
    assert send_alerts() == {"sent": 1}
    assert not send_alerts()


def test_users_text_stays_text_in_headers_and_html(smtp):
    register("<b>X\r\nBcc: other@example.com")
    send_alerts()
    (message,) = smtp.messages
    assert message["Bcc"] is None
    assert "&lt;b&gt;X" in message.get_body(["html"]).get_content()


def test_a_gauge_mended_on_the_spot_is_reported_until_its_review_is_closed(smtp):
    gauge = register()
    record = calibrate(gauge, WORN, go_left=four(NEW))
    send_alerts()
    (text,) = smtp.texts()
    assert gauge.status == "in-service"
    assert "Failed as found on 2026-06-10, and passed as left" in text and "1 µm below the wear limit" in text
    close_review(
        actor=COMMAND_LINE, review=record.impact_review, disposition=next(iter(DISPOSITIONS)), reason="Seen."
    )
    assert Alert.objects.get(kind="failed").closed_at


@pytest.mark.parametrize(("uses", "mails"), [(899, 0), (900, 1)])
def test_nine_tenths_of_the_allowed_uses_are_due_soon(smtp, uses, mails):
    gauge = register(interval_uses=1000)
    calibrate(gauge)
    issue_gauge(actor=COMMAND_LINE, gauge=gauge, job="J")
    return_gauge(actor=COMMAND_LINE, gauge=gauge, uses=uses)
    send_alerts()
    assert ["900 of the 1000 uses" in text for text in smtp.texts()] == [True] * mails


@pytest.mark.parametrize("spare", [False, True])
def test_a_mail_says_when_the_workshops_last_sound_gauge_is_gone(smtp, spare):
    calibrate(register(), WORN)
    calibrate(register("OTHER", use="workshop" if spare else "inspection"))
    send_alerts()
    assert ("no usable gauge left" in smtp.texts()[0]) != spare

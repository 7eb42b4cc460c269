import pytest

from calibration.alerts.audience import subscribe
from calibration.alerts.run import send_alerts
from calibration.models import Alert
from inventory.accounts import people
from inventory.accounts.access import COMMAND_LINE, actor_for
from inventory.register.movements import issue_gauge, return_gauge
from tests.lab import NEAR, WORN, calibrate, change, prefer, register, user


def person(name, role="viewer"):
    return actor_for(user(name, role, f"{name}@example.com"))


def heard(smtp, name):
    return [
        message["Subject"].removeprefix("[Gaugebook] ")
        for message in smtp.messages
        if message["To"] == f"{name}@example.com"
    ]


def test_subscriptions_by_location_and_kind(smtp):
    turning = register("T", location="Turning")
    subscribe(actor=person("turner"), location=turning.location)
    subscribe(actor=person("buyer"), kind="near-limit")
    person("nobody")
    calibrate(turning, WORN)
    calibrate(register("M", location="Milling"), NEAR)
    send_alerts()
    assert [heard(smtp, name) for name in ("turner", "buyer", "nobody")] == [
        ["T: failed or worn out"],
        ["M: near its wear limit"],
        [],
    ]


@pytest.mark.parametrize(("pace", "hours"), [("daily", 18), ("weekly", 4 * 24 + 18)])
def test_a_digest_waits_for_its_morning(smtp, clock, pace, hours):
    subscribe(actor=person("reader"), pace=pace)
    for number in ("A", "B"):
        calibrate(register(number), NEAR)
        send_alerts()
    clock.on(hours=hours - 1)
    send_alerts()
    assert heard(smtp, "reader") == []
    clock.on(hours=1, minutes=1)
    send_alerts()
    assert heard(smtp, "reader") == ["2 near its wear limit"]


def test_alerts_wait_for_a_first_address_and_then_go_to_the_admins(smtp, settings):
    settings.GAUGEBOOK_ALERT_TO = []
    register()
    assert not send_alerts()
    person("boss", "admin")
    send_alerts()
    assert heard(smtp, "boss") == ["PG-1: due soon"]


def test_the_holder_hears_until_the_gauge_is_back(smtp, clock):
    prefer(remind_days=0)
    person("holder", "operator")
    gauge = register()
    calibrate(gauge, NEAR, "2025-07-20")
    send_alerts()
    issue_gauge(actor=COMMAND_LINE, gauge=gauge, person="Holder")
    send_alerts()
    clock.on(days=11)
    send_alerts()
    return_gauge(actor=COMMAND_LINE, gauge=gauge)
    clock.on(days=40)
    send_alerts()
    assert heard(smtp, "holder") == ["PG-1: near its wear limit", "PG-1: due soon"]
    assert heard(smtp, "lab")[-1] == "PG-1: overdue"


def test_what_stays_unacknowledged_is_repeated_and_then_escalated(smtp, clock):
    person("boss", "admin")
    calibrate(register(), WORN)
    for _week in range(6):
        send_alerts()
        send_alerts()
        clock.on(days=7, minutes=1)
    subject = "PG-1: failed or worn out"
    assert heard(smtp, "lab") == [
        subject,
        f"Reminder: {subject}",
        f"Reminder: {subject}",
        f"Escalated: {subject}",
    ]
    assert heard(smtp, "boss") == [f"Escalated: {subject}"]


def test_acknowledging_ends_the_repeats_but_not_the_first_mail(smtp, clock, pages):
    calibrate(register(), WORN)
    pages.post(f"/alerts/{Alert.objects.get().pk}/acknowledge/")
    send_alerts()
    clock.on(days=8)
    send_alerts()
    assert (len(smtp.messages), Alert.objects.get().acknowledged_by) == (1, "admin")


def test_a_weekly_digest_does_not_hold_up_the_escalation(smtp, clock):
    prefer(remind_days=1)
    person("boss", "admin")
    subscribe(actor=person("reader"), pace="weekly")
    calibrate(register(), WORN)
    for _day in range(4):
        send_alerts()
        clock.on(days=1, minutes=1)
    assert heard(smtp, "boss") == ["Escalated: PG-1: failed or worn out"]


def test_the_holder_of_a_gauge_that_is_quarantined_is_told_to_bring_it_back(smtp):
    person("holder", "operator")
    gauge = register()
    calibrate(gauge)
    issue_gauge(actor=COMMAND_LINE, gauge=gauge, person="holder")
    change(gauge, status="quarantined", reason="Dropped.")
    send_alerts()
    assert len(heard(smtp, "holder")) == 1 and all("Bring it back" in text for text in smtp.texts())
    return_gauge(actor=COMMAND_LINE, gauge=gauge)
    send_alerts()
    assert Alert.objects.get(kind="recalled").closed_at


def change_account(actor, **values):
    user = actor.user
    kept = {"username": user.username, "role": user.role, "email": user.email}
    people.save_user(actor=COMMAND_LINE, user=user, **kept | values)


@pytest.mark.parametrize(
    ("values", "told"), [({"is_active": False}, "boss"), ({"email": "new@example.com"}, "new")]
)
def test_a_waiting_digest_follows_the_account(smtp, clock, settings, values, told):
    settings.GAUGEBOOK_ALERT_TO = []
    person("boss", "admin")
    subscribe(actor=(reader := person("reader")), pace="daily")
    calibrate(register(), WORN)
    send_alerts()
    change_account(reader, **values)
    clock.on(days=1)
    send_alerts()
    assert [message["To"] for message in smtp.messages] == [f"{told}@example.com"]


def test_a_mail_to_a_mistyped_address_goes_to_the_mended_one_and_to_nobody_twice(smtp):
    subscribe(actor=(reader := person("raeder")))
    smtp.refuses.add("raeder@example.com")
    calibrate(register(), WORN)
    assert send_alerts() == {"sent": 1, "failed": 1}
    change_account(reader, email="reader@example.com")
    assert send_alerts(at_once=True) == {"sent": 1, "needless": 1}
    assert heard(smtp, "reader") == heard(smtp, "lab") == ["PG-1: failed or worn out"]

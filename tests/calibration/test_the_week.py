"""Outside labs, signing in one go, and the auditor's questions."""

import io
import re

import pypdf
import pytest

from calibration.alerts.run import send_alerts
from inventory.accounts.access import COMMAND_LINE
from inventory.register import batches, dispatches
from inventory.register.movements import issue_gauge
from tests.lab import (
    NEAR,
    PASSWORD,
    WORN,
    ago,
    calibrate,
    change,
    lend,
    master,
    prefer,
    reasons,
    register,
    text_of,
    the,
)


def test_gauges_go_to_a_lab_are_late_and_come_back(api, pages, smtp, mailbox, clock):
    issue_gauge(actor=COMMAND_LINE, gauge=register(last_calibrated=ago(9)), job="J")
    calibrate(register("PG-2"), WORN)
    register("PG-3", last_calibrated=ago(400))
    body = {"lab": "Outside lab", "gauges": ["PG-1", "PG-2", "PG-3"], "expected_back": str(ago(-5))}
    assert api.post("/api/v1/dispatches/", body, format="json").status_code == 201
    assert "at a lab already" in str(api.post("/api/v1/dispatches/", body, format="json").json())
    assert (reasons(), reasons("PG-2"), the().holder) == ("at-lab", "failed at-lab", "")
    send_alerts(at_once=True)
    clock.on(days=6)
    send_alerts(at_once=True)
    assert mailbox.texts()[-1].count("expected back from Outside lab") == 3
    results = {
        f"result-{the(n).pk}": r for n, r in (("PG-1", "fail"), ("PG-2", "pass"), ("PG-3", "not-calibrated"))
    }
    pages.post("/labs/back/", {"lab": "Outside lab", "date": ago(2), **results})
    assert [reasons(f"PG-{n}") for n in (1, 2, 3)] == ["failed", "", "overdue"]


def test_the_home_page_and_the_mail_count_each_gauge_once(pages, smtp, mailbox):
    calibrate(register(), NEAR, ago(400))
    calibrate(register("PG-2"), NEAR, ago(350))
    calibrate(register("PG-3"), WORN, ago(400))
    register("PG-4", last_calibrated=ago(350))
    send_alerts(at_once=True)
    home = pages.get("/")
    tiles = [f"{part['count']} {part['title'].lower()}" for part in home.context["sections"] if part["count"]]
    assert tiles == ["1 failed or worn out", "1 overdue", "1 near its wear limit", "1 due soon"]
    assert " ".join(mailbox.messages[-1]["Subject"].split()).endswith(", ".join(tiles))
    assert re.findall(r"PG-\d", text_of(home)) == ["PG-3", "PG-1", "PG-2", "PG-4"]


def test_an_order_quiets_the_alert(pages, gauge, smtp, mailbox, admin):
    calibrate(gauge, NEAR)
    batches.mark_ordered(actor=admin, gauges=[gauge])
    send_alerts(at_once=True)
    assert mailbox.messages == []
    assert "Replacement ordered on 2026-06-10" in text_of(pages.get("/wear/"))


def test_one_password_signs_the_day_and_gives_one_pdf(pages):
    prefer(lab_name="Lab", lab_country="DE")
    master(date=ago(0))
    for n in range(3):
        calibrate(register(f"PG-{n}"))
    ids = pages.get(f"/calibrations/sign/?all=on&unsigned=true&since={ago(0)}").context["ids"]
    assert "not your password" in text_of(pages.post("/calibrations/sign/", {"ids": ids, "password": "x"}))
    pages.post("/calibrations/sign/", {"ids": ids, "password": PASSWORD})
    merged = pypdf.PdfReader(io.BytesIO(pages.get(f"/calibrations/certificates.pdf?ids={ids}").content))
    assert [re.search(r"C-\d+", page.extract_text())[0] for page in merged.pages] == [
        "C-000001",
        "C-000002",
        "C-000003",
    ]


def test_punctuality_counts_open_calibrations_as_late(api):
    for number, *days in (
        ("EARLY", "2025-02-01", "2026-02-01"),
        ("LATE", "2025-03-01", "2026-03-02"),
        ("OPEN", "2025-04-01"),
        ("AHEAD", "2025-08-01"),
    ):
        gauge = register(number)
        for day in days:
            calibrate(gauge, date=day)
    assert api.get("/api/v1/reports/punctuality/?since=2026-01-01&until=2026-12-31").json() == {
        "due": 3,
        "on_time": 1,
        "late": [
            {"gauge": "LATE", "due": "2026-03-01", "done": "2026-03-02"},
            {"gauge": "OPEN", "due": "2026-04-01", "done": None},
        ],
    }


def punctuality(api, since, until):
    found = api.get(f"/api/v1/reports/punctuality/?since={since}&until={until}").json()
    return found["due"], found["on_time"]


def test_repeats_and_a_retyped_date_meet_no_due_date(api):
    change(register("TYPED", last_calibrated="2025-02-03"), last_calibrated="2025-02-04")
    gauge = register("THRICE")
    for day in ("2025-03-01", "2025-03-01", "2025-04-01"):
        calibrate(gauge, date=day)
    assert punctuality(api, "2026-01-01", "2026-12-31") == (2, 0)


def test_no_change_makes_a_gauge_late_in_a_period_that_is_over(api, clock):
    shortened, rested = (register(number, last_calibrated="2025-07-01") for number in ("SHORT", "REST"))
    change(shortened, interval_months=3)
    calibrate(shortened)
    change(rested, status="retired")
    clock.on(days=60)
    change(rested, status="in-service")
    clock.on(days=1)
    assert punctuality(api, "2025-01-01", "2026-06-09") == (0, 0)
    assert punctuality(api, "2026-06-10", "2026-07-31") == (1, 1)
    assert punctuality(api, "2026-08-01", "2026-08-31") == (1, 0)


def test_a_gauge_was_out_meanwhile_only_if_the_bar_applied_then(pages, clock):
    out, kept = (register(number, last_calibrated=ago(363)) for number in ("OUT", "KEPT"))
    issue_gauge(actor=COMMAND_LINE, gauge=out, job="J")
    clock.on(days=5)
    change(out, status="retired")
    calibrate(kept)
    lend(kept)
    rows = pages.get("/reports/unusable/?since=2026-06-01&until=2026-06-30&export=csv").getvalue().decode()
    assert rows.splitlines()[1:3] == [
        "KEPT,25 H7,Overdue,2026-06-13,2026-06-15,",
        'OUT,25 H7,Overdue,2026-06-13,2026-06-15,"J, 2026-06-10 – still out"',
    ]
    assert "From 2026-06-01 to 2026-06-30" in rows.splitlines()[-1]


def test_the_history_follows_the_masters_to_an_outside_certificate(pages, gauge):
    master()
    calibrate(register("SET-1"), date="2026-02-01", masters=["LM-1"])
    calibrate(gauge, masters=["SET-1"])
    shown = text_of(pages.get(f"/gauges/{gauge.pk}/history/"))
    assert re.search(r"Master: SET-1.*level 2: LM-1.*Outside lab, certificate X-17", shown)


def away(*gauges):
    dispatches.send_to_lab(actor=COMMAND_LINE, gauges=gauges, lab="Outside", expected_back="2026-07-01")


def book_back(pages, gauge, result, day="2026-06-10"):
    entered = {"ids": gauge.pk, "lab": "Outside", "date": day, f"result-{gauge.pk}": result}
    return text_of(pages.post("/labs/back/", entered, follow=True))


@pytest.mark.parametrize("day", ["2025-06-10", "2026-06-09"])
def test_a_mistyped_date_files_no_failure_behind_a_pass(pages, gauge, day):
    calibrate(gauge, date="2026-06-02")
    away(gauge)
    assert f"{day} cannot be right" in book_back(pages, gauge, "fail", day)
    assert reasons() == "at-lab"


def test_a_verdict_for_a_gauge_that_is_back_already_is_not_dropped_in_silence(pages, gauge):
    away(gauge)
    book_back(pages, gauge, "pass")
    assert "What you entered for it is NOT saved" in book_back(pages, gauge, "fail")


def test_the_labs_pass_does_not_end_damage_from_the_unpacking(pages, gauge):
    away(gauge)
    pages.post("/gauges/damaged/", {"ids": gauge.pk, "reason": "dropped"})
    assert "may not be used: PG-1" in book_back(pages, gauge, "pass")
    assert "It was reported damaged. Reason: dropped" in text_of(pages.get("/desk/?gauge=PG-1"))


def test_a_hold_outlasts_a_certificate_of_that_day_that_is_entered_later(pages, gauge, admin):
    away(gauge)
    book_back(pages, gauge, "not-calibrated")
    batches.hold_gauges(actor=admin, gauges=[gauge], reason="bent")
    calibrate(gauge, None, not_go=None, verdict="pass", outside_lab="Outside")
    assert reasons() == "held"
    calibrate(gauge)
    assert reasons() == ""


def test_a_failure_that_is_filed_behind_a_pass_says_so(pages, gauge):
    calibrate(gauge)
    entered = {"date": "2025-06-10", "verdict": "fail", "outside_lab": "Outside", "purpose": "periodic"}
    saved = pages.post(f"/gauges/{gauge.pk}/calibrate/?by=outside", entered, follow=True)
    assert "so it does not bar the gauge" in text_of(saved)

from datetime import date

import pytest

from gauges.due_dates import add_months
from gauges.refusal import Refusal
from inventory.accounts.access import COMMAND_LINE as ADMIN
from inventory.register.movements import issue_gauge, return_gauge, why_not_issue
from inventory.register.registrar import extend_due_date
from tests.lab import calibrate, change, register

pytestmark = pytest.mark.usefixtures("lab")


def lend(gauge, clock, days, uses=None):
    issue_gauge(actor=ADMIN, gauge=gauge, machine="Lathe")
    clock.on(days=days)
    return return_gauge(actor=ADMIN, gauge=gauge, uses=uses)


def test_months_end_where_the_month_does():
    assert add_months(date(2025, 8, 31), 6) == date(2026, 2, 28)
    assert add_months(date(2027, 8, 31), 6) == date(2028, 2, 29)
    assert register(last_calibrated="2026-03-04", interval_months=6, interval_to_month_end=True).due == date(
        2026, 9, 30
    )


def test_the_first_limit_to_come_governs():
    assert register(last_calibrated="2026-03-04", interval_months=6, interval_days=30).due == date(2026, 4, 3)


def test_today_is_the_sites_today(clock):
    clock.on(hours=12, minutes=30)
    assert calibrate(register(), date="2026-06-11").date == date(2026, 6, 11)


def test_a_sealed_spare_runs_from_its_first_issue(clock):
    gauge = register(interval_from_first_issue=True, interval_months=6)
    calibrate(gauge, date="2024-01-01")
    assert gauge.due is None
    lend(gauge, clock, 5)
    assert lend(gauge, clock, 5).due == date(2026, 12, 10)


def test_days_out_count_only_while_it_is_out(clock):
    gauge = register(interval_days_out=10)
    calibrate(gauge)
    assert lend(gauge, clock, 4).due is None
    clock.on(days=100)
    assert issue_gauge(actor=ADMIN, gauge=gauge, job="J").gauge.due == date(2026, 9, 28)


def test_uses_run_out_and_start_again_with_a_calibration(clock):
    gauge = register(interval_uses=1000, interval_months=12)
    calibrate(gauge)
    assert lend(gauge, clock, 1, 999).due == date(2027, 6, 10)
    spent = lend(gauge, clock, 1, 1)
    assert (spent.due, "used up" in why_not_issue(spent)) == (date(2026, 6, 12), True)
    calibrate(gauge)
    assert (gauge.uses, why_not_issue(gauge)) == (0, "")


def test_extensions_are_bounded_do_not_add_up_and_end_with_the_next_calibration():
    gauge = register()
    calibrate(gauge, date="2025-06-01")
    assert not extend_due_date(
        actor=ADMIN, gauge=gauge, until=date(2026, 6, 20), reason="Job runs on."
    ).overdue
    with pytest.raises(Refusal, match="no later than 2026-07-01"):
        extend_due_date(actor=ADMIN, gauge=gauge, until=date(2026, 7, 2), reason="Again.")
    with pytest.raises(Refusal, match="Give a reason"):
        extend_due_date(actor=ADMIN, gauge=gauge, until=date(2026, 7, 1), reason=" ")
    change(gauge, maker="Anyone")
    assert gauge.due == date(2026, 6, 20)
    calibrate(gauge)
    assert gauge.due == date(2027, 6, 10)

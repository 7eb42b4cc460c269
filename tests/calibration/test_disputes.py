"""Which gauges can settle a dispute."""

from datetime import date

import pytest

from calibration.wear.disputes import witness
from inventory.accounts.access import COMMAND_LINE
from inventory.register.movements import issue_gauge, return_gauge
from inventory.register.registrar import extend_due_date
from tests.lab import NEW, NOT_GO, calibrate, change, register, text_of

pytestmark = pytest.mark.usefixtures("lab")
DAY = "2026-06-01"


def statement(pages, accepted, rejected="", size="25 H7"):
    lines = {"accepted": accepted.replace(" ", "\n"), "rejected": rejected.replace(" ", "\n")}
    return text_of(pages.get("/wear/dispute/", {"designation": size, "date": DAY, **lines}))


@pytest.mark.parametrize(
    ("accepted", "rejected", "said"),
    [
        ("GO", "NG", "not shown to be satisfactory: GO found it good at its GO limit only, and NG"),
        ("NG", "GO", "not shown to be satisfactory: NG found it good at its NOT GO limit only, and GO"),
        ("GO", "BOTH", "not shown to be satisfactory"),
        ("GO", "GO2", "meets its GO limit: GO, which conformed, found so. It is satisfactory only if"),
        ("GO NG", "BOTH", "The workpiece is satisfactory: it was found good by GO, NG"),
        ("BOTH", "NG", "The workpiece is satisfactory: it was found good by BOTH"),
    ],
)
def test_a_part_is_good_only_by_both_members(pages, accepted, rejected, said):
    for number in ("GO", "GO2"):
        calibrate(register(number, sides="go"), NEW, DAY, not_go=None)
    calibrate(register("NG", sides="not-go"), None, DAY, not_go=NOT_GO)
    calibrate(register("BOTH"), NEW, DAY)
    assert said in statement(pages, accepted, rejected)


@pytest.mark.parametrize(("form", "settles"), [("0.02", False), ("0.001", True)])
def test_only_a_stricter_form_tolerance_keeps_a_gauge_to_the_standard(pages, form, settles):
    calibrate(register("A", form_tolerance=form, form_tolerance_reason="Agreed."), NEW, DAY)
    shown = statement(pages, "A")
    assert ("The workpiece is satisfactory" in shown, "only if both parties agreed" in shown) == (
        settles,
        not settles,
    )


def test_the_same_workpiece_limits_from_another_row_of_the_table_settle_nothing(pages):
    calibrate(register("A", "10.005/10.020", kind="plug"), "10.0032", DAY, not_go="10.020")
    assert "only if both parties agreed" in statement(pages, "A", size="10 G7")


def test_a_rejection_by_other_limits_settles_nothing(pages):
    gauge = register("A", scheme="shop-chart")
    calibrate(gauge, str(gauge.limits.go.zone.middle), DAY)
    shown = statement(pages, "", "A")
    assert "Its limits do not lie within" in shown and "settles nothing" in shown


def test_gauges_for_an_n_grade_are_not_swapped_with_ordinary_ones(pages):
    calibrate(register("W", "40 H7"), "39.9975", DAY, not_go="40.025")
    calibrate(register("I", "40 H7N", use="inspection"), "40.0035", DAY, not_go="40.025")
    assert [size.swaps for size in pages.get("/wear/sizes/").context["sizes"]] == [[], []]


@pytest.mark.parametrize(
    ("interval", "due"),
    [
        ({"interval_days": 20}, "2026-06-21"),
        ({"interval_days_out": 3}, "2026-06-13"),
        ({"interval_uses": 100}, "2026-06-15"),
        ({"interval_days": 10, "interval_from_first_issue": True}, "2026-06-20"),
    ],
)
def test_an_overdue_gauge_is_not_presumed_to_conform(clock, interval, due):
    calibrate(gauge := register(**interval), date=DAY)
    issue_gauge(actor=COMMAND_LINE, gauge=gauge, job="J")
    clock.on(days=5)
    return_gauge(actor=COMMAND_LINE, gauge=gauge, uses=150)
    clock.on(days=30)
    change(gauge, status="retired")
    assert witness(gauge, "25 H7", date.fromisoformat(due), accepted=True).finding == "presumed"
    assert f"overdue since {due}" in witness(gauge, "25 H7", date(2026, 7, 1), accepted=True).why


def test_a_gauge_years_past_its_months_is_overdue(gauge):
    calibrate(gauge, date="2021-01-01")
    assert "overdue since 2022-01-01" in witness(gauge, "25 H7", date(2026, 6, 1), accepted=True).why


def test_a_gauge_is_overdue_from_the_end_of_its_extension(clock):
    calibrate(gauge := register(interval_days=10), date=DAY)
    gauge = extend_due_date(actor=COMMAND_LINE, gauge=gauge, until=date(2026, 6, 20), reason="Busy.")
    clock.on(days=30)
    assert "overdue since 2026-06-20" in witness(gauge, "25 H7", date(2026, 7, 1), accepted=True).why

"""Ordinary steps that would make an unfit item usable, if nothing stood in their way."""

from datetime import date

import pytest
from django.utils import translation

from calibration.records.withdrawals import void_calibration
from inventory.accounts.access import COMMAND_LINE
from inventory.models import Gauge
from inventory.plans.changing import save_plan
from inventory.register.dispatches import send_to_lab
from inventory.spreadsheets.short_list import short_rows
from tests.lab import NEW, WORN, calibrate, change, reasons, register, run, the

pytestmark = pytest.mark.usefixtures("lab")


def void(record):
    void_calibration(actor=COMMAND_LINE, calibration=record, reason="The wrong gauge.")


@pytest.mark.parametrize("size", [NEW, WORN])
def test_voiding_the_record_that_booked_a_gauge_back_leaves_it_at_the_lab(size):
    calibrate(register(), date=date(2026, 5, 1))
    send_to_lab(actor=COMMAND_LINE, gauges=[the()], lab="Lab", expected_back=date(2026, 7, 1))
    void(calibrate(the(), size))
    assert reasons() == "at-lab"
    first = calibrate(the())
    second = calibrate(the())
    void(first)
    assert reasons() == ""
    void(second)
    assert reasons() == "at-lab"


@pytest.fixture(params=["en", "de"])
def short_list(request, tmp_path):
    def export():
        with translation.override(request.param):
            lines = [";".join(str(cell or "") for cell in row) for row in short_rows(Gauge.objects.all())]
        (tmp_path / "list.csv").write_text("\n".join(lines), "utf-8")
        return tmp_path / "list.csv"

    return export


def test_an_old_short_list_undoes_no_change_of_limits(short_list):
    calibrate(register())
    old = short_list()
    change(the(), designation="25 H6")
    run("import_gauges", old)
    assert (reasons(), the().designation) == ("limits-changed", "25 H6")


def test_a_short_list_keeps_the_kinds_of_both_ends(short_list):
    calibrate(register(kind="plug", not_go_kind="rod"))
    run("import_gauges", short_list())
    assert (reasons(), the().kind, the().not_go_kind) == ("", "plug", "rod")


@pytest.mark.parametrize(
    ("unit", "points"),
    [
        ("in", [{"label": "a", "lower": "0.9999", "upper": "1.0001"}, {"label": "Clean"}]),
        ("N·m", [{"label": "Torque", "nominal": "10", "lower": "9", "upper": "11"}, {"label": "Clean"}]),
        ("mm", [{"label": "a", "lower": "25.39", "upper": "25.41"}, {"label": "Clean", "upper": "1"}]),
    ],
)
def test_a_plan_that_the_last_readings_cannot_speak_for_holds_the_item(unit, points):
    before = [{"label": "a", "lower": "25.39", "upper": "25.41"}, {"label": "Clean"}]
    save_plan(actor=COMMAND_LINE, name="First", unit="mm", points=before)
    save_plan(actor=COMMAND_LINE, name="Second", unit=unit, points=points)
    calibrate(register("PG-1", "", kind="other", plan="First"), None, not_go=None, points=["25.409", "yes"])
    change(the(), plan="Second")
    assert reasons() == "held"
    change(the(), plan="First")
    assert reasons() == ""

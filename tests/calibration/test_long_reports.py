"""A report makes its rows as they are needed, and still counts and exports them all."""

import csv

import pytest

from calibration.reports import periods
from inventory.pages import sheets
from tests.lab import calibrate, register, text_of

REPORT = "/reports/punctuality/?since=2026-01-01&until=2026-12-31"


@pytest.fixture(autouse=True)
def _five_due_dates(lab, monkeypatch):
    monkeypatch.setattr(periods, "_BATCH", 2)
    monkeypatch.setattr(sheets, "MOST_SHOWN", 3)
    for n, month in enumerate((4, 3, 5, 3), 1):
        calibrate(gauge := register(f"PG-{n}"), date=f"2025-{month:02}-01")
        calibrate(gauge, date="2026-02-01")
    calibrate(register("OPEN"), date="2025-04-01")


def test_the_page_shows_the_first_rows_and_counts_the_rest(pages):
    page = pages.get(REPORT)
    shown = [[row[0].text for row in part.rows] for part in page.context["parts"]]
    assert shown == [["OPEN"], ["PG-2", "PG-4"]]
    assert "Fell due: 5. On time: 4" in text_of(page) and "2 more rows" in text_of(page)


def test_the_export_has_every_row_in_order_of_date(pages):
    rows = list(csv.reader(pages.get(f"{REPORT}&export=csv").getvalue().decode().splitlines()))
    assert [row[:4] for row in rows[1:6]] == [
        ["OPEN", "25 H7", "2026-04-01", "still open"],
        ["PG-2", "25 H7", "2026-03-01", "2026-02-01"],
        ["PG-4", "25 H7", "2026-03-01", "2026-02-01"],
        ["PG-1", "25 H7", "2026-04-01", "2026-02-01"],
        ["PG-3", "25 H7", "2026-05-01", "2026-02-01"],
    ]

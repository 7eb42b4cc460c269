"""Files as they are really saved give the same register as a clean one."""

import csv
import io
import zipfile
from datetime import date

import openpyxl
import pytest
import xlsxwriter
import xlwt
from django.core.management import CommandError
from odf import opendocument, table, text

from inventory.models import Gauge
from inventory.spreadsheets import bounds
from tests.lab import run

pytestmark = pytest.mark.usefixtures("lab")

ROWS = [
    ["number", "designation", "kind", "location", "interval_months", "last_calibrated"],
    ["00417", "Ø25 H7", "plug", "Fräserei", "12", "2026-03-14"],
    ["RL/7", "5,5 ±0,05", "gap", 'Cell "4", north; µ', "6", "2025-11-02"],
]
REGISTER = [
    ("00417", "25 H7", "plug", "Fräserei", date(2027, 3, 14)),
    ("RL/7", "5.5 ±0.05", "gap", 'Cell "4", north; µ', date(2026, 5, 2)),
]


def imported(path, *flags):
    run("import_gauges", path, *flags)
    return list(
        Gauge.objects.order_by("number").values_list("number", "designation", "kind", "location__name", "due")
    )


def written(rows=ROWS, delimiter=",", end="\n"):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator=end).writerows(rows)
    return out.getvalue()


def with_dates(*dates):
    return written([ROWS[0], *([*row[:5], day] for row, day in zip(ROWS[1:], dates, strict=True))]).encode()


MESSY = [
    ["Gauge list"],
    [],
    [f" {name.upper()} " for name in ROWS[0]],
    *([f" {c} " for c in row] for row in ROWS[1:]),
    [""] * 6,
]
TEXTS = {
    **{
        name: written().encode(name)
        for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
    },
    "semicolons": written(delimiter=";", end="\r\n").encode(),
    "tabs": written(delimiter="\t", end="\r").encode(),
    "sep line": b"sep=|\r\n" + written(delimiter="|").encode(),
    "messy": written(MESSY).replace("plug", "PLUG").encode(),
    "guarded zeros": written().replace("00417", '="00417"').encode(),
    "dots": with_dates("14.03.2026", "02.11.25"),
    "month first": with_dates("3/14/2026", "11/2/2025 0:00"),
    "day first": with_dates("14/03/2026", "02/11/2025"),
    "names": with_dates("14-Mar-26", "Nov 2, 2025"),
    "serials": with_dates("46095", "45963"),
    "intervals": written()
    .replace("interval_months", "Interval")
    .replace(",12,", ",1 year,")
    .replace(",6,", ",181 days,")
    .encode(),
}


@pytest.mark.parametrize("name", TEXTS)
def test_text_files(tmp_path, name):
    (tmp_path / "list.csv").write_bytes(TEXTS[name])
    assert imported(tmp_path / "list.csv") == REGISTER


def test_xlsx_with_a_cover_sheet_real_dates_and_zeros_by_format(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("List")
    for row in ([], ROWS[0], [417, *ROWS[1][1:4], 12, date(2026, 3, 14)], ROWS[2]):
        sheet.append([None, *row])
    sheet["B3"].number_format = "00000"
    book.save(tmp_path / "list.xlsx")
    assert imported(tmp_path / "list.xlsx") == REGISTER


def test_xls(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("List")
    for line, row in enumerate(ROWS):
        for column, cell in enumerate(row):
            sheet.write(line, column, int(cell) if line and column == 4 else cell)
    book.save(str(tmp_path / "list.xls"))
    assert imported(tmp_path / "list.xls") == REGISTER


def test_ods(tmp_path):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="List")
    for row in ROWS:
        sheet.addElement(line := table.TableRow())
        for value in row:
            line.addElement(cell := table.TableCell(valuetype="string"))
            cell.addElement(text.P(text=value))
    book.spreadsheet.addElement(sheet)
    book.save(str(tmp_path / "list.ods"))
    assert imported(tmp_path / "list.ods") == REGISTER


def test_it_asks_when_no_date_tells_the_order(tmp_path):
    (tmp_path / "list.csv").write_bytes(with_dates("3/4/2026", "2/11/2025"))
    with pytest.raises(CommandError, match="3/4/2026 could be day-first or month-first"):
        imported(tmp_path / "list.csv")
    assert imported(tmp_path / "list.csv", "--date-order", "day-first")[0][-1] == date(2027, 4, 3)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7\n", "no spreadsheet"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"colour,weight\nred,2\n", "No column holds the gauge's number"),
        (b'number,designation\nA,"25 H7\nB,25 H7\n', "never closed"),
        (with_dates("14/3/2026", "11/22/2025"), "one order"),
        (b"number," + b"x," * 501, "more than 500 columns"),
        (b"number,kind\n" + b"A,other\n" * 200_001, "more than 200,000 rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_says_why(tmp_path, content, cause):
    (tmp_path / "list.csv").write_bytes(content)
    with pytest.raises(CommandError, match=cause):
        imported(tmp_path / "list.csv")


@pytest.mark.parametrize("far", [(1_048_575, 16_383), (199_000, 490), (900_000, 3)])
@pytest.mark.slow
def test_one_far_off_cell_is_refused(tmp_path, far):
    with xlsxwriter.Workbook(tmp_path / "list.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ROWS[0])
        sheet.write(*far, "x")
    with pytest.raises(CommandError, match="stray cell"):
        imported(tmp_path / "list.xlsx")


@pytest.mark.parametrize(("row", "column"), [(["\0"], 1), (["A\0B", "25 H7"], 1), (["A", "25 H7\0"], 2)])
def test_a_nul_in_a_workbook_is_named_and_does_not_end_the_sheet(tmp_path, row, column):
    with xlsxwriter.Workbook(tmp_path / "list.xlsx") as book:
        sheet = book.add_worksheet()
        for n, cells in enumerate([ROWS[0], ROWS[1], row, ROWS[2]]):
            sheet.write_row(n, 0, cells)
    with pytest.raises(CommandError, match=f"Row 3, column {column} holds the control character U.0000"):
        imported(tmp_path / "list.xlsx")


def test_sizes_are_bounded_before_anything_is_read(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "list.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 3 * 2**20)
    monkeypatch.setattr(bounds, "MOST_UNPACKED_BYTES", 2 * 2**20)
    with pytest.raises(CommandError, match="unpacks to more than 2 MB"):
        imported(tmp_path / "list.xlsx")
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(50 * 2**20 + 1)
    with pytest.raises(CommandError, match="larger than 50 MB"):
        imported(tmp_path / "large.csv")

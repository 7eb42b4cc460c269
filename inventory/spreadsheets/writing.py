"""Rows of text as CSV or XLSX.

Users' text never becomes a formula, and neither form holds all rows in memory.
"""

import csv
import io
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path
from typing import IO

import xlsxwriter
from django.http import FileResponse, Http404, StreamingHttpResponse
from django.utils.http import content_disposition_header

from gauges.refusal import Refusal
from inventory.database import bulk

# A number or a date is a real one in XLSX.
Cell = str | Decimal | date | None
Rows = Iterable[Sequence[Cell]]
# In other columns, what looks like a number is text that must come back as it is.
_FIGURES = re.compile(
    r"(not_)?go(_left)?_(\d+|min|max|wear_limit|roundness|disk_\d|load_\d)|wear_(limit|used)|form_(tolerance|uncertainty)"
    r"|(points_)?uncertainty|\w+_(factor|expansion|diameter)|(scale_)?temperature|measuring_force|working_load"
    r"|wire_correction|interval_\w+"
)
XLSX_ROWS = 1_048_576
_FORMULA = re.compile(r"'*[=+\-@]")
_NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?")


def guarded(cell: str) -> str:
    """An apostrophe before what a spreadsheet would run. An import takes it off again."""
    return f"'{cell}" if cell and _FORMULA.match(cell) and not _NEGATIVE_NUMBER.fullmatch(cell) else cell


def _with_commas(rows: Rows) -> Iterator[list[str]]:
    """Under German number rules, 25.003 would be read as 25003."""
    figures: list[bool] = []
    for row in rows:
        figures = figures or [bool(_FIGURES.fullmatch(str(heading))) for heading in row]
        cells = []
        for value, is_figure in zip(row, figures, strict=False):
            text = cell(value)
            if (is_figure or isinstance(value, Decimal)) and re.fullmatch(r"-?\d+(\.\d+)?", text):
                cells.append(text.replace(".", ","))
            else:
                cells.append(f'="{text}"' if re.fullmatch(r"-?\d[\d.,]*", text) else guarded(text))
        yield cells


def csv_chunks(rows: Rows, *, semicolons: bool = False) -> Iterator[str]:
    plain = ([guarded(value if type(value) is str else cell(value)) for value in row] for row in rows)
    for batch in bulk.batches(_with_commas(rows) if semicolons else plain, 500):
        text = io.StringIO()
        csv.writer(text, delimiter=";" if semicolons else ",").writerows(batch)
        yield text.getvalue()


def write_xlsx(rows: Rows, file: IO[bytes]) -> None:
    """Text stays text, which keeps leading zeros and exact lengths, and spares 10E9."""
    with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as workbook:
        text, bold = workbook.add_format({"num_format": "@"}), workbook.add_format({"bold": True})
        day, number = (workbook.add_format({"num_format": code}) for code in ("yyyy-mm-dd", "General"))
        for line, row in enumerate(rows):
            # A sheet that is full goes on in the next, under the same headings.
            place = (line - 1) % (XLSX_ROWS - 1) + 1 if line else 0
            if line == 0:
                headings = row
            if line == 0 or (place == 1 and line > 1):
                sheet = workbook.add_worksheet()
                sheet.set_column(0, len(headings) - 1, 16, text)
                sheet.freeze_panes(1, 0)
                sheet.write_row(0, 0, headings, bold)
            for column, cell in enumerate(row if line else ()):
                if isinstance(cell, date):
                    sheet.write_datetime(place, column, cell, day)
                elif isinstance(cell, Decimal):
                    sheet.write_number(place, column, float(cell), number)
                elif cell:
                    # Text cells are never run, but an import would take a user's own apostrophe for the
                    # guard.
                    sheet.write_string(place, column, guarded(cell) if cell.startswith(("'", '="')) else cell)


def write_file(rows: Rows, path: Path, *, semicolons: bool = False) -> None:
    if path.suffix.lower() == ".xlsx":
        with path.open("wb") as binary:
            write_xlsx(rows, binary)
    elif path.suffix.lower() == ".csv":
        # Without the byte order mark, Excel misreads Ø and µ.
        with path.open("w", encoding="utf-8-sig", newline="") as file:
            file.writelines(csv_chunks(rows, semicolons=semicolons))
    else:
        raise Refusal(f"{path.name} must end in .csv or .xlsx.")


def download(rows: Rows, name: str, form: str, *, semicolons: bool = False) -> StreamingHttpResponse:
    if form == "xlsx":
        file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
        write_xlsx(rows, file)
        file.seek(0)
        return FileResponse(file, as_attachment=True, filename=f"{name}.xlsx")
    if form != "csv":
        raise Http404
    chunks = (chunk for source in (["\ufeff"], csv_chunks(rows, semicolons=semicolons)) for chunk in source)
    disposition = {"Content-Disposition": str(content_disposition_header(True, f"{name}.csv"))}
    return StreamingHttpResponse(chunks, content_type="text/csv; charset=utf-8", headers=disposition)


def cell(value: object) -> str:
    if value is None or value is False:
        return ""
    if isinstance(value, datetime):
        # In this spelling Excel leaves it as text.
        return value.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")
    return "yes" if value is True else str(value)

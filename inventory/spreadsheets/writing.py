"""Rows of text as CSV or XLSX.

Users' text never becomes a formula, and neither form holds all rows in memory.
"""

import csv
import io
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import IO

import xlsxwriter
from django.http import FileResponse, Http404, StreamingHttpResponse
from django.utils.http import content_disposition_header

from gauges.refusal import Refusal
from inventory.database import bulk

Rows = Iterable[Sequence[str]]
XLSX_ROWS = 1_048_576
_FORMULA = re.compile(r"'*[=+\-@]")
_NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?")


def guarded(cell: str) -> str:
    """An apostrophe before what a spreadsheet would run. An import takes it off again."""
    return f"'{cell}" if cell and _FORMULA.match(cell) and not _NEGATIVE_NUMBER.fullmatch(cell) else cell


def csv_chunks(rows: Rows) -> Iterator[str]:
    for batch in bulk.batches(rows, 500):
        text = io.StringIO()
        csv.writer(text).writerows(map(guarded, row) for row in batch)
        yield text.getvalue()


def write_xlsx(rows: Rows, file: IO[bytes]) -> None:
    """Every cell is text, which keeps leading zeros and exact lengths, and spares 10E9."""
    with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as workbook:
        text, bold = workbook.add_format({"num_format": "@"}), workbook.add_format({"bold": True})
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
                if cell:
                    # Text cells are never run, but an import would take a user's own apostrophe for the
                    # guard.
                    sheet.write_string(place, column, guarded(cell) if cell.startswith(("'", '="')) else cell)


def write_file(rows: Rows, path: Path) -> None:
    if path.suffix.lower() == ".xlsx":
        with path.open("wb") as binary:
            write_xlsx(rows, binary)
    elif path.suffix.lower() == ".csv":
        # Without the byte order mark, Excel misreads Ø and µ.
        with path.open("w", encoding="utf-8-sig", newline="") as file:
            file.writelines(csv_chunks(rows))
    else:
        raise Refusal(f"{path.name} must end in .csv or .xlsx.")


def download(rows: Rows, name: str, form: str) -> StreamingHttpResponse:
    if form == "xlsx":
        file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
        write_xlsx(rows, file)
        file.seek(0)
        return FileResponse(file, as_attachment=True, filename=f"{name}.xlsx")
    if form != "csv":
        raise Http404
    chunks = (chunk for source in (["\ufeff"], csv_chunks(rows)) for chunk in source)
    disposition = {"Content-Disposition": str(content_disposition_header(True, f"{name}.csv"))}
    return StreamingHttpResponse(chunks, content_type="text/csv; charset=utf-8", headers=disposition)


def cell(value: object) -> str:
    if value is None or value is False:
        return ""
    if isinstance(value, datetime):
        # In this spelling Excel leaves it as text.
        return value.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")
    return "yes" if value is True else str(value)

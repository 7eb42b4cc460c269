"""Reads a workbook in a process of its own, and writes its sheets as CSV: `python -m … FILE FOLDER`.

calamine lays a sheet out whole, so one far-off cell can cost gigabytes. The parent watches this process and
ends it at a bound. It exits with a code from `Failure` when it can name what is wrong.
"""

import csv
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, time
from enum import IntEnum
from pathlib import Path
from xml.etree import ElementTree

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from inventory.spreadsheets import bounds

MOST_SHEETS = 20
# As `columns.NO_VALUE`, which this process cannot import without Django.
_NO_VALUE = "#NO-STORED-VALUE"
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ADDING = re.compile(r'((?:"[^"]*"|\\.)*)(0+)((?:"[^"]*"|\\.| )*)')


class Failure(IntEnum):
    DAMAGED = 10
    PASSWORD = 11
    TOO_LARGE = 12


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        # Fifteen digits, as Excel shows, so that 25.003 does not come back as 25.002999999999997.
        text = f"{cell:.15g}".upper()
        return f"{cell:.15f}".rstrip("0").rstrip(".") if "E-" in text else text
    return str(cell.date() if isinstance(cell, datetime) and cell.time() == time() else cell)


def _whole_number_formats(archive: zipfile.ZipFile) -> dict[str, str]:
    """By style, the formats that add to a whole number, such as 00000, "LD-"0000 or 0" years"."""
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = {f.get("numFmtId"): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/*")}
    codes = (formats.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/*"))
    return {str(index): code for index, code in enumerate(codes) if code != "0" and _ADDING.fullmatch(code)}


def _sheet_part(archive: zipfile.ZipFile, sheet: int) -> str:
    entry = ElementTree.fromstring(archive.read("xl/workbook.xml")).findall("{*}sheets/*")[sheet]
    key = next(value for name, value in entry.attrib.items() if name.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _has_errors_or_formulas(archive: zipfile.ZipFile, part: str) -> bool:
    with archive.open(part) as file:
        before = b""
        while chunk := file.read(2**20):
            if re.search(rb't="e"|<(\w+:)?f[ >/]', before + chunk):
                return True
            before = chunk[-8:]
    return False


def _as_excel_shows(path: Path, sheet: int) -> dict[tuple[int, int], str]:
    """The XLSX cells that calamine gives otherwise: errors, formulas with no value, and formatted numbers."""
    found: dict[tuple[int, int], str] = {}
    with suppress(KeyError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        part, formats = _sheet_part(archive, sheet), _whole_number_formats(archive)
        if not (formats or _has_errors_or_formulas(archive, part)):
            return found
        # A program that cannot calculate stores 0, or nothing, and asks the spreadsheet to do it.
        uncalculated = (
            ("", "0") if re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")) else ("",)
        )
        for _event, element in ElementTree.iterparse(archive.open(part)):
            if at := element.tag.endswith("}c") and re.fullmatch(r"([A-Z]+)(\d+)", element.get("r", "")):
                column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(at[1])))
                place, value, kind = (
                    (int(at[2]) - 1, column - 1),
                    element.findtext("{*}v", ""),
                    element.get("t", "n"),
                )
                if kind == "e":
                    found[place] = value
                elif (
                    element.find("{*}f") is not None
                    and value in uncalculated
                    and (kind != "str" or element.find("{*}v") is None)
                ):
                    found[place] = _NO_VALUE
                elif (
                    kind == "n"
                    and value.isdigit()
                    and (code := _ADDING.fullmatch(formats.get(element.get("s", ""), "")))
                ):
                    found[place] = re.sub(r'["\\]', "", code[1] + value.zfill(len(code[2])) + code[3])
            if element.tag.endswith("}row"):
                element.clear()
    return found


def _spans_in_ods(path: Path, sheet: int) -> Iterator[tuple[int, int, int]]:
    with suppress(KeyError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        table, line = 0, 0
        for _event, element in ElementTree.iterparse(archive.open("content.xml")):
            if element.tag == f"{_ODS_TABLE}table":
                table, line = table + 1, 0
            elif element.tag == f"{_ODS_TABLE}table-row":
                column = 0
                for cell in element if table == sheet else ():
                    if (rows := int(cell.get(f"{_ODS_TABLE}number-rows-spanned", 1))) > 1:
                        yield line, column, line + rows - 1
                    column += int(cell.get(f"{_ODS_TABLE}number-columns-repeated", 1))
                line += int(element.get(f"{_ODS_TABLE}number-rows-repeated", 1))
                element.clear()


def _merged(path: Path, index: int, sheet: CalamineSheet) -> dict[int, list[tuple[int, int]]]:
    """By the row in which they begin, the column and last row of the cells that are merged downwards."""
    ranges = sheet.merged_cell_ranges
    spans = _spans_in_ods(path, index) if ranges is None else ((*first, last[0]) for first, last in ranges)
    found: dict[int, list[tuple[int, int]]] = {}
    for line, column, last in spans:
        found.setdefault(line, []).append((column, last))
    return found


def _rows(path: Path, index: int, sheet: CalamineSheet) -> Iterator[list[str]]:
    shown, merged, left = (
        _as_excel_shows(path, index),
        _merged(path, index, sheet),
        (sheet.start or (0, 0))[1],
    )
    # A column that holds only formulas with no value lies outside what calamine reads.
    width = max((column + 1 for _line, column in shown if column < bounds.MOST_COLUMNS), default=0)
    going_on: dict[int, tuple[int, str]] = {}
    for line, row in enumerate(sheet.iter_rows()):
        cells = [""] * left + [_text(cell) for cell in row]
        if shown:
            cells = [
                shown.get((line, place), cell)
                for place, cell in enumerate(cells + [""] * (width - len(cells)))
            ]
        for column, (last, text) in going_on.items():
            if line <= last and any(cells):
                cells[column] = text
        going_on |= {
            column: (last, cells[column]) for column, last in merged.get(line, ()) if column < len(cells)
        }
        yield cells


def convert(path: Path, folder: Path) -> int:
    with path.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
    names: list[str] = []
    for index, about in enumerate(workbook.sheets_metadata[:MOST_SHEETS]):
        if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
            continue
        sheet = workbook.get_sheet_by_index(index)
        if sheet.start is None or sheet.end is None:
            continue
        if sheet.end[0] > bounds.MOST_ROWS + 2 * bounds.HEADER_WITHIN or sheet.end[1] >= bounds.MOST_COLUMNS:
            return Failure.TOO_LARGE
        with (folder / f"{len(names)}.csv").open("w", encoding="utf-8", errors="replace", newline="") as out:
            csv.writer(out).writerows(_rows(path, index, sheet))
        names.append(about.name)
    (folder / "sheets.json").write_text(json.dumps(names))
    return 0


if __name__ == "__main__":
    try:
        sys.exit(convert(Path(sys.argv[1]), Path(sys.argv[2])))
    except PasswordError:
        sys.exit(Failure.PASSWORD)
    except (CalamineError, zipfile.BadZipFile, ElementTree.ParseError) as error:
        sys.exit(Failure.TOO_LARGE if "limit exceeded" in str(error) else Failure.DAMAGED)

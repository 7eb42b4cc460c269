"""Reads a workbook in a process of its own, and writes its sheets as CSV: `python -m … FILE FOLDER`.

calamine lays a sheet out whole, so one far-off cell can cost gigabytes. The parent watches this process and
ends it at a bound. It exits with a code from `Failure` when it can name what is wrong.
"""

import csv
import json
import re
import sys
import zipfile
from datetime import datetime
from enum import IntEnum
from pathlib import Path
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from inventory.spreadsheets import bounds

MOST_SHEETS = 20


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
    return str(cell.date() if isinstance(cell, datetime) else cell)


def _padded_cells(path: Path, sheet: int) -> dict[tuple[int, int], int]:
    """XLSX cells that show leading zeros only by their format, such as 00000, with the number of digits."""
    if not zipfile.is_zipfile(path):
        return {}
    with zipfile.ZipFile(path) as archive:
        try:
            styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
            formats = {f.get("numFmtId"): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/*")}
            codes = [formats.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/*")]
            widths = {str(index): len(code) for index, code in enumerate(codes) if re.fullmatch("00+", code)}
            if not widths:
                return {}
            entry = ElementTree.fromstring(archive.read("xl/workbook.xml")).findall("{*}sheets/*")[sheet]
            key = next(value for name, value in entry.attrib.items() if name.endswith("}id"))
            links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
            target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
            part = archive.open(target[1:] if target.startswith("/") else f"xl/{target}")
        except KeyError:
            return {}
        found = {}
        for _event, element in ElementTree.iterparse(part):
            if element.get("s") in widths and (at := re.fullmatch(r"([A-Z]+)(\d+)", element.get("r", ""))):
                column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(at[1])))
                found[int(at[2]) - 1, column - 1] = widths[element.attrib["s"]]
            element.clear()
        return found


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
        padded, left = _padded_cells(path, index), sheet.start[1]
        with (folder / f"{len(names)}.csv").open("w", encoding="utf-8", errors="replace", newline="") as out:
            writer = csv.writer(out)
            for line, row in enumerate(sheet.iter_rows()):
                cells = [_text(cell) for cell in row]
                for place, cell in enumerate(row if padded else ()):
                    if isinstance(cell, int | float) and (width := padded.get((line, left + place))):
                        cells[place] = cells[place].zfill(width)
                writer.writerow([""] * left + cells)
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

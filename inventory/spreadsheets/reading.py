"""From a file as it was really saved to a table of text: encoding, delimiter, sheet and header."""

import csv
import json
import re
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import TextIO

import psutil
from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from inventory.spreadsheets import bounds, header, text_encoding
from inventory.spreadsheets.questions import Options, Question, Unanswered
from inventory.spreadsheets.workbook import Failure

# How many cells of a row are headings that the importer knows.
Recogniser = Callable[[Sequence[str]], int]
_APART = "\x1f"
_FORMULA_GUARD = re.compile(r"^'(?='*[=+\-@])")
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


@dataclass
class Table:
    headings: list[str]
    # Row numbers as the spreadsheet shows them, each with its cells packed into one string to save memory.
    rows: list[tuple[int, str]]
    notes: list[str] = field(default_factory=list)
    # Of all rows, kept or not.
    count: int = 0

    @staticmethod
    def cells(packed: str) -> list[str]:
        return packed.split(_APART)

    def column(self, index: int) -> Iterator[str]:
        return (packed.split(_APART, index + 1)[index] for _line, packed in self.rows)


def check_size(size: int) -> None:
    if size > bounds.MOST_BYTES:
        raise Refusal(_("The file is larger than {n} MB. Split it.").format(n=bounds.MOST_BYTES >> 20))


def read_table(
    path: Path, recognise: Recogniser, keep: int = bounds.MOST_ROWS, options: Options | None = None
) -> Table:
    """The kind of file is told by its content, since an ".xls" is often text.

    The whole file is checked, and its first `keep` rows are kept.
    """
    check_size(path.stat().st_size)
    with path.open("rb") as file:
        start = file.read(8)
    if start.startswith(b"\xd0\xcf\x11\xe0") and _ENCRYPTED in path.read_bytes():
        raise _has_password()
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _from_workbook(path, recognise, keep, options or Options())
    return _from_text(path, recognise, keep, options or Options())


def _has_password() -> Refusal:
    return Refusal(_("The workbook has a password. Save a copy without one."))


def _from_text(path: Path, recognise: Recogniser, keep: int, options: Options) -> Table:
    encoding = text_encoding.encoding_of(path, options.encoding)

    def fit(delimiter: str) -> tuple[int, int]:
        with path.open(encoding=encoding, newline="") as file, suppress(csv.Error):
            rows = _first_rows(csv.reader(_lines(file), delimiter=delimiter, skipinitialspace=True))
            # One known word proves nothing: a whole line of data may contain one.
            return max(((recognise(row) * (len(row) > 1), len(row)) for row in rows), default=(0, 0))
        return 0, 0

    with path.open(encoding=encoding, newline="") as file:
        declared = re.fullmatch(r'"?sep=(.)"?[ ,;]*[\r\n]*', file.readline(100), re.I)
    delimiter = declared[1] if declared and declared[1] not in '"\r ' else max(",;\t|", key=fit)
    with path.open(encoding=encoding, newline="") as file:
        reader = csv.reader(_lines(file), delimiter=delimiter, skipinitialspace=True)
        table = _table(islice(reader, 1 if declared else 0, None), recognise, keep, options)
    if encoding == text_encoding.WESTERN and not options.encoding:
        table.notes.append(
            _("The file is not UTF-8, so it was read as Windows-1252. Check letters such as ü and Ø.")
        )
    return table


def _lines(file: TextIO) -> Iterator[str]:
    """Ends with a line of its own, which a quotation mark that is never closed will swallow."""
    while line := file.readline(bounds.LONGEST_LINE):
        if len(line) == bounds.LONGEST_LINE:
            raise Refusal(_("A line of the file has over a million characters. This is no table."))
        yield line.rstrip("\x1a")
    yield "\0"


def _first_rows(rows: Iterable[list[str]]) -> list[list[str]]:
    return list(islice((row for row in islice(rows, 1000) if any(row)), bounds.HEADER_WITHIN))


def _filled(rows: Iterable[list[str]]) -> Iterator[tuple[int, list[str]]]:
    line = 0
    try:
        for line, row in enumerate(rows, 1):
            if row and row[-1].endswith("\0"):
                if row == ["\0"]:
                    return
                raise csv.Error
            cells = [cell.strip() for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if len(cells) > bounds.MOST_COLUMNS:
                raise Refusal(
                    _("Row {n} has more than {most} columns.").format(n=line, most=bounds.MOST_COLUMNS)
                )
            if cells:
                yield line, cells
    except csv.Error:
        raise Refusal(
            _("Near row {n}, a quotation mark is opened and never closed, or a cell is far too long.").format(
                n=max(1, line)
            )
        ) from None


def _table(rows: Iterable[list[str]], recognise: Recogniser, keep: int, options: Options) -> Table:
    filled = _filled(rows)
    start = list(islice(filled, bounds.HEADER_WITHIN))
    if not start:
        raise Refusal(_("The file is empty."))
    found = header.find(start, recognise, options.no_header)
    table, width = Table(found.headings, [], found.notes), len(found.headings)
    # A printed list repeats its headings on every page.
    above = [cells for _line, cells in start[: found.rows]]
    for source in (start[found.rows :], filled):
        for line, cells in source:
            if cells in above:
                continue
            table.count += 1
            if table.count > bounds.MOST_ROWS:
                raise Refusal(_("The file has more than {n:,} rows. Split it.").format(n=bounds.MOST_ROWS))
            if table.count > keep:
                continue
            packed = _APART.join(cells)
            if "'" in packed or packed.count(_APART) >= len(cells) or '="' in packed:
                packed = _APART.join(_plain(cell) for cell in cells)
            table.rows.append((line, packed + _APART * (width - len(cells))))
    return table


def _plain(cell: str) -> str:
    """Undo the two ways of keeping Excel from reading text as a formula or a number."""
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1]
    return _FORMULA_GUARD.sub("", cell.replace(_APART, " "))


def _sheet(fits: Mapping[str, int], chosen: str) -> int:
    """`fits` has the number of known headings by each sheet's name."""
    names = list(fits)
    if chosen:
        by_name = {str(n + 1): n for n in range(len(names))} | {
            name.strip().casefold(): n for n, name in enumerate(names)
        }
        if chosen.strip().casefold() not in by_name:
            raise Refusal(
                _("There is no sheet “{name}”, only: {names}.").format(
                    name=chosen[:60], names=", ".join(names)
                )
            )
        return by_name[chosen.strip().casefold()]
    best = max(fits.values())
    rivals = [name for name in names if fits[name] >= 0.6 * best and (fits[name] >= 2 or best < 2)]
    if len(rivals) > 1:
        text = _("Several sheets could hold the list. Which one is to be read now?")
        raise Unanswered([Question(text, "sheet", {name: name for name in rivals})])
    return names.index(rivals[0])


def _from_workbook(path: Path, recognise: Recogniser, keep: int, options: Options) -> Table:
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        if sum(part.file_size for part in archive.infolist()) > bounds.MOST_UNPACKED_BYTES:
            raise Refusal(
                _("The workbook unpacks to more than {n} MB. Split it.").format(
                    n=bounds.MOST_UNPACKED_BYTES >> 20
                )
            )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _convert(path, folder)
        sheets: list[str] = json.loads((folder / "sheets.json").read_text())
        if not sheets:
            raise Refusal(_("The file is empty."))

        def fit(index: int) -> int:
            with (folder / f"{index}.csv").open(encoding="utf-8", newline="") as file, suppress(csv.Error):
                return max(map(recognise, _first_rows(csv.reader(file))), default=0)
            return 0

        best = _sheet({name: fit(index) for index, name in enumerate(sheets)}, options.sheet)
        with (folder / f"{best}.csv").open(encoding="utf-8", newline="") as file:
            table = _table(_free_of_nul(csv.reader(file)), recognise, keep, options)
    if others := sheets[:best] + sheets[best + 1 :]:
        table.notes.append(
            _("Only the sheet “{name}” was read, not: {others}.").format(
                name=sheets[best], others=", ".join(others)
            )
        )
    return table


def _free_of_nul(rows: Iterable[list[str]]) -> Iterator[list[str]]:
    """Exports from databases may pad cells with NULs, which PostgreSQL cannot take even in a preview."""
    for line, row in enumerate(rows, 1):
        if "\0" in "".join(row):
            column = next(place for place, cell in enumerate(row, 1) if "\0" in cell)
            raise Refusal(
                _(
                    "Row {row}, column {column} holds the control character U+0000. "
                    "Excel's function CLEAN removes it."
                ).format(row=line, column=column)
            )
        yield row


def _convert(path: Path, folder: Path) -> None:
    command = [sys.executable, "-P", "-m", "inventory.spreadsheets.workbook", str(path), str(folder)]
    deadline = time.monotonic() + bounds.MOST_SECONDS
    with psutil.Popen(command, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        while child.poll() is None:
            with suppress(psutil.Error):
                # On Windows, a virtual environment's python only starts the real one.
                family = [*(child.children() if sys.platform == "win32" else ()), child]
                if (
                    sum(p.memory_info().rss for p in family) > bounds.MOST_MEMORY_BYTES
                    or time.monotonic() > deadline
                ):
                    for process in family:
                        process.kill()
            time.sleep(0.01)
        code = child.poll()
    if code == Failure.PASSWORD:
        raise _has_password()
    if code in (Failure.DAMAGED, 1):
        raise Refusal(
            _("The file is damaged, or is no XLSX, XLS or ODS workbook. Open it and save it again.")
        )
    if code:
        raise Refusal(
            _(
                "A sheet is too large to read: at most {rows:,} rows and {columns} columns fit. "
                "If it looks smaller, "
                "it has a stray cell far below or to the right. Ctrl+End leads there. Or save it as CSV."
            ).format(rows=bounds.MOST_ROWS, columns=bounds.MOST_COLUMNS)
        )

"""Running an import: batches of rows through an importer, in one transaction, with a report."""

import csv
import gc
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from datetime import time
from pathlib import Path
from typing import Any, ClassVar

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from inventory.accounts.access import Actor
from inventory.choices import Role
from inventory.database import bulk
from inventory.models.gauge import key_of
from inventory.spreadsheets import bounds, columns, dates
from inventory.spreadsheets.reading import Table, read_table
from inventory.spreadsheets.writing import guarded

# Rows shown in a preview, of each outcome. Rejected rows are all reported.
MOST_SHOWN = 100
_OBJECTS_BETWEEN_COLLECTIONS = 300_000


@dataclass(frozen=True)
class Options:
    dry_run: bool = False
    skip_invalid: bool = False
    keep_unmapped: bool = False
    date_order: str = ""
    # A field for each column, in place of the guess.
    mapping: Sequence[str] = ()


@dataclass
class Row:
    line: int
    # By field; empty cells too, since in an update they clear a value.
    values: dict[str, Any]
    # "Heading: cell" for the columns that map to nothing, if they are to be kept.
    leftovers: list[str] = field(default_factory=list)
    # "added", "updated", "unchanged" or "rejected".
    outcome: str = ""
    problems: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    # Says what the row comes to. Called only for the rows that are shown.
    describe: Callable[[], list[str]] = list
    # The time of day that stands beside its date, if any.
    hour: time | None = None

    def reject(self, refusal: Refusal) -> None:
        self.outcome, self.problems = "rejected", refusal.problems


class Importer:
    """What differs between gauges and calibrations."""

    known: ClassVar[Mapping[str, str]]
    # The field with the gauge's number. Rows with the same one come in one batch.
    key: ClassVar[str]
    date_fields: ClassVar[Sequence[str]]
    template: ClassVar[Sequence[Sequence[str]]]

    def __init__(self, actor: Actor, source: str) -> None:
        actor.require(Role.ADMIN)
        self.actor, self.source, self.today = actor, source, timezone.localdate()
        self.headings: Sequence[str] = ()

    def check_mapping(self, mapping: Sequence[str]) -> None:
        raise NotImplementedError

    def take(self, rows: Sequence[Row], *, write: bool) -> None:
        """Give each row its outcome, and if `write`, store the good ones."""
        raise NotImplementedError

    @classmethod
    def read(cls, path: Path, keep: int = bounds.MOST_ROWS) -> Table:
        return read_table(path, lambda cells: sum(map(bool, columns.guess(cells[:100], cls.known))), keep)


def importer_for(subject: str) -> type[Importer]:
    found: type[Importer] = import_string(settings.GAUGEBOOK_IMPORTERS[subject])
    return found


@dataclass
class Report:
    counts: Counter[str] = field(default_factory=Counter)
    written: bool = False
    notes: list[str] = field(default_factory=list)
    # (row, column, value, cause)
    problems: list[tuple[int, str, str, str]] = field(default_factory=list)
    # (row, outcome, number, what it comes to, notes)
    shown: list[tuple[int, str, str, list[str], list[str]]] = field(default_factory=list)

    def write_rejects(self, table: Table, path: Path) -> None:
        """The rejected rows as they were, with the cause: mend them there and import that file."""
        causes: dict[int, str] = {}
        for line, column, _value, cause in self.problems:
            causes[line] = f"{causes.get(line, '')} {column}: {cause}".strip(": ")
        with path.open("w", encoding="utf-8-sig", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["rejected_row", "rejected_because", *map(guarded, table.headings)])
            for line, packed in table.rows:
                if line in causes:
                    writer.writerow([line, *map(guarded, [causes[line], *table.cells(packed)])])


class _Rows:
    """Turns a table's packed rows into values by field, and a row's problems back into cells."""

    def __init__(self, importer: Importer, table: Table, options: Options) -> None:
        self.table, self.today, self.keep = table, importer.today, options.keep_unmapped
        mapping = list(options.mapping) or columns.guess(table.headings, importer.known)
        used = Counter(name for name in mapping if name and name != columns.COMPUTED)
        if twice := [name for name, count in used.items() if count > 1]:
            raise Refusal(_("Two columns are mapped to {name}. Keep one.").format(name=twice[0]))
        if importer.key not in used:
            raise Refusal(
                _(
                    "No column holds the gauge's number. Head one “{name}”. The headings found are: {found}."
                ).format(name=importer.key, found=", ".join(table.headings)[:300])
            )
        importer.headings = table.headings
        importer.check_mapping(mapping)
        self.places = {name: place for place, name in enumerate(mapping) if name in used}
        self.unmapped = [place for place, name in enumerate(mapping) if not name]
        dated = {name: place for name, place in self.places.items() if name in importer.date_fields}
        orders = dates.orders(
            {table.headings[p]: list(set(table.column(p))) for p in dated.values()}, options.date_order
        )
        self.orders = {name: orders[table.headings[place]] for name, place in dated.items()}

    def row(self, line: int, packed: str) -> Row:
        cells, headings = self.table.cells(packed), self.table.headings
        row = Row(line, {name: cells[place] for name, place in self.places.items()})
        if len(cells) > len(headings):
            row.reject(
                Refusal(
                    _(
                        "This row has more cells than there are headings. "
                        "A decimal comma in a file with commas between its cells does that."
                    )
                )
            )
            return row
        if self.keep:
            row.leftovers = [
                f"{headings[place]}: {cells[place]}".lstrip(": ") for place in self.unmapped if cells[place]
            ]
        try:
            suspects = row.values if "#" in packed or "+" in packed else ("designation", "nominal")
            for name in suspects:
                if row.values.get(name):
                    columns.name_damage(name, row.values[name])
            for name, order in self.orders.items():
                if row.values[name].lower() in columns.NOTHING:
                    row.values[name] = ""
                row.hour = row.hour or dates.time_in(row.values[name])
                try:
                    row.values[name] = row.values[name] and dates.parse_date(
                        row.values[name], order, self.today
                    )
                except Refusal as refusal:
                    raise refusal.about(name) from None
        except Refusal as refusal:
            row.reject(refusal)
        return row

    def problems(self, row: Row, packed: str) -> Iterator[tuple[int, str, str, str]]:
        cells = self.table.cells(packed)
        for name, cause in row.problems.items():
            # A field may be fed by several columns, as the size is by nominal and class, or GO by go_1 to
            # go_n.
            stems = {
                "designation": ("nominal", "class", "tolerance", "upper", "lower", "minus"),
                "interval_months": ("interval",),
                "interval_days": ("interval",),
            }.get(name, ())
            places = [
                p
                for field, p in self.places.items()
                if field == name or field.startswith(stems) or field.rstrip("0123456789") == f"{name}_"
            ]
            if (
                name in ("designation", "kind")
                and not any(cells[p] for p in places)
                and "description" in self.places
            ):
                places = [self.places["description"]]
            places = [p for p in places if cells[p]] or places[:1]
            heading = ", ".join(self.table.headings[p] for p in places) or name
            yield row.line, heading, " ".join(cells[p] for p in places)[:200], cause


def _batches(rows: list[tuple[int, str]], place: int) -> Iterable[list[tuple[int, str]]]:
    by_gauge: dict[str, list[tuple[int, str]]] = {}
    for row in rows:
        by_gauge.setdefault(key_of(Table.cells(row[1])[place]), []).append(row)
    batch: list[tuple[int, str]] = []
    for group in by_gauge.values():
        batch += group
        if len(batch) >= bulk.BATCH:
            yield batch
            batch = []
    if batch:
        yield batch


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """A batch keeps some 100,000 objects alive, which Python's collector would go through again and again."""
    before = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        if before[0] != _OBJECTS_BETWEEN_COLLECTIONS:
            gc.set_threshold(*before)


def run_import(
    importer: Importer,
    table: Table,
    options: Options,
    progress: Callable[[int, int], None] = lambda _done, _of: None,
) -> Report:
    """All or nothing, unless `skip_invalid`. A process killed on the way leaves nothing behind."""
    rows, report, done, noted = _Rows(importer, table, options), Report(notes=list(table.notes)), 0, 0
    if unmapped := [table.headings[p] or f"#{p + 1}" for p in rows.unmapped if any(table.column(p))]:
        sentence = (
            _("Kept in the notes: {names}.")
            if options.keep_unmapped
            else _("These columns map to nothing and are left out: {names}.")
        )
        report.notes.append(sentence.format(names=", ".join(unmapped)))
    with _collecting_seldom(), bulk.with_room(), nullcontext() if options.dry_run else transaction.atomic():
        if not options.dry_run:
            bulk.take_turns()
        for batch in _batches(table.rows, rows.places[importer.key]):
            read = [rows.row(*source) for source in batch]
            doomed = bool(report.problems) and not options.skip_invalid
            importer.take([row for row in read if not row.outcome], write=not (options.dry_run or doomed))
            for row, (_line, packed) in zip(read, batch, strict=True):
                report.counts[row.outcome] += 1
                noted += bool(row.notes)
                if row.problems:
                    report.problems += rows.problems(row, packed)
                elif (row.outcome != "unchanged" and report.counts[row.outcome] <= MOST_SHOWN) or (
                    row.notes and noted <= 10 * MOST_SHOWN
                ):
                    report.shown.append(
                        (row.line, row.outcome, row.values[importer.key], row.describe(), row.notes)
                    )
            done += len(batch)
            progress(done, len(table.rows))
        report.written = not options.dry_run and (options.skip_invalid or not report.problems)
        if not options.dry_run and not report.written:
            transaction.set_rollback(True)
    if report.written and len(table.rows) >= bulk.BATCH:
        bulk.update_statistics()
    if noted > 10 * MOST_SHOWN:
        report.notes.append(_("{n:,} rows have notes. Only the first are shown.").format(n=noted))
    report.problems.sort()
    report.shown.sort()
    return report

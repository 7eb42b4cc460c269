"""Running an import: batches of rows through an importer, in one transaction, with a report."""

import csv
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from gauges.refusal import Refusal
from inventory.accounts.access import Actor
from inventory.choices import Role
from inventory.database import bulk
from inventory.database.memory import collecting_seldom
from inventory.models.gauge import key_of
from inventory.spreadsheets import bounds, vocabulary
from inventory.spreadsheets.headings import UNUSED, Headings
from inventory.spreadsheets.questions import Options as Options
from inventory.spreadsheets.questions import Question, Unanswered
from inventory.spreadsheets.reading import Table, read_table
from inventory.spreadsheets.rows import Row as Row
from inventory.spreadsheets.rows import Rows
from inventory.spreadsheets.survey import UNDECIDED, Survey
from inventory.spreadsheets.writing import guarded

# Rows shown in a preview, of each outcome. Rejected rows are all reported.
MOST_SHOWN = 100


class Importer:
    """What differs between gauges and calibrations."""

    known: ClassVar[Mapping[str, str]]
    # The field with the gauge's number. Rows with the same one come in one batch.
    key: ClassVar[str]
    date_fields: ClassVar[Sequence[str]]
    template: ClassVar[Sequence[Sequence[str]]]
    # The fields that the page offers first, and those that it does not offer.
    usual: ClassVar[Sequence[str]] = ()
    internal: ClassVar[Sequence[str]] = ()

    def __init__(self, actor: Actor, source: str) -> None:
        actor.require(Role.ADMIN)
        self.actor, self.source, self.today = actor, source, timezone.localdate()
        self.headings: Sequence[str] = ()
        self.options = Options()

    @classmethod
    def names(cls) -> dict[str, list[str]]:
        """By field, its other headings, the best first."""
        found: dict[str, list[str]] = {}
        for name, its_field in cls.known.items():
            found.setdefault(its_field, []).append(name)
        return found

    @classmethod
    def fields(cls) -> list[str]:
        return [name for name in cls.names() if name != UNUSED]

    def look_at(self, survey: Survey) -> None:
        """Amend what the headings say by what the cells show."""

    def survey(self, table: Table, options: Options) -> Survey:
        vocabulary.refresh()
        survey = Survey(table, _headings(type(self)))
        about_words = survey.take_answers(options.answers, self.fields())
        if options.mapping:
            survey.fields = [name if name != UNDECIDED else "" for name in options.mapping]
            survey.fixed = {place for place, name in enumerate(options.mapping) if name != UNDECIDED}
        for word, answer in about_words.items():
            if (
                answer in self.fields()
                and answer != "due"
                and not any(word in packed for _line, packed in table.rows)
            ):
                found = ", ".join(map(survey.heading, survey.places))[:300]
                raise Refusal(
                    _("No column is headed “{name}”. The headings are: {found}.").format(
                        name=word, found=found
                    )
                )
        if len(survey.fixed) < len(table.headings):
            self.look_at(survey)
        return survey

    def check_mapping(self, mapping: Sequence[str]) -> None:
        raise NotImplementedError

    def take(self, rows: Sequence[Row], *, write: bool) -> None:
        """Give each row its outcome, and if `write`, store the good ones."""
        raise NotImplementedError

    @classmethod
    def read(cls, path: Path, keep: int = bounds.MOST_ROWS, options: Options | None = None) -> Table:
        vocabulary.refresh()
        return read_table(path, _headings(cls).count, keep, options)


@vocabulary.cached
def _headings(importer: type[Importer]) -> Headings:
    return Headings(importer.names())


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

    # By the text of each, with how many rows it holds back.
    questions: dict[str, tuple[Question, int]] = field(default_factory=dict)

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


def _rows(importer: Importer, table: Table, options: Options) -> Rows:
    survey = importer.survey(table, options)
    questions = list(survey.questions.values())
    if not any(importer.key in question.choices for question in questions):
        survey.check(importer.key)
    try:
        rows = Rows(table, survey, importer.key, importer.date_fields, options)
    except Unanswered as unanswered:
        raise Unanswered([*questions, *unanswered.questions]) from None
    if questions:
        raise Unanswered(questions)
    importer.headings, importer.options = table.headings, options
    importer.check_mapping(survey.fields)
    return rows


def _count_questions(report: Report, row: Row) -> None:
    if question := row.question:
        report.questions[str(question)] = question, report.questions.get(str(question), (question, 0))[1] + 1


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


def run_import(
    importer: Importer,
    table: Table,
    options: Options,
    progress: Callable[[int, int], None] = lambda _done, _of: None,
) -> Report:
    """All or nothing, unless `skip_invalid`. A process killed on the way leaves nothing behind."""
    rows, done, noted, assumed = _rows(importer, table, options), 0, 0, Counter[str]()
    report = Report(notes=[*table.notes, *rows.notes])
    with collecting_seldom(), bulk.with_room(), nullcontext() if options.dry_run else transaction.atomic():
        if not options.dry_run:
            bulk.take_turns()
        for batch in _batches(rows.data, rows.places[importer.key]):
            read = [rows.row(*source) for source in batch]
            doomed = bool(report.problems) and not options.skip_invalid
            importer.take([row for row in read if not row.outcome], write=not (options.dry_run or doomed))
            for row, (_line, packed) in zip(read, batch, strict=True):
                report.counts[row.outcome] += 1
                noted += bool(row.notes)
                assumed.update(row.assumed if row.outcome in ("added", "updated") else ())
                if row.problems:
                    _count_questions(report, row)
                    report.problems += rows.problems(row, packed)
                elif (row.outcome != "unchanged" and report.counts[row.outcome] <= MOST_SHOWN) or (
                    row.notes and noted <= 10 * MOST_SHOWN
                ):
                    report.shown.append(
                        (row.line, row.outcome, row.values[importer.key], row.describe(), row.notes)
                    )
            done += len(batch)
            progress(done, len(rows.data))
        report.written = not options.dry_run and (options.skip_invalid or not report.problems)
        if not options.dry_run and not report.written:
            transaction.set_rollback(True)
    if report.written and len(table.rows) >= bulk.BATCH:
        bulk.update_statistics()
    for words, n in assumed.most_common():
        sentence = ngettext("For {n:,} row, {words}.", "For {n:,} rows, {words}.", n)
        report.notes.append(sentence.format(n=n, words=words))
    if noted > 10 * MOST_SHOWN:
        report.notes.append(_("{n:,} rows have notes. Only the first are shown.").format(n=noted))
    report.problems.sort()
    report.shown.sort()
    return report

"""What the import and export commands share."""

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from inventory.accounts.access import COMMAND_LINE
from inventory.management.base import Command
from inventory.spreadsheets import dates, writing
from inventory.spreadsheets.importing import Options, importer_for, run_import
from inventory.spreadsheets.questions import IGNORE


def _answer(text: str) -> tuple[str, str]:
    name, equals, meaning = text.rpartition("=")
    if not equals:
        raise ArgumentTypeError(f'write it as "HEADING=field", not "{text}"')
    return name.strip(), meaning.strip() or IGNORE


class ImportCommand(Command):
    subject: str

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="CSV, TSV, XLSX, XLS or ODS")
        parser.add_argument(
            "--dry-run", action="store_true", help="show what would happen, and change nothing"
        )
        parser.add_argument(
            "--skip-invalid", action="store_true", help="take the good rows, and write the rest to a file"
        )
        parser.add_argument(
            "--rejects",
            type=Path,
            metavar="FILE",
            help="that file (default: NAME.rejects.csv beside the input)",
        )
        parser.add_argument(
            "--keep-unmapped", action="store_true", help="keep columns that map to nothing in the notes"
        )
        parser.add_argument(
            "--date-order",
            choices=[dates.DAY_FIRST, dates.MONTH_FIRST],
            default="",
            help="where the file cannot tell",
        )
        parser.add_argument(
            "--map",
            action="append",
            type=_answer,
            metavar="HEADING=FIELD",
            help="what a column holds or a word means, as in Term=interval_months or SCRAP=retired",
        )
        parser.add_argument("--encoding", default="", help="of text that is not UTF, such as cp1251")
        parser.add_argument("--unit", choices=["mm", "in"], default="", help="of sizes that name none")
        parser.add_argument("--sheet", default="", help="its name, or its number from 1")
        parser.add_argument("--no-header", action="store_const", const=True, help="the first row is data")
        parser.add_argument("--header", action="store_const", const=False, dest="no_header", help="it is not")

    def run(self, **options: Any) -> None:
        path: Path = options["file"]
        flags = (
            "dry_run",
            "skip_invalid",
            "keep_unmapped",
            "date_order",
            "encoding",
            "unit",
            "sheet",
            "no_header",
        )
        answers = dict(_answer(pair) if isinstance(pair, str) else pair for pair in options.get("map") or ())
        chosen = Options(
            **{name: options[name] for name in (*flags, "without_limits") if name in options}, answers=answers
        )
        importer = importer_for(self.subject)(COMMAND_LINE, path.name)
        table = importer.read(path, options=chosen)
        report = run_import(importer, table, chosen)
        for note in report.notes:
            self.stdout.write(note)
        for line, outcome, number, said, notes in report.shown:
            if chosen.dry_run or (report.written and (notes or outcome == "updated")):
                self.stdout.write(f"Row {line}, {number}, {outcome}: {'; '.join([*said, *notes])}")
        for line, column, value, cause in report.problems:
            self.stderr.write(
                f"Row {line}" + (f", column {column}, value “{value}”" if column else "") + f": {cause}"
            )
        asked = [
            f"{n} {'row' if n == 1 else 'rows'}: {question.with_flags()}"
            for question, n in report.questions.values()
        ]
        if report.problems and not chosen.skip_invalid:
            refusal = f"Nothing was imported. Rows with problems: {report.counts['rejected']}."
            raise CommandError("\n".join([f"{refusal} Correct them, or use --skip-invalid.", *asked]))
        for text in asked:
            self.stderr.write(text)
        counts = ", ".join(
            f"{report.counts[name]} {name}" for name in ("added", "updated", "unchanged", "rejected")
        )
        self.stdout.write(
            f"Dry run, nothing was changed: {counts}." if chosen.dry_run else f"Imported: {counts}."
        )
        if report.problems and report.written:
            rejects = options["rejects"] or path.with_name(f"{path.stem}.rejects.csv")
            try:
                report.write_rejects(table, rejects)
            except PermissionError:
                rejects = Path(rejects.name)
                report.write_rejects(table, rejects)
            self.stdout.write(f"The rejected rows are in {rejects}.")


class ExportCommand(Command):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--output", type=Path, metavar="FILE", help=".csv or .xlsx (default: CSV to standard output)"
        )

        parser.add_argument(
            "--semicolons",
            action="store_true",
            help="CSV with semicolons and decimal commas, as German Excel reads it",
        )

    def rows(self) -> writing.Rows:
        raise NotImplementedError

    def run(self, **options: Any) -> None:
        if options["output"]:
            writing.write_file(self.rows(), options["output"], semicolons=options.get("semicolons", False))
            return
        for chunk in writing.csv_chunks(self.rows(), semicolons=options.get("semicolons", False)):
            # Standard output ends its lines in the system's own way.
            self.stdout.write(chunk.replace("\r\n", "\n"), ending="")

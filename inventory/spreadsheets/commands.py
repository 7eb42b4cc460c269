"""What the import and export commands share."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from inventory.accounts.access import COMMAND_LINE
from inventory.management.base import Command
from inventory.spreadsheets import dates, writing
from inventory.spreadsheets.importing import Options, importer_for, run_import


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

    def run(self, **options: Any) -> None:
        path: Path = options["file"]
        chosen = Options(
            options["dry_run"], options["skip_invalid"], options["keep_unmapped"], options["date_order"]
        )
        importer = importer_for(self.subject)(COMMAND_LINE, path.name)
        table = importer.read(path)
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
        if report.problems and not chosen.skip_invalid:
            raise CommandError(
                f"Nothing was imported. Rows with problems: {report.counts['rejected']}. "
                "Mend them, or use --skip-invalid."
            )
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

    def rows(self) -> writing.Rows:
        raise NotImplementedError

    def run(self, **options: Any) -> None:
        if options["output"]:
            writing.write_file(self.rows(), options["output"])
            return
        for chunk in writing.csv_chunks(self.rows()):
            # Standard output ends its lines in the system's own way.
            self.stdout.write(chunk.replace("\r\n", "\n"), ending="")

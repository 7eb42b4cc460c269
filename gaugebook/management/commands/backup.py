from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from inventory.database.backup import write_backup
from inventory.management.base import Command as Base


class Command(Base):
    help = "Write the database and attachments to one file. The service may keep running."
    # A backup before an upgrade must not be the upgrade.
    migrates = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def prepare(self, **_options: Any) -> None:
        """A backup is the way out of a database with the wrong encoding."""

    def run(self, **options: Any) -> None:
        rows = write_backup(options["file"])
        self.stdout.write(f"Wrote {rows:,} rows to {options['file']}.")

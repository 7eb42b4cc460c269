from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from inventory.database.backup import restore_backup
from inventory.management.base import Command as Base
from inventory.timeline import upgrade


class Command(Base):
    help = "Bring a backup into an empty installation, on either database."
    migrates = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--overwrite", action="store_true", help="replace what is there, after backing it up"
        )

    def run(self, **options: Any) -> None:
        rows, replaced = restore_backup(options["file"], overwrite=options["overwrite"])
        if replaced:
            self.stdout.write(f"What was here before is in {replaced}.")
        self.stdout.write(f"Restored {rows:,} rows.")
        for line in upgrade.report():
            self.stdout.write(line)

from argparse import ArgumentParser
from typing import Any

from inventory.database.server import wait_until_up
from inventory.management.base import Command as Base
from inventory.timeline import upgrade


class Command(Base):
    help = "Bring the database up to this release. Unlike migrate, several may start at once."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--wait", action="store_true", help="until the database answers, as at boot")

    def prepare(self, **options: Any) -> None:
        if options["wait"]:
            wait_until_up(self.stderr.write)
        super().prepare()

    def run(self, **_options: Any) -> None:
        self.stdout.write("The database is up to date.")
        for line in upgrade.report():
            self.stdout.write(line)

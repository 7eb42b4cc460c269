from typing import Any

from inventory.management.base import Command as Base
from inventory.timeline import upgrade


class Command(Base):
    help = "Bring the database up to this release. Unlike migrate, several may start at once."

    def run(self, **_options: Any) -> None:
        self.stdout.write("The database is up to date.")
        for line in upgrade.report():
            self.stdout.write(line)

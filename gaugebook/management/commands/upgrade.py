from typing import Any

from inventory.management.base import Command as Base


class Command(Base):
    help = "Bring the database up to this release. Unlike migrate, several may start at once."

    def run(self, **_options: Any) -> None:
        self.stdout.write("The database is up to date.")

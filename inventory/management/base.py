"""What all of Gaugebook's commands share: a plain refusal, and a database that is ready."""

from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import OperationalError

from gauges.refusal import Refusal
from inventory.database.schema import bring_up_to_date
from inventory.database.server import check_encoding


class Command(BaseCommand):
    # The settings check themselves as they load. Checking URLs and templates would slow every start.
    requires_system_checks = []
    migrates = True

    def prepare(self, **_options: Any) -> None:
        """Before the database is first used."""
        check_encoding()

    def run(self, **options: Any) -> None:
        raise NotImplementedError

    def handle(self, *_arguments: Any, **options: Any) -> None:
        try:
            self.prepare(**options)
            if self.migrates and (copy := bring_up_to_date()):
                self.stderr.write(f"The database was copied to {copy} before it was upgraded.")
            self.run(**options)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from None
        except OperationalError as error:
            raise CommandError(f"The database cannot be used (see DATABASE_URL): {error}") from None
        except BrokenPipeError:
            raise SystemExit(1) from None
        except OSError as error:
            raise CommandError(f"{error.filename or 'Error'}: {error.strerror or error}") from None

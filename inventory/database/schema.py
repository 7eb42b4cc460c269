"""Bringing the database's tables up to this release."""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from gauges.refusal import Refusal
from inventory.database import guards
from inventory.timeline import upgrade

_MIGRATION_LOCK = 1938


@contextmanager
def _alone() -> Iterator[None]:
    """Several processes may start on one PostgreSQL database at once."""
    if connection.vendor != "postgresql":
        yield
        return
    # The lock is a transaction's, on a connection of its own, since a pooler lends out no session.
    with closing(connection.copy()) as other, other.cursor() as cursor:
        cursor.execute("BEGIN")
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("COMMIT")


def after_migrate(verbosity: int = 0, stdout: Any = None, **_arguments: Any) -> None:
    guards.install()
    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        upgrade.finish_upgrade()
        for line in upgrade.report() if verbosity else ():
            (stdout or sys.stdout).write(f"{line}\n")


def bring_up_to_date() -> Path | None:
    """Migrate if need be. Returns the copy that was first made of an SQLite file with data in it."""
    with _alone():
        executor = MigrationExecutor(connection)
        loader = executor.loader
        if any(
            key[0] in loader.migrated_apps and key not in loader.disk_migrations
            for key in loader.applied_migrations
        ):
            raise Refusal("This database was last used by a newer Gaugebook. Upgrade, or restore a backup.")
        if not executor.migration_plan(loader.graph.leaf_nodes()):
            upgrade.finish_upgrade()
            return None
        copy = None
        if connection.vendor == "sqlite" and loader.applied_migrations:
            copy = Path(f"{connection.settings_dict['NAME']}.before-{timezone.localtime():%Y%m%d-%H%M%S}")
            with closing(sqlite3.connect(copy)) as target:
                connection.connection.backup(target)
        call_command("migrate", verbosity=0, interactive=False)
        return copy

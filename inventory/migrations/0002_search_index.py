"""A trigram index, so that text search on PostgreSQL need not read every gauge."""

from contextlib import suppress
from typing import Any

from django.db import DatabaseError, migrations, transaction


def add_index(_apps: Any, editor: Any) -> None:
    if editor.connection.vendor == "postgresql":
        # Where the extension cannot be had, search still works, by reading the table.
        with suppress(DatabaseError), transaction.atomic():
            editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            editor.execute(
                "CREATE INDEX gauge_search ON inventory_gauge USING gin (search_text gin_trgm_ops)"
            )


class Migration(migrations.Migration):
    dependencies = [("inventory", "0001_initial")]
    operations = [migrations.RunPython(add_index, migrations.RunPython.noop)]

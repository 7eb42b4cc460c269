"""What Gaugebook needs of a PostgreSQL server, and allows for."""

import time
from collections.abc import Callable
from typing import Any

from django.db import OperationalError
from django.db import connection as default

from gauges.refusal import Refusal


def allow_for_pooler(connection: Any, **_more: Any) -> None:
    """A pooler such as PgBouncer gives out a process id of its own, and keeps no cursor open."""
    if connection.vendor == "postgresql":
        raw = connection.connection
        if raw.execute("SELECT pg_backend_pid()").fetchone()[0] != raw.info.backend_pid:
            connection.settings_dict["DISABLE_SERVER_SIDE_CURSORS"] = True


def check_encoding() -> None:
    if default.vendor != "postgresql":
        return
    with default.cursor() as cursor:
        cursor.execute("SELECT current_setting('server_encoding')")
        if (encoding := cursor.fetchone()[0]) != "UTF8":
            raise Refusal(
                f"The database's encoding is {encoding}, and must be UTF8. Make a new one with "
                "“createdb --encoding UTF8 --locale C.UTF-8 --template template0”. "
                "To keep its records, run “gaugebook backup” first, and restore into the new one."
            )


def wait_until_up(say: Callable[[str], object]) -> None:
    """Each new cause is said once."""
    said = ""
    while True:
        try:
            default.ensure_connection()
            return
        except OperationalError as error:
            if said != (said := str(error)):
                say(f"Waiting for the database: {said}")
            time.sleep(1)

"""Installations as release 1.0.0 left them."""

import gzip

import psycopg

from tests.samples import FIXTURES

STATES = FIXTURES / "states-1.0.0"


def lay_down_1_0_0(site):
    """Its database as that release's own code wrote it, with a gauge in each state."""
    if site.database_name:
        with psycopg.connect(site.env["DATABASE_URL"]) as connection:
            connection.execute(gzip.decompress((STATES / "postgresql.sql.gz").read_bytes()))
    else:
        (site.folder / "data").mkdir(exist_ok=True)
        (site.folder / "data" / "gaugebook.sqlite3").write_bytes(
            gzip.decompress((STATES / "sqlite.db.gz").read_bytes())
        )

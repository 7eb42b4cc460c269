"""Triggers by which the database itself keeps records from being changed or deleted.

A model asks for them with `refuses = ("UPDATE", "DELETE")`. They are laid after every `migrate`, not in a
migration, because SQLite drops a table's triggers whenever a later migration rebuilds it.
"""

from collections.abc import Iterator

from django.apps import apps
from django.db import connection


def _guarded() -> Iterator[tuple[str, str]]:
    tables = set(connection.introspection.table_names())
    for model in apps.get_models():
        refused = getattr(model, "refuses", ())
        if refused and model._meta.db_table in tables:
            for statement in (*refused, *(["TRUNCATE"] if connection.vendor == "postgresql" else [])):
                yield model._meta.db_table, statement


def install() -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "CREATE OR REPLACE FUNCTION gaugebook_refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
                "RAISE integrity_constraint_violation "
                "USING MESSAGE = 'Records stand: no ' || TG_OP || ' on ' || TG_TABLE_NAME; END $$"
            )
        for table, statement in _guarded():
            trigger = f"{table}_no_{statement.lower()} BEFORE {statement} ON {table}"
            if connection.vendor == "postgresql":
                cursor.execute(f"CREATE OR REPLACE TRIGGER {trigger} EXECUTE FUNCTION gaugebook_refuse()")
            else:
                refusal = f"SELECT RAISE(ABORT, 'Records stand: no {statement} on {table}')"
                cursor.execute(f"CREATE TRIGGER IF NOT EXISTS {trigger} BEGIN {refusal}; END")


def lift() -> None:
    """For a data migration that must rewrite a guarded table. The end of `migrate` lays them again."""
    with connection.cursor() as cursor:
        for table, statement in _guarded():
            where = f" ON {table}" if connection.vendor == "postgresql" else ""
            cursor.execute(f"DROP TRIGGER IF EXISTS {table}_no_{statement.lower()}{where}")

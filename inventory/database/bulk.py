"""Writing many rows at once.

`bulk_create` spends most of its time compiling SQL for each value, and `bulk_update` builds a CASE for each.
An import that also validates and audits cannot afford either. Both functions need an open transaction.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from functools import lru_cache
from itertools import islice
from operator import attrgetter
from typing import Any, TypeVar

from django.db import connection, models
from django.db.models.expressions import RawSQL

from inventory.fields import LengthField, LengthsField

Item = TypeVar("Item")
BATCH = 2000
_CACHE_KB = 24_000
_to_json = json.JSONEncoder(check_circular=False).encode


def batches(items: Iterable[Item], size: int = BATCH) -> Iterator[list[Item]]:
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


def listed(texts: Iterable[str]) -> RawSQL:
    """For `field__in`. Given a batch as so many parameters, PostgreSQL would read the whole table for it."""
    rows = "jsonb_array_elements_text(%s::jsonb)" if connection.vendor == "postgresql" else "json_each(%s)"
    return RawSQL(f"SELECT value FROM {rows}", [json.dumps(list(texts), ensure_ascii=False)])


def listed_ids(ids: Iterable[int]) -> RawSQL:
    """As `listed`. It also spares Django preparing each id by itself."""
    if connection.vendor == "postgresql":
        return RawSQL("SELECT unnest(%s::bigint[])", [list(ids)])
    return RawSQL("SELECT value FROM json_each(%s)", [json.dumps(list(ids))])


def _adapter(field: "models.Field[Any, Any]") -> Callable[[Any], Any] | None:
    if isinstance(field, models.JSONField):
        return lambda value: "{}" if value == {} else _to_json(value)
    if isinstance(field, models.DateTimeField):
        # The rows of a batch mostly share one moment.
        return lru_cache(maxsize=4)(connection.ops.adapt_datetimefield_value)
    if isinstance(field, models.DateField):
        return date.isoformat
    return field.get_prep_value if isinstance(field, LengthField | LengthsField) else None


def _rows(objects: Sequence[models.Model], fields: Sequence["models.Field[Any, Any]"]) -> Iterator[list[Any]]:
    values = attrgetter(*(field.attname for field in fields))
    adapters = [(place, adapt) for place, field in enumerate(fields) if (adapt := _adapter(field))]
    for instance in objects:
        row = list(values(instance))
        for place, adapt in adapters:
            if row[place] is not None:
                row[place] = adapt(row[place])
        yield row


def _next_ids(table: str, count: int) -> Iterable[int]:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT pg_get_serial_sequence(%s, 'id')", [table])
            cursor.execute(
                "SELECT nextval(%s::regclass) FROM generate_series(1, %s)", [cursor.fetchone()[0], count]
            )
            return [row[0] for row in cursor.fetchall()]
        # An SQLite transaction here is IMMEDIATE, so nobody else can take these ids.
        cursor.execute("SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = %s", [table])
        last = cursor.fetchone()[0]
        return range(last + 1, last + 1 + count)


def insert(objects: Sequence[models.Model]) -> None:
    """Insert instances of one model whose key is a generated id, and give them their ids."""
    if not objects:
        return
    assert connection.in_atomic_block
    meta, alias = objects[0]._meta, connection.alias
    for instance, key in zip(objects, _next_ids(meta.db_table, len(objects)), strict=True):
        vars(instance)["id"], instance._state.adding, instance._state.db = key, False, alias
    fields = meta.concrete_fields
    target = (
        f"{meta.db_table} ({', '.join(connection.ops.quote_name(str(field.column)) for field in fields)})"
    )
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in _rows(objects, fields):
                    copy.write_row(row)
        else:
            marks = ", ".join(["%s"] * len(fields))
            cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", list(_rows(objects, fields)))


def update(objects: Sequence[models.Model], names: Iterable[str] | None = None) -> None:
    """Write the named fields, or all, of instances of one model."""
    if not objects:
        return
    meta = objects[0]._meta
    wanted = None if names is None else set(names)
    fields = [f for f in meta.concrete_fields if not f.primary_key and (wanted is None or f.name in wanted)]
    table, rows = meta.db_table, list(_rows(objects, [*fields, meta.pk]))
    columns = [connection.ops.quote_name(str(field.column)) for field in fields]
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            # One statement for all rows, which come as a JSON array of arrays.
            typed = (f"(r->>{place})::{field.db_type(connection)}" for place, field in enumerate(fields))
            cursor.execute(
                f"UPDATE {table} SET ({', '.join(columns)}) = ROW({', '.join(typed)}) "
                f"FROM jsonb_array_elements(%s::jsonb) AS r WHERE id = (r->>{len(fields)})::bigint",
                [json.dumps(rows, default=str)],
            )
        else:
            cursor.executemany(f"UPDATE {table} SET {' = %s, '.join(columns)} = %s WHERE id = %s", rows)


def take_turns() -> None:
    """Wait for any other import to end. Each locks gauges in its own file's order, so two could deadlock.

    SQLite has one writer at a time anyway.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(hashtext('gaugebook import'))")


@contextmanager
def with_room() -> Iterator[None]:
    """SQLite's usual 2 MB of cache do not hold the indexes that an import writes to."""
    if connection.vendor != "sqlite":
        yield
        return
    connection.ensure_connection()
    database = connection.connection
    (before,) = database.execute("PRAGMA cache_size").fetchone()
    database.execute(f"PRAGMA cache_size = -{_CACHE_KB}")
    try:
        yield
    finally:
        database.execute(f"PRAGMA cache_size = {before}")


def update_statistics() -> None:
    """So that SQLite takes the right index. PostgreSQL keeps its own statistics."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE inventory_gauge")

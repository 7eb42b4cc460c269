"""Backups that either database can restore.

A backup is a zip: `manifest.json`, one file of JSON lines for each table, and the attachments. The manifest
names the migrations that the tables had. Restoring builds the tables as they were then, loads them and
migrates on, so a later release opens an earlier backup by the same migrations that upgrade a database.
"""

import base64
import json
import re
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from importlib.metadata import version
from pathlib import Path
from typing import Any
from uuid import UUID

from django.apps.registry import Apps
from django.conf import settings
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from gauges.refusal import Refusal
from inventory.database import bulk
from inventory.fields import LengthField, LengthsField

FORMAT = 1
APPS = ("inventory", "calibration")
# Uploads on their way in are no records.
LEFT_OUT = ("inventory.importjob",)
_NAMING_FILES = ("calibration.attachment.sha256", "inventory.gaugefile.sha256", "inventory.preferences.logo")
Node = tuple[str, str]


def _models(apps: Apps) -> list[type[models.Model]]:
    return [m for m in apps.get_models() if m._meta.app_label in APPS and m._meta.label_lower not in LEFT_OUT]


def _as_applied() -> tuple[list[Node], Apps]:
    loader = MigrationLoader(connection)
    nodes = sorted(node for node in loader.applied_migrations if node[0] in APPS)
    if any(node not in loader.graph.nodes for node in nodes):
        raise Refusal("This database was last used by a newer Gaugebook. Use that one.")
    return nodes, loader.project_state(nodes).apps


def _encode(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return value.isoformat() if isinstance(value, date) else str(value)


def _decoder(field: Any) -> Callable[[Any], Any]:
    decoders: list[tuple[type, Callable[[Any], Any]]] = [
        (LengthField, Decimal),
        (LengthsField, lambda lengths: [Decimal(length) for length in lengths]),
        (models.BinaryField, base64.b64decode),
        (models.DateTimeField, datetime.fromisoformat),
        (models.DateField, date.fromisoformat),
        (models.UUIDField, UUID),
    ]
    return next((decode for kind, decode in decoders if isinstance(field, kind)), lambda value: value)


@contextmanager
def _snapshot() -> Iterator[None]:
    """One moment of the database, without holding up those who write."""
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _attachments() -> Path:
    return Path(settings.DATA_DIR) / "attachments"


def _stored_files(apps: Apps) -> set[str]:
    """An older database lacks some of these columns."""
    return {
        name
        for model in _models(apps)
        for field in model._meta.concrete_fields
        if f"{model._meta.label_lower}.{field.name}" in _NAMING_FILES
        for name in model._base_manager.values_list(field.name, flat=True)
        if name
    }


def write_backup(path: Path) -> int:
    """Returns the number of rows. The file appears only when it is whole."""
    if path.exists() and not zipfile.is_zipfile(path) and path.stat().st_size:
        raise Refusal(f"{path} exists and is no backup. Choose another name.")
    partial, tables = path.with_name(f"{path.name}.partial"), {}
    try:
        with _snapshot():
            nodes, apps = _as_applied()
            if not nodes:
                raise Refusal(
                    "There is no Gaugebook database here. Check GAUGEBOOK_DATA_DIR and DATABASE_URL."
                )
            partial.touch(0o600)
            with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
                for model in _models(apps):
                    tables[model._meta.label_lower] = _write_table(archive, model)
                # A file is on the disk before its row is, and is never removed.
                for name in _stored_files(apps):
                    archive.write(_attachments() / name, f"attachments/{name}")
                about = {
                    "format": FORMAT,
                    "release": version("gaugebook"),
                    "made": timezone.now().isoformat(),
                }
                archive.writestr(
                    "manifest.json", json.dumps(about | {"migrations": nodes, "tables": tables}, indent=1)
                )
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    return sum(table["rows"] for table in tables.values())


def _write_table(archive: zipfile.ZipFile, model: Any) -> dict[str, Any]:
    columns, count = [field.attname for field in model._meta.concrete_fields], 0
    with archive.open(f"tables/{model._meta.label_lower}.jsonl", "w", force_zip64=True) as file:
        for row in model._base_manager.order_by("pk").values_list(*columns).iterator(200):
            file.write(json.dumps(row, default=_encode).encode() + b"\n")
            count += 1
    return {"columns": columns, "rows": count}


def _holds_data() -> bool:
    tables = set(connection.introspection.table_names())
    with connection.cursor() as cursor:
        # Every change leaves an audit row, so an installation with none has nothing to lose.
        for table in tables & {"inventory_auditentry", "inventory_gauge", "inventory_user"}:
            cursor.execute(f"SELECT 1 FROM {table} LIMIT 1")
            if cursor.fetchone():
                return True
    return False


def _manifest(archive: zipfile.ZipFile) -> dict[str, Any]:
    if damaged := archive.testzip():
        raise Refusal(f"The backup is damaged, in {damaged}. Nothing was restored.")
    manifest: dict[str, Any] = json.loads(archive.read("manifest.json"))
    known = MigrationLoader(None).graph.nodes
    if manifest["format"] > FORMAT or any(tuple(node) not in known for node in manifest["migrations"]):
        raise Refusal(f"This backup is from a newer Gaugebook ({manifest['release']}). Upgrade first.")
    return manifest


def restore_backup(path: Path, *, overwrite: bool = False) -> tuple[int, Path | None]:
    """All or nothing. Returns the number of rows, and the backup that was made of what it replaced."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest, replaced = _manifest(archive), None
            if _holds_data():
                if not overwrite:
                    raise Refusal(
                        "This installation holds data. Restore into an empty one, or add --overwrite."
                    )
                replaced = (
                    Path(settings.DATA_DIR) / f"before-restore-{timezone.localtime():%Y%m%d-%H%M%S}.zip"
                )
                write_backup(replaced)
            _unpack_attachments(archive)
            # SQLite lets tables be rebuilt inside a transaction only with its foreign key checks off.
            with connection.constraint_checks_disabled(), transaction.atomic():
                _load(archive, manifest)
    except (zipfile.BadZipFile, zlib.error, KeyError, json.JSONDecodeError):
        raise Refusal(f"{path} is no Gaugebook backup, or is damaged. Nothing was restored.") from None
    return sum(table["rows"] for table in manifest["tables"].values()), replaced


def _unpack_attachments(archive: zipfile.ZipFile) -> None:
    _attachments().mkdir(exist_ok=True)
    for name in archive.namelist():
        if found := re.fullmatch(r"attachments/([0-9a-f]{64})", name):
            partial = _attachments() / "restoring"
            with archive.open(name) as source, partial.open("wb") as target:
                shutil.copyfileobj(source, target)
            partial.replace(_attachments() / found[1])


def _load(archive: zipfile.ZipFile, manifest: dict[str, Any]) -> None:
    ours = (*(f"{app}_" for app in APPS), "django_", "auth_", "axes_")
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            if table.startswith(ours):
                cursor.execute(
                    connection.schema_editor().sql_delete_table % {"table": connection.ops.quote_name(table)}
                )
    # Only each app's last: an earlier one, once another app has led past it, would mean migrating back.
    last = dict(sorted(map(tuple, manifest["migrations"])))
    apps = MigrationExecutor(connection).migrate(list(last.items())).apps
    for label, table in manifest["tables"].items():
        model, columns = apps.get_model(label), table["columns"]
        decoders = [_decoder(model._meta.get_field(column)) for column in columns]
        with archive.open(f"tables/{label}.jsonl") as file:
            for lines in bulk.batches(file, 500):
                rows = (zip(columns, decoders, json.loads(line), strict=True) for line in lines)
                model._base_manager.bulk_create(
                    [
                        model(
                            **{name: None if value is None else decode(value) for name, decode, value in row}
                        )
                        for row in rows
                    ]
                )
        if model._base_manager.count() != table["rows"]:
            raise Refusal(f"The backup is damaged: rows of {label} are missing. Nothing was restored.")
    connection.check_constraints()
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), _models(apps)):
            cursor.execute(statement)
    executor = MigrationExecutor(connection, _settle_constraints)
    executor.migrate(executor.loader.graph.leaf_nodes())
    # For what follows any migration, such as the guards.
    call_command("migrate", verbosity=0, interactive=False)


def _settle_constraints(action: str, *_about: object) -> None:
    """All migrations share one transaction here, and PostgreSQL alters no table with checks still pending."""
    if action == "apply_success" and connection.vendor == "postgresql":
        connection.check_constraints()

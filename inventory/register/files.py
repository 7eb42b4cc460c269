"""Uploaded files in the data folder, and those that belong to a gauge."""

import hashlib
import os
import tempfile
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from django.conf import settings
from django.db import transaction
from django.http import FileResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role
from inventory.models import Gauge, GaugeFile
from inventory.models.gauge_file import stored_at

_PICTURES = {b"\x89PNG\r\n\x1a\n": "image/png", b"\xff\xd8\xff": "image/jpeg"}


class Upload(Protocol):
    @property
    def name(self) -> Any: ...

    def read(self, size: int, /) -> bytes: ...


class Stored(NamedTuple):
    name: str
    size: int
    sha256: str
    # Empty unless it is a PNG or JPEG.
    media_type: str


def write_durably(path: Path, content: bytes) -> None:
    """Whole and on the disk before any row points to it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    Path(file.name).replace(path)


def store(upload: Upload, field: str) -> Stored:
    most = settings.GAUGEBOOK_ATTACHMENT_MB
    content = upload.read(most * 2**20 + 1)
    if not 0 < len(content) <= most * 2**20:
        message = (
            _("This file is too large. It may hold at most {n} MB.") if content else _("This file is empty.")
        )
        raise Refusal(message.format(n=most), field)
    name = values.read_all({field: values.text(255)}, {field: Path(upload.name or "file").name})[field]
    sha256 = hashlib.sha256(content).hexdigest()
    if not stored_at(sha256).exists():
        write_durably(stored_at(sha256), content)
    media_type = next((kind for start, kind in _PICTURES.items() if content.startswith(start)), "")
    return Stored(name, len(content), sha256, media_type)


def download(path: Path, name: str, media_type: str = "") -> FileResponse:
    """All but pictures go as plain downloads, so that no uploaded page runs as one of ours."""
    if not path.exists():
        message = _("The file {name} is missing from the data folder. Restore it from a backup.")
        raise Refusal(message.format(name=name))
    content_type = media_type or "application/octet-stream"
    return FileResponse(
        path.open("rb"), as_attachment=not media_type, filename=name, content_type=content_type
    )


@transaction.atomic
def add_file(*, actor: Actor, gauge: Gauge, upload: Upload) -> GaugeFile:
    actor.require(Role.TECHNICIAN)
    file = GaugeFile.objects.create(gauge=gauge, **store(upload, "upload")._asdict())
    audit.record(actor, "file-added", gauge, {"file": file.name, "sha256": file.sha256})
    return file


@transaction.atomic
def remove_file(*, actor: Actor, file: GaugeFile) -> None:
    actor.require(Role.TECHNICIAN)
    if GaugeFile.objects.filter(pk=file.pk, removed_at=None).update(removed_at=timezone.now()):
        audit.record(actor, "file-removed", file.gauge, {"file": file.name, "sha256": file.sha256})

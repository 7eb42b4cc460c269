"""Files that go with a calibration, such as an outside lab's certificate."""

import hashlib
import os
import tempfile
from pathlib import Path
from typing import Any, Protocol

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _

from calibration.models import Attachment, Calibration
from gauges.refusal import Refusal
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role


class Upload(Protocol):
    @property
    def name(self) -> Any: ...

    def read(self, size: int, /) -> bytes: ...


def write_durably(path: Path, content: bytes) -> None:
    """Whole and on the disk before any row points to it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    Path(file.name).replace(path)


@transaction.atomic
def attach(*, actor: Actor, calibration: Calibration, upload: Upload) -> Attachment:
    actor.require(Role.TECHNICIAN)
    most = settings.GAUGEBOOK_ATTACHMENT_MB
    content = upload.read(most * 2**20 + 1)
    if not 0 < len(content) <= most * 2**20:
        raise Refusal(_("An attachment is not empty, and holds at most {n} MB.").format(n=most), "attachment")
    name = values.read_all(
        {"attachment": values.text(255)}, {"attachment": Path(upload.name or "file").name}
    )["attachment"]
    attachment = Attachment(
        calibration=calibration, name=name, size=len(content), sha256=hashlib.sha256(content).hexdigest()
    )
    if not attachment.path.exists():
        write_durably(attachment.path, content)
    attachment.save()
    audit.record(
        actor,
        "attached",
        calibration.gauge,
        {"calibration": calibration.pk, "file": name, "sha256": attachment.sha256},
    )
    return attachment


def carry_over(record: Calibration, correction: Calibration) -> None:
    """A correction has the files of the record that it corrects."""
    Attachment.objects.bulk_create(
        Attachment(calibration=correction, name=file.name, size=file.size, sha256=file.sha256, at=file.at)
        for file in record.attachments.order_by("id")
    )

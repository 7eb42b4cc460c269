"""Files that go with a calibration, such as an outside lab's certificate."""

from django.db import transaction

from calibration.models import Attachment, Calibration
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role
from inventory.register import files
from inventory.register.files import Upload as Upload
from inventory.register.files import write_durably as write_durably


@transaction.atomic
def attach(*, actor: Actor, calibration: Calibration, upload: Upload) -> Attachment:
    actor.require(Role.TECHNICIAN)
    name, size, sha256, _type = files.store(upload, "attachment")
    attachment = Attachment.objects.create(calibration=calibration, name=name, size=size, sha256=sha256)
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

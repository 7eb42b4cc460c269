"""Certificates and attachments as responses, for the pages and the API."""

from django.http import FileResponse, HttpResponse
from django.utils.translation import gettext as _

from calibration.certificates.signing import certificate_file
from calibration.models import Attachment, Calibration
from gauges.refusal import Refusal


def certificate(record: Calibration, form: str) -> HttpResponse:
    content, number = certificate_file(record, form)
    how = "inline" if form == "pdf" else "attachment"
    disposition = f'{how}; filename="{number.replace("/", "-")}.{form}"'
    return HttpResponse(content, f"application/{form}", headers={"Content-Disposition": disposition})


def attachment(stored: Attachment) -> FileResponse:
    """Always as a download of no particular type, so that an uploaded page never runs as one of ours."""
    if not stored.path.exists():
        raise Refusal(
            _("The file {name} is missing from the data folder. Restore it from a backup.").format(
                name=stored.name
            )
        )
    return FileResponse(
        stored.path.open("rb"),
        as_attachment=True,
        filename=stored.name,
        content_type="application/octet-stream",
    )

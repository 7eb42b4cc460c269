"""Certificates and attachments as responses, for the pages and the API."""

from django.http import FileResponse, HttpResponse

from calibration.certificates.signing import certificate_file
from calibration.models import Attachment, Calibration
from inventory.register import files


def certificate(record: Calibration, form: str) -> HttpResponse:
    content, number = certificate_file(record, form)
    how = "inline" if form == "pdf" else "attachment"
    disposition = f'{how}; filename="{number.replace("/", "-")}.{form}"'
    return HttpResponse(content, f"application/{form}", headers={"Content-Disposition": disposition})


def attachment(stored: Attachment) -> FileResponse:
    return files.download(stored.path, stored.name)

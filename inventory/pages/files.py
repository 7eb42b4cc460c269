"""A gauge's own files."""

from functools import partial

from django.contrib import messages
from django.forms import FileField, Form
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inventory.accounts.access import actor_of, allow
from inventory.choices import Role
from inventory.models import Gauge, GaugeFile
from inventory.pages import forms
from inventory.register import files


class FileForm(Form):
    upload = FileField(label=gettext_lazy("File"))


@allow(Role.TECHNICIAN)
def add(request: HttpRequest, pk: int) -> HttpResponse:
    gauge = get_object_or_404(Gauge, pk=pk)
    return forms.form_page(
        request,
        FileForm(forms.submitted(request), request.FILES or None),
        partial(files.add_file, actor=actor_of(request), gauge=gauge),
        back=gauge,
        done=_("The file is added."),
        title=_("Add a file to {number}").format(number=gauge.number),
        intro=_("Such as a drawing or a photo. A certificate belongs with its calibration."),
        button=_("Add"),
    )


@allow(Role.VIEWER, write=Role.TECHNICIAN)
def get_or_remove(request: HttpRequest, pk: int) -> HttpResponseBase:
    file = get_object_or_404(GaugeFile, pk=pk, removed_at=None)
    if request.method != "POST":
        return files.download(file.path, file.name, file.media_type)
    files.remove_file(actor=actor_of(request), file=file)
    messages.success(request, _("{name} is removed.").format(name=file.name))
    return redirect(file.gauge)

"""Importing through the pages: upload, map, preview, commit."""

from dataclasses import replace
from uuid import UUID

from django.conf import settings
from django.forms import FileField, FileInput, Form
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django_htmx.http import HttpResponseClientRefresh

from inventory.accounts.access import actor_of, allow
from inventory.choices import Role
from inventory.models import ImportJob
from inventory.pages import forms
from inventory.spreadsheets import columns, dates, jobs, timeline_cell, writing
from inventory.spreadsheets.importing import Options, importer_for


class UploadForm(Form):
    subject = forms.select(_("It holds"), {"gauges": _("Gauges"), "calibrations": _("Calibration history")})
    file = FileField(label=_("File"), widget=FileInput({"accept": ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods"}))


class OptionsForm(Form):
    date_order = forms.select(
        _("Dates such as 3/4/2026"),
        {dates.DAY_FIRST: _("Day first: 3 April"), dates.MONTH_FIRST: _("Month first: March 4")},
        _("Tell from the file"),
    )
    keep_unmapped = forms.tick(_("Keep the columns that map to nothing in the notes"))


@allow(Role.ADMIN)
def upload(request: HttpRequest) -> HttpResponse:
    form = UploadForm(forms.submitted(request), request.FILES or None)
    if form.is_valid():
        with forms.refusals_to(form):
            job = jobs.start_job(
                actor=actor_of(request),
                subject=form.cleaned_data["subject"] or "gauges",
                upload=form.cleaned_data["file"],
            )
            return redirect("import", job.pk)
    recent = ImportJob.objects.defer("report", "sample").order_by("-created_at")[:10]
    return render(request, "imports/upload.html", {"form": form, "recent": recent})


@allow(Role.ADMIN)
def job_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    job = get_object_or_404(ImportJob, pk=pk)
    jobs.fail_if_killed(job)
    options, headings = Options(**job.options), job.sample["headings"]
    fields = list(dict.fromkeys(importer_for(job.subject).known.values()))
    if request.method == "POST":
        form = OptionsForm(request.POST)
        if "commit" in request.POST:
            jobs.queue(
                job, replace(options, dry_run=False, skip_invalid=request.POST["commit"] == "good-rows")
            )
        elif form.is_valid():
            mapping = [
                name if (name := request.POST.get(f"column-{n}", "")) in fields else ""
                for n in range(len(headings))
            ]
            jobs.queue(job, Options(dry_run=True, mapping=mapping, **form.cleaned_data))
        return redirect("import", job.pk)
    busy = job.state in (job.State.QUEUED, job.State.RUNNING)
    context = {"job": job, "busy": busy, "progress": jobs.progress_of(job)}
    if request.headers.get("HX-Request"):
        return render(request, "imports/progress.html", context) if busy else HttpResponseClientRefresh()
    context |= {
        "form": OptionsForm(initial=job.options),
        "fields": [
            name
            for name in fields
            if name != columns.COMPUTED
            and (name in options.mapping or name not in timeline_cell.HEADINGS[1:])
        ],
        "computed": columns.COMPUTED,
        "columns": [
            (heading, options.mapping[n], [row[n] for row in job.sample["rows"]])
            for n, heading in enumerate(headings)
        ],
    }
    return render(request, "imports/job.html", context)


@allow(Role.ADMIN)
def rejects(_request: HttpRequest, pk: UUID) -> FileResponse:
    path = get_object_or_404(ImportJob, pk=pk).folder / "rejects.csv"
    if not path.exists():
        raise Http404
    return FileResponse(path.open("rb"), as_attachment=True)


@allow(Role.VIEWER)
def template(_request: HttpRequest, subject: str, form: str) -> StreamingHttpResponse:
    if subject not in settings.GAUGEBOOK_IMPORTERS:
        raise Http404
    return writing.download(importer_for(subject).template, f"{subject}-template", form)

"""Importing through the pages: upload, map, preview, commit."""

import re
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.conf import settings
from django.forms import FileField, FileInput, Form
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django_htmx.http import HttpResponseClientRefresh

from inventory.accounts.access import actor_of, allow
from inventory.choices import Role
from inventory.models import Gauge, ImportJob
from inventory.pages import forms
from inventory.spreadsheets import columns, dates, jobs, writing
from inventory.spreadsheets.field_words import label_of
from inventory.spreadsheets.importing import Importer, Options, importer_for
from inventory.spreadsheets.survey import UNDECIDED


class UploadForm(Form):
    subject = forms.select(
        _("File contains"), {"gauges": _("Gauges"), "calibrations": _("Calibration history")}
    )
    file = FileField(label=_("File"), widget=FileInput({"accept": ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods"}))


class OptionsForm(Form):
    date_order = forms.select(
        _("Dates such as 3/4/2026"),
        {dates.DAY_FIRST: _("Day first: 3 April"), dates.MONTH_FIRST: _("Month first: March 4")},
        _("Tell from the file"),
    )
    unit = forms.select(
        _("Sizes with no unit"), {"mm": _("Millimetres"), "in": _("Inches")}, _("Ask if in doubt")
    )
    without_limits = forms.tick(_("Take in a gauge whose limits cannot be read, marked as lacking limits"))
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


def _questions(job: ImportJob) -> list[dict[str, Any]]:
    """Those about the file, or else those of its last preview."""
    asked: list[dict[str, Any]] = job.sample.get("questions") or job.report.get("questions", [])
    return [] if job.state == job.State.DONE else asked


def _answered(request: HttpRequest, job: ImportJob, options: Options) -> Options:
    for n, question in enumerate(_questions(job)):
        answer, name = request.POST.get(f"answer-{n}", ""), question["option"]
        if answer not in dict(question["choices"]):
            continue
        value: Any = answer == "yes" if name in ("no_header", "without_limits") else answer
        if name == "answers":
            value = {**options.answers, question["word"]: answer}
        options = replace(options, **{name: value})
    return options


def _mapping(request: HttpRequest, job: ImportJob) -> list[str]:
    """A column that was asked about takes its field from the one that had it."""
    fields, asked = [*importer_for(job.subject).fields(), UNDECIDED], job.sample.get("column_questions", {})
    chosen = (request.POST.get(f"column-{n}", "") for n in range(len(job.sample["headings"])))
    mapping = [name if name in fields else "" for name in chosen]
    claimed = {mapping[int(place)] for place in asked} - {UNDECIDED}
    return ["" if name in claimed and str(place) not in asked else name for place, name in enumerate(mapping)]


def _act(request: HttpRequest, job: ImportJob) -> None:
    options, form = Options(**job.options), OptionsForm(request.POST)
    if "commit" in request.POST:
        jobs.queue(job, replace(options, dry_run=False, skip_invalid=request.POST["commit"] == "good-rows"))
    elif "afresh" in request.POST:
        jobs.read_again(job, Options(keep_unmapped=True))
    elif job.sample.get("questions"):
        jobs.read_again(job, _answered(request, job, options))
    elif form.is_valid():
        options = replace(options, dry_run=True, mapping=_mapping(request, job), **form.cleaned_data)
        jobs.queue(job, _answered(request, job, options))


def _field_groups(importer: type[Importer], chosen: str) -> list[tuple[object, list[tuple[str, str]]]]:
    """A numbered field beyond the fourth, or one of our exports' own, is offered only where it is chosen."""

    def is_offered(name: str) -> bool:
        number = name.rpartition("_")[2]
        is_rare = name in importer.internal or (
            number.isdigit() and int(number) > (10 if "point" in name else 4)
        )
        return name not in (*importer.usual, columns.COMPUTED) and (name == chosen or not is_rare)

    others = sorted(
        ((name, label_of(name)) for name in importer.fields() if is_offered(name)),
        # Point 10 comes after point 9.
        key=lambda pair: re.sub(r"\d+", lambda digits: digits[0].zfill(3), pair[1].lower()),
    )
    return [(_("Usual"), [(name, label_of(name)) for name in importer.usual]), (_("Others"), others)]


def _columns(job: ImportJob) -> list[dict[str, Any]]:
    importer, mapping, asked = (
        importer_for(job.subject),
        job.options["mapping"],
        job.sample.get("column_questions", {}),
    )
    return [
        {
            "place": place,
            "heading": heading,
            "chosen": mapping[place],
            "cells": [row[place] for row in job.sample["rows"]],
            "question": asked.get(str(place)) if mapping[place] == UNDECIDED else None,
            "is_own": mapping[place] == columns.COMPUTED or mapping[place] in importer.internal,
            "groups": _field_groups(importer, mapping[place]),
        }
        for place, heading in enumerate(job.sample["headings"])
    ]


@allow(Role.ADMIN)
def job_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    job = get_object_or_404(ImportJob, pk=pk)
    jobs.fail_if_killed(job)
    if request.method == "POST":
        _act(request, job)
        return redirect("import", job.pk)
    busy = job.state in (job.State.QUEUED, job.State.RUNNING)
    context = {"job": job, "busy": busy, "progress": jobs.progress_of(job)}
    if request.headers.get("HX-Request"):
        return render(request, "imports/progress.html", context) if busy else HttpResponseClientRefresh()
    found = _columns(job)
    # A question about a column is asked with that column's own list.
    headings = {column["question"]["word"] for column in found if column["question"]}
    context |= {
        "form": OptionsForm(initial=job.options),
        "columns": found,
        "some_lack_limits": Gauge.objects.filter(lacks_limits=True).exists,
        "asked_columns": [column for column in found if column["question"]],
        "questions": [(n, asked) for n, asked in enumerate(_questions(job)) if asked["word"] not in headings],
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

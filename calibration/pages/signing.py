"""Signing several records with one password, and their certificates as one file."""

import io

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from pypdf import PdfWriter

from calibration.certificates import signing
from calibration.models import Calibration, Certificate
from calibration.pages.records import SignForm, filtered, warnings_before_issue
from gauges.refusal import Refusal
from inventory.accounts.access import actor_of, allow, user_of
from inventory.choices import Role
from inventory.pages import forms, selection

# Each certificate takes some tenths of a second to set.
MOST = 100


def _chosen(request: HttpRequest) -> list[Calibration]:
    every = Calibration.objects.order_by("id")
    return selection.chosen(request, every, lambda: filtered(request)[1], MOST)


@allow(Role.TECHNICIAN)
def sign_many(request: HttpRequest) -> HttpResponse:
    try:
        chosen = _chosen(request)
    except selection.NothingMatches:
        return render(request, "lab/nothing_to_sign.html")
    lines, left_out = [], []
    for record in chosen:
        try:
            lines.append(
                (record, signing.meaning_for(record, user_of(request)), list(warnings_before_issue(record)))
            )
        except Refusal as refusal:
            left_out.append((record, str(refusal)))
    records, form = [record for record, *_rest in lines], SignForm(forms.submitted(request))
    form.fields["password"].widget.attrs["autofocus"] = True
    if records and form.is_valid():
        with forms.refusals_to(form):
            refused = signing.sign_calibrations(
                actor=actor_of(request), calibrations=records, request=request, **form.cleaned_data
            )
            for cause in dict.fromkeys(refused.values()):
                names = "; ".join(str(record) for record, why in refused.items() if why == cause)
                messages.error(request, _("Not signed: {names}. {cause}").format(names=names, cause=cause))
            if n := len(records) - len(refused):
                messages.success(
                    request, ngettext("{n} record is signed.", "{n} records are signed.", n).format(n=n)
                )
            return redirect(f"{reverse('signed')}?ids={selection.joined(records)}")
    context = {"form": form, "lines": lines, "left_out": left_out, "ids": selection.joined(records)}
    return render(request, "lab/sign_many.html", context)


@allow(Role.VIEWER)
def signed(request: HttpRequest) -> HttpResponse:
    records = _chosen(request)
    numbers = dict(Certificate.objects.filter(calibration__in=records).values_list("calibration", "number"))
    context = {
        "lines": [(record, numbers.get(record.pk)) for record in records],
        "ids": ",".join(map(str, numbers)),
        "gauge_ids": ",".join({str(record.gauge_id) for record in records}),
    }
    return render(request, "lab/signed.html", context)


@allow(Role.VIEWER)
def certificates(request: HttpRequest) -> HttpResponse:
    """For printing. Only each certificate's own file is PDF/A, with its XML inside."""
    records = _chosen(request)
    issued = Certificate.objects.filter(calibration__in=records, calibration__withdrawal=None).order_by(
        "sequence"
    )
    if lacking := {record.pk for record in records} - set(issued.values_list("calibration", flat=True)):
        names = "; ".join(str(record) for record in records if record.pk in lacking)
        raise Refusal(
            _("These have no valid certificate of this lab: {names}. Sign them, or leave them out.").format(
                names=names[:600]
            )
        )
    merged, file = PdfWriter(), io.BytesIO()
    for number, pdf in issued.values_list("number", "pdf"):
        merged.append(io.BytesIO(pdf), outline_item=number)
    merged.write(file)
    disposition = {"Content-Disposition": 'inline; filename="certificates.pdf"'}
    return HttpResponse(file.getvalue(), "application/pdf", headers=disposition)

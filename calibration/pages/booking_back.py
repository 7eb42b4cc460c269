"""Booking gauges back from an outside lab, with a verdict, certificate number and file for each."""

from dataclasses import dataclass
from datetime import date

from django.contrib import messages
from django.db import transaction
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from calibration.records.saving import record_calibration
from gauges.decision import Verdict
from gauges.refusal import Refusal
from gauges.standing import Reason
from inventory import values
from inventory.accounts.access import Actor, actor_of, allow
from inventory.choices import VERDICTS, Role, Words
from inventory.models import Gauge
from inventory.pages import forms, selection
from inventory.register import dispatches, lookup
from inventory.register.files import Upload

# Django takes at most 100 files with one form.
MOST = 100
ADJUSTED, NOT_CALIBRATED = "adjusted", "not-calibrated"
RESULTS: Words = {
    **VERDICTS,
    ADJUSTED: gettext_lazy("Failed as found, passed as left"),
    NOT_CALIBRATED: gettext_lazy("Back, but not calibrated"),
}


class BackForm(Form):
    lab = forms.text(gettext_lazy("Lab"), required=True)
    date = forms.day(gettext_lazy("Calibrated on"), gettext_lazy("As on the certificates."), required=True)


@dataclass
class Line:
    gauge: Gauge
    result: str
    certificate_number: str
    file: Upload | None
    problem: str = ""


def _refuse_old(gauge: Gauge, day: date) -> None:
    """Under a mistyped date, a failure would be filed behind a pass, or a pass would end a later failure."""
    if day.isoformat() < (sent := gauge.bars[Reason.AT_LAB]):
        message = _(
            "It was sent on {sent}, so {day} cannot be right. If it is, follow its number to enter it."
        )
        raise Refusal(message.format(sent=sent, day=day))


@transaction.atomic
def _book(actor: Actor, line: Line, lab: str, day: date) -> None:
    gauge = lookup.locked(line.gauge)
    if not gauge.at_lab:
        raise Refusal(
            _("Someone has booked it back already. What you entered for it is NOT saved: check its page.")
        )
    if line.result not in RESULTS:
        raise Refusal(_("Choose its verdict."))
    if line.result != NOT_CALIBRATED:
        _refuse_old(gauge, day)
        entered = {
            "date": day,
            "outside_lab": lab,
            "certificate_number": line.certificate_number,
            "verdict": line.result,
        }
        if line.result == ADJUSTED:
            entered |= {"verdict": Verdict.PASS.value, "found_verdict": Verdict.FAIL.value}
        gauge = record_calibration(actor=actor, gauge=gauge, entered=entered, attachment=line.file).gauge
    elif line.certificate_number or line.file:
        raise Refusal(_("It has a certificate, so choose the verdict that stands on it."))
    if gauge.at_lab:
        dispatches.note_back(actor=actor, gauges=[gauge])


def _book_all(request: HttpRequest, lines: list[Line], lab: str, day: date) -> list[Line]:
    """Each by itself, so that one refusal costs no other its file. Returns those that are not booked."""
    booked = []
    for line in lines:
        if line.result or line.certificate_number or line.file:
            try:
                _book(actor_of(request), line, lab, day)
                booked.append(line.gauge.pk)
            except Refusal as refusal:
                line.problem = " ".join([str(refusal), _("Choose its file again.") * bool(line.file)])
    if booked:
        done = ngettext("{n} gauge is booked back.", "{n} gauges are booked back.", len(booked))
        messages.success(request, done.format(n=len(booked)))
    if barred := [
        gauge.number for gauge in Gauge.objects.filter(pk__in=booked).order_by("sort_key") if not gauge.usable
    ]:
        messages.warning(request, _("These may not be used: {numbers}.").format(numbers=", ".join(barred)))
    return [line for line in lines if line.gauge.pk not in booked]


@allow(Role.TECHNICIAN)
def book_back(request: HttpRequest) -> HttpResponse:
    away, keys = Gauge.objects.order_by("sort_key", "id"), selection.ticked(request)
    # A form is answered for each row that it showed, even one that someone has booked back since.
    if not (keys and request.method == "POST"):
        away = away.filter(expected_back__isnull=False)
    if keys:
        away = away.filter(pk__in=keys[:MOST])
    elif "lab" in request.GET:
        away = away.filter(at_lab=request.GET["lab"])
    typed = request.POST
    lines = [
        Line(
            g,
            typed.get(f"result-{g.pk}", ""),
            typed.get(f"number-{g.pk}", "").strip(),
            request.FILES.get(f"file-{g.pk}"),
        )
        for g in away[:MOST]
    ]
    if not lines:
        return redirect("dispatches")
    labs = {line.gauge.at_lab for line in lines}
    form = BackForm(forms.submitted(request), initial={"lab": labs.pop() if len(labs) == 1 else ""})
    if form.is_valid():
        lab, day = form.cleaned_data["lab"], form.cleaned_data["date"]
        with forms.refusals_to(form):
            values.refuse_future(day, timezone.localdate(), "date")
            if not any(line.result or line.certificate_number or line.file for line in lines):
                raise Refusal(_("Choose a verdict for each gauge that is back."))
            lines = _book_all(request, lines, lab, day)
            if not any(line.problem for line in lines):
                return redirect("dispatches")
    for line in lines:
        line.problem = line.problem or _("Choose its file again.") * bool(line.file)
    context = {
        "form": form,
        "lines": lines,
        "results": RESULTS,
        "ids": selection.joined([line.gauge for line in lines]),
    }
    return render(request, "labs/back.html", context)

"""Saved calibrations: the list, one record, and what can be done with it."""

from collections.abc import Callable, Iterator
from functools import partial

from django.contrib import messages
from django.db.models import F, QuerySet
from django.forms import FileField, Form
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calibration.api.views import CalibrationFilter
from calibration.certificates import signing
from calibration.models import Attachment, Calibration, Certificate, Signature
from calibration.pages.home import awaiting_approval
from calibration.records import attachments, downloads, report
from calibration.records.point_report import point_table
from calibration.records.withdrawals import failure_corrected_by, undo_correction, void_calibration
from calibration.spreadsheets.calibrations_out import calibration_rows
from calibration.timeline.accepting import accept_record
from calibration.timeline.doubts import doubts_about
from gauges.kinds import Member
from gauges.refusal import Refusal
from gauges.timeline import What
from inventory.accounts.access import actor_of, allow, user_of
from inventory.choices import Role
from inventory.languages.retelling import retold_reason
from inventory.pages import forms
from inventory.pages.paging import page_of
from inventory.spreadsheets import writing
from inventory.timeline.loading import standing_of
from inventory.timeline.wording import why_not_use


def filtered(request: HttpRequest) -> tuple[Form, QuerySet[Calibration]]:
    chosen = CalibrationFilter(
        request.GET, awaiting_approval() if request.GET.get("awaiting") else Calibration.objects.all()
    )
    return chosen.form, chosen.qs if chosen.is_valid() else Calibration.objects.none()


@allow(Role.VIEWER)
def calibration_list(request: HttpRequest) -> HttpResponse:
    form, records = filtered(request)
    records = records.select_related("gauge", "withdrawal", "limit_set").annotate(
        issued=F("certificate__number")
    )
    return render(
        request, "lab/list.html", {"form": form, "page": page_of(request, records.order_by("-date", "-id"))}
    )


@allow(Role.VIEWER)
def export(request: HttpRequest, form: str) -> HttpResponseBase:
    rows = calibration_rows(filtered(request)[1])
    return writing.download(rows, "calibrations", form, semicolons="semicolons" in request.GET)


@allow(Role.VIEWER)
def calibration_page(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(
        Calibration.objects.select_related("gauge", "limit_set", "withdrawal", "impact_review"),
        pk=pk,
    )
    try:
        meaning = signing.meaning_for(record, user_of(request))
    except Refusal:
        meaning = None
    facts = (
        (_("Purpose"), record.get_purpose_display()),
        (_("Outside lab"), record.outside_lab),
        (_("Its certificate"), record.inputs.get("certificate_number")),
        (_("Verdict"), report.disagreement(record)),
        (_("Readings"), report.missing_words(record)),
        (_("Procedure"), record.inputs.get("procedure")),
        (_("Method"), report.method_words(record, with_procedure=False)),
        (_("Conditions"), report.condition_words(record)),
        (_("Uncertainty"), report.uncertainty_words(record)),
        (_("Decision rule"), report.rule_words(record)),
        (_("Customer"), record.inputs.get("customer")),
        (_("Remarks"), retold_reason(record.inputs.get("remarks"))),
    )
    context = {
        "record": record,
        "gauge": record.gauge,
        "slots": report.slot_reports(record),
        "table": point_table(record),
        "readings": {member.value: getattr(record, member) for member in Member},
        "facts": [(name, value) for name, value in facts if value],
        "certificate": Certificate.objects.defer("pdf", "xml").filter(calibration=record).first(),
        "awaits_approval": awaiting_approval().filter(pk=record.pk).exists(),
        "meaning": meaning,
        "doubts": doubts_about(record),
        "acceptances": record.gauge.events.filter(
            kind=What.RECORD_ACCEPTED, details__record=record.placed_at.isoformat(), withdrawal=None
        ),
        "pending_correction": record.corrections.filter(withdrawal=None, needs_approval=True).first(),
    }
    return render(request, "lab/record.html", context)


def _and_warn(
    request: HttpRequest, record: Calibration, change: Callable[..., object]
) -> Callable[..., None]:
    """The page that follows shows the old record, which does not tell how the gauge now stands."""

    def act(**entered: object) -> None:
        change(actor=actor_of(request), calibration=record, **entered)
        if why := why_not_use(record.gauge.number, standing_of(record.gauge)):
            messages.warning(request, why)

    return act


class VoidForm(forms.ReasonForm):
    with_failure = forms.tick(
        gettext_lazy("Void the failure that it corrected too"),
        gettext_lazy("Otherwise that failure comes back, as a new record."),
    )


@allow(Role.TECHNICIAN)
def void(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Calibration, pk=pk)
    return forms.form_page(
        request,
        (VoidForm if failure_corrected_by(record) else forms.ReasonForm)(forms.submitted(request)),
        _and_warn(request, record, void_calibration),
        back=record,
        done=_("The record is void."),
        title=_("Void the calibration of {record}").format(record=record),
        intro=_("It stays on file, marked void, and only the gauge's other records count."),
        button=_("Void the record"),
    )


@allow(Role.TECHNICIAN)
def undo(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Calibration, pk=pk)
    return forms.form_page(
        request,
        forms.ReasonForm(forms.submitted(request)),
        _and_warn(request, record, undo_correction),
        back=record,
        done=_("A new correction with the earlier values is saved."),
        title=_("Undo the correction of {record}").format(record=record),
        intro=_("This saves a new correction, with the values that the record had before."),
        button=_("Undo the correction"),
    )


@allow(Role.TECHNICIAN)
def accept(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Calibration, pk=pk)
    return forms.form_page(
        request,
        forms.ReasonForm(forms.submitted(request)),
        _and_warn(request, record, accept_record),
        back=record,
        done=_("The record is accepted."),
        title=_("Accept the calibration of {record}").format(record=record),
        intro=" ".join([*doubts_about(record), _("Say why its results are still valid.")]),
        button=_("Accept the record"),
    )


class SignForm(Form):
    password = forms.password(gettext_lazy("Your password"))
    state_due = forms.tick(
        gettext_lazy("Print the next due date"),
        gettext_lazy("ISO/IEC 17025 allows it only where the customer has agreed."),
    )


def warnings_before_issue(record: Calibration) -> Iterator[str]:
    if record.needs_approval and record.author and not record.signatures.exists():
        yield _("{name} has not signed it, and cannot afterwards.").format(name=record.author.name)
    if doubts := doubts_about(record):
        yield _("It will say that these results are in doubt: {doubts}").format(doubts=" ".join(doubts))
    if record.gauge.events.filter(kind=What.MATERIAL_SET, at__gt=record.entered_at).exists():
        yield _(
            "The gauge's material has been changed since. If the readings were corrected for the old one, "
            "amend the record first."
        )


@allow(Role.TECHNICIAN)
def sign(request: HttpRequest, pk: int) -> HttpResponse:
    record, user = get_object_or_404(Calibration, pk=pk), user_of(request)
    meaning, form = signing.meaning_for(record, user), SignForm(forms.submitted(request))
    issues = not record.outside_lab and (meaning == Signature.Meaning.APPROVED or not record.needs_approval)
    if not issues:
        del form.fields["state_due"]
    intro = _("You sign as {name}, now, with the meaning “{meaning}”.").format(
        name=user.name, meaning=meaning.label
    )
    if issues:
        intro += " " + _("This issues the certificate, which then never changes.")
    return forms.form_page(
        request,
        form,
        partial(signing.sign_calibration, actor=actor_of(request), calibration=record, request=request),
        back=record,
        done=_("Signed, and the certificate is issued.") if issues else _("Signed."),
        title=_("Sign the calibration of {record}").format(record=record),
        intro=" ".join([intro, *(warnings_before_issue(record) if issues else ())]),
        button=_("Sign"),
    )


class AttachForm(Form):
    upload = FileField(label=gettext_lazy("File"))


@allow(Role.TECHNICIAN)
def attach(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Calibration, pk=pk)
    return forms.form_page(
        request,
        AttachForm(forms.submitted(request), request.FILES or None),
        partial(attachments.attach, actor=actor_of(request), calibration=record),
        back=record,
        done=_("The file is attached."),
        title=_("Attach a file to {record}").format(record=record),
        button=_("Attach"),
    )


@allow(Role.VIEWER)
def certificate(_request: HttpRequest, pk: int, form: str) -> HttpResponseBase:
    return downloads.certificate(get_object_or_404(Calibration, pk=pk), form)


@allow(Role.VIEWER)
def attachment(_request: HttpRequest, pk: int) -> HttpResponseBase:
    return downloads.attachment(get_object_or_404(Attachment, pk=pk))

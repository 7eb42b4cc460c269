"""Entering a calibration."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from calibration.entry.as_entered import rests_on_a_files_verdict
from calibration.entry.assessment import assess, plan_for
from calibration.entry.fields import POINTS, POINTS_LEFT
from calibration.models import Calibration
from calibration.pages.entry_form import EntryForm
from calibration.pages.entry_start import blank_entry, correction_of, last_set_up
from calibration.records import report
from calibration.records.point_report import point_table
from calibration.records.saving import record_calibration
from gauges import wear
from gauges.decision import FAILING
from gauges.kinds import Member
from gauges.refusal import Refusal
from gauges.standing import Reason
from inventory import values
from inventory.accounts.access import actor_of, allow, user_of
from inventory.choices import Role, Status
from inventory.models import Gauge, Preferences
from inventory.pages import forms, selection
from inventory.printing.figures import percent
from inventory.register import lookup

MOST_ON_A_TRAY = 200


@allow(Role.TECHNICIAN)
def pick(request: HttpRequest) -> HttpResponse:
    typed, problem = request.GET.get("gauge", ""), ""
    waiting = (
        lookup.gauges()
        .filter(status__in=[Status.IN_SERVICE, Status.QUARANTINED], due__isnull=False, expected_back=None)
        .order_by("due", "id")
    )
    if typed:
        try:
            return redirect("gauge-calibrate", lookup.by_number(typed).pk)
        except Refusal as refusal:
            problem, waiting = str(refusal), lookup.matching(waiting, typed)
    return render(request, "lab/pick.html", {"typed": typed, "problem": problem, "gauges": waiting[:15]})


def _next_on_the_tray(keys: list[str]) -> HttpResponse:
    """After the last, the records that wait for a signature."""
    if not keys[0].isdecimal():
        return redirect(f"{reverse('calibrations')}?unsigned=true")
    return redirect(f"{reverse('gauge-calibrate', args=[keys[0]])}?{urlencode({'tray': ','.join(keys[1:])})}")


@allow(Role.TECHNICIAN)
def tray(request: HttpRequest) -> HttpResponse:
    """The chosen gauges, one after another."""
    gauges = [gauge for gauge in selection.chosen_gauges(request) if gauge.status != Status.RETIRED]
    if len(gauges) > MOST_ON_A_TRAY:
        raise Refusal(_("A tray has at most {n} gauges. Go back, and choose fewer.").format(n=MOST_ON_A_TRAY))
    return _next_on_the_tray(selection.joined(gauges).split(","))


def _wear_warnings(record: Calibration, policy: Preferences) -> list[str]:
    """For an end that passes, but not by much."""
    if not record.limits or record.verdict in FAILING:
        return []
    ends = (
        (Member.GO, record.limits.go, record.worn_left),
        (Member.NOT_GO, record.limits.not_go, record.not_go_worn),
    )
    used = {member: wear.used(end, size) for member, end, size in ends if end and end.wear_limit and size}
    return [
        _("{end} is near its wear limit: {share} of the wear allowance is used.").format(
            end=member.label, share=percent(float(share))
        )
        for member, share in used.items()
        if share >= policy.near_limit
    ]


def _judged_otherwise(record: Calibration, gauge: Gauge) -> bool:
    other_plan = record.plan_version and record.plan_version != gauge.plan_version
    return bool(record.limit_set_id != gauge.limit_set_id or other_plan)


def _entry(request: HttpRequest, gauge: Gauge, supersedes: Calibration | None) -> HttpResponse:
    if gauge.status == Status.RETIRED and request.method != "POST":
        raise Refusal(
            _("{number} is retired. An admin can put it back in service.").format(number=gauge.number)
        )
    # An outside lab's results have a form of their own, so that nothing of our set-up is applied to them.
    files_verdict = supersedes and rests_on_a_files_verdict(supersedes)
    stated_only = supersedes and (supersedes.outside_lab or (files_verdict and not supersedes.results))
    outside = request.GET.get("by") == "outside" or bool(stated_only)
    judged_like = None if request.GET.get("limits") == "present" else supersedes
    if request.method == "POST":
        form = EntryForm(gauge, judged_like, request.POST, request.FILES)
    else:
        unit, plan = (judged_like or gauge).unit, plan_for(gauge, judged_like)
        initial = correction_of(supersedes, unit, plan) if supersedes else blank_entry(gauge)
        if not (supersedes or outside):
            initial = last_set_up(gauge, user_of(request)) | initial
        form = EntryForm(gauge, judged_like, initial=initial)
    form.fields["outside_lab"].required = outside and not files_verdict
    if form.is_valid():
        with forms.refusals_to(form):
            record = record_calibration(
                actor=actor_of(request),
                gauge=gauge,
                entered=form.entered(),
                supersedes=supersedes,
                reason=form.cleaned_data["reason"],
                by_present_limits=judged_like is None,
                entry_key=form.cleaned_data["entry_key"],
                attachment=form.cleaned_data["attachment"],
            )
            if record.gauge.status == Status.QUARANTINED:
                messages.warning(
                    request,
                    _("The calibration is saved. {number} is quarantined.").format(number=gauge.number),
                )
            else:
                messages.success(request, _("The calibration is saved."))
            if record.verdict in FAILING and Reason.FAILED not in record.gauge.bars:
                behind = _(
                    "This failure is dated {date}, before a later pass of {number}, "
                    "so it does not bar the gauge. If that date is wrong, amend the record."
                )
                messages.error(request, behind.format(date=record.date, number=gauge.number))
            for warning in _wear_warnings(record, Preferences.current()):
                messages.warning(request, f"{gauge.number}: {warning}")
            if "tray" in request.GET:
                level = messages.WARNING if record.verdict in FAILING else messages.SUCCESS
                messages.add_message(request, level, f"{gauge.number}: {record.get_verdict_display()}")
                return _next_on_the_tray(request.GET["tray"].split(","))
            return redirect(record)
    if request.FILES and "attachment" not in form.errors:
        form.add_error("attachment", _("Choose the file again: a browser does not keep it."))
    rows = form.rows()
    context = {
        "gauge": gauge,
        "form": form,
        "supersedes": supersedes,
        "judged_like": judged_like,
        "outside": outside,
        "left_on_tray": request.GET.get("tray", "").count(",") + 1,
        "files_verdict": files_verdict,
        "limits_differ": supersedes and _judged_otherwise(supersedes, gauge),
        "asks_verdict": outside or files_verdict or not (rows or (judged_like or gauge).plan_version),
        "points": form.point_inputs(POINTS),
        "points_left": form.point_inputs(POINTS_LEFT),
        "unfolded": form.unfolded(Preferences.current()),
        "rows": [row for row in rows if not row.as_left],
        "rows_left": [row for row in rows if row.as_left],
        "roundness": " ".join(
            f"{row.slot}_roundness" for row in rows if row.has_roundness and not row.as_left
        ),
        "masters": form.master_choices(),
    }
    return render(request, "lab/entry.html", context)


@allow(Role.TECHNICIAN)
def calibrate(request: HttpRequest, pk: int) -> HttpResponse:
    return _entry(request, get_object_or_404(lookup.gauges(), pk=pk), None)


@allow(Role.TECHNICIAN)
def correct(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Calibration, pk=pk)
    return _entry(request, record.gauge, record)


@allow(Role.TECHNICIAN)
@require_POST
def live_verdict(request: HttpRequest, pk: int) -> HttpResponse:
    gauge = get_object_or_404(lookup.gauges(), pk=pk)
    key = values.whole(0, 10**12)(request.GET.get("corrects"))
    corrects = get_object_or_404(gauge.calibrations, pk=key) if key else None
    judged_like = None if request.GET.get("limits") == "present" else corrects
    form = EntryForm(gauge, judged_like, request.POST)
    unread = (
        []
        if form.is_valid()
        else [f"{form[name].label}: {errors[0]!s}" for name, errors in form.errors.items()]
    )
    found = assess(
        gauge,
        form.entered(),
        today=timezone.localdate(),
        policy=Preferences.current(),
        judged_like=judged_like,
        corrects=corrects,
    )
    record = found.calibration
    problems = unread + [text for name, text in found.problems.items() if name not in found.lacking]
    context = {
        "record": record,
        "slots": report.slot_reports(record),
        "table": point_table(record),
        "drawings": report.drawings(record),
        "problems": problems,
        "worn": _wear_warnings(record, Preferences.current()),
        "unfinished": found.lacking,
        "lacking": [text for name, text in found.problems.items() if name in found.lacking],
        # A failure is certain at the first bad reading; a pass only after the last.
        "certain": record.verdict and not problems and (not found.lacking or record.verdict in FAILING),
        "applied": [
            report.uncertainty_words(record),
            report.rule_words(record) if record.uncertainty else "",
            report.condition_words(record),
        ],
    }
    return render(request, "lab/live.html", context)

"""A gauge's page, and the lab's actions on it."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext
from django.views.decorators.http import require_POST

from calibration.alerts.wording import sentences
from calibration.entry import points
from calibration.models import Calibration, ImpactReview
from calibration.pages.home import awaiting_approval
from calibration.records import history, sets
from calibration.records.point_trends import point_trends
from calibration.records.saving import renew_member
from calibration.timeline.doubts import doubts_about
from calibration.wear import intervals
from calibration.wear.chart import wear_chart
from gauges.decision import Verdict
from gauges.kinds import WORKING_KINDS, Member
from gauges.plans.verdict import REMOVED
from gauges.refusal import Refusal
from gauges.standing import Reason
from inventory import values
from inventory.accounts.access import actor_of, allow
from inventory.choices import SCHEMES, Role
from inventory.languages.notation import figures
from inventory.models import Gauge
from inventory.pages import forms
from inventory.printing import labels
from inventory.printing.figures import printer, roughly
from inventory.register import lookup, places
from inventory.timeline import wording
from inventory.timeline.loading import timeline_of

SHOWN = 12
SHOWN_LINES = 8


def _place_of(gauge: Gauge) -> str:
    if gauge.location and gauge.location.parent_id:
        return places.path_of(places.chains()[gauge.location.pk])
    return gauge.location_name or ""


@allow(Role.VIEWER)
def gauge_page(request: HttpRequest, pk: int) -> HttpResponse:
    gauge = get_object_or_404(lookup.gauges(), pk=pk)
    timeline = timeline_of(gauge)
    records, standing = timeline.records, timeline.standing()
    of_go = history.of_present_go(gauge, records)
    latest = Calibration.objects.get(pk=records[-1].id) if records else None
    # Readings of an end that has since been renewed, or that were judged by other limits, are not drawn.
    drawn = latest if {Reason.LIMITS_CHANGED, Reason.RENEWED}.isdisjoint(standing.reasons) else None
    calibrations = gauge.calibrations.select_related("withdrawal", "limit_set").annotate(
        issued=F("certificate__number")
    )
    context = {
        "gauge": gauge,
        # Only an admin can issue a gauge that is not usable, on a concession.
        "can_move": gauge.usable
        or gauge.out_since
        or Reason.LOST in gauge.bars
        or actor_of(request).may(Role.ADMIN),
        "latest": drawn,
        "files": gauge.files.filter(removed_at=None).order_by("id"),
        "doubted": latest,
        "records_in_doubt": timeline.doubts,
        "doubts": doubts_about(latest) if latest and latest.pk in timeline.doubts else [],
        "lines": wording.lines(timeline, SHOWN_LINES),
        "readings": {m.value: getattr(drawn, f"{m}_left") or getattr(drawn, m) for m in Member}
        if drawn
        else None,
        "worn_size": printer(gauge.limits, [gauge.worn_size])(gauge.worn_size)
        if gauge.limits and gauge.worn_size
        else "",
        "chart": wear_chart(gauge, of_go, timezone.localdate()),
        "trends": point_trends(gauge.plan.version.value, timeline) if gauge.plan else None,
        "rate": roughly(gauge.forecast.get("rate", 0), gauge.unit),
        "proposal": intervals.proposal_for(gauge, records),
        "extended": standing.extended_to,
        "brought_forward": standing.due_by_wear and standing.due_by_wear == standing.due,
        "alerts": [(alert, sentences(alert)) for alert in gauge.alerts.filter(closed_at=None).order_by("id")],
        "reviews": ImpactReview.objects.filter(calibration__gauge=gauge, closed_at=None),
        "calibrations": calibrations.order_by("-date", "-id")[:SHOWN],
        "movements": timeline.movements[:-6:-1],
        "tied": lookup.tied_to(gauge),
        "has_peers": gauge.size_key and gauge.kind in WORKING_KINDS and gauge.limits and gauge.limits.go,
        "details": (
            (_("Description"), gauge.designation and gauge.description),
            (_("Limits according to"), gauge.scheme and SCHEMES[gauge.scheme]),
            (_("Material"), gauge.limits and gauge.get_material_display()),
            (_("Working load, N"), figures(gauge.working_load)),
            (_("Use"), gauge.limits and gauge.get_use_display()),
            (_("Location"), _place_of(gauge)),
            (_("Maker"), gauge.maker),
            (_("Serial"), gauge.serial),
            (_("Owner"), gauge.owner),
            (_("Notes"), gauge.notes),
        ),
        "awaiting": awaiting_approval().filter(gauge=gauge).first(),
        "calculation": urlencode(
            {name: getattr(gauge, name) for name in ("designation", "kind", "not_go_kind", "sides", "scheme")}
            | ({"adjustable": "on"} if gauge.adjustable else {})
        ),
        "label_formats": labels.FORMATS,
    }
    return render(request, "register/gauge.html", context)


class MemberForm(forms.ReasonForm):
    member = forms.select(gettext_lazy("Piece"), {})
    how = forms.select(
        gettext_lazy("It was"), {"replaced": gettext_lazy("Replaced"), REMOVED: gettext_lazy("Taken out")}
    )
    reading = forms.figure(gettext_lazy("Reading of the new one"), gettext_lazy("Only if it was replaced."))
    field_order = ["member", "how", "reading"]


@allow(Role.TECHNICIAN)
def change_member(request: HttpRequest, pk: int) -> HttpResponse:
    gauge = get_object_or_404(Gauge, pk=pk)
    last, plan = sets.last_of(timeline_of(gauge))
    then = last.plan or plan
    verdicts = points.result_of(plan, points.carried_to(plan, then, points.as_left(last.results, then))).each
    failed = [
        point.label for point, verdict in zip(plan.points, verdicts, strict=True) if verdict is Verdict.FAIL
    ]
    form = MemberForm(forms.submitted(request), initial={"member": failed[:1]})
    field: Any = form.fields["member"]
    field.choices = [("", "")] + [
        (label, _("{member} (failed)").format(member=label) if label in failed else label)
        for label in (point.label for point in plan.points)
    ]

    def act(member: str, how: str, reading: str, reason: str) -> None:
        if how == REMOVED and reading:
            raise Refusal(_("A piece that is taken out has no reading."), "reading")
        reading = REMOVED if how == REMOVED else reading
        sets.change_member(
            actor=actor_of(request), gauge=gauge, member=member, reading=reading, reason=reason
        )

    return forms.form_page(
        request,
        form,
        act,
        back=gauge,
        done=_("The change is recorded."),
        title=_("Replace or take out a piece of {number}").format(number=gauge.number),
        intro=_(
            "This is added to the calibration of {date}, as a correction. The due date stays as it is. "
            "The set can be used again once no failed piece is left in it."
        ).format(date=last.date),
        button=pgettext("button", "Record"),
    )


class RenewalForm(forms.ReasonForm):
    member = forms.select(
        gettext_lazy("End"), {Member.GO: gettext_lazy("GO"), Member.NOT_GO: gettext_lazy("NOT GO")}
    )
    how = forms.select(
        gettext_lazy("It was"), {"replaced": gettext_lazy("Replaced"), "reset": gettext_lazy("Reset")}
    )
    on = forms.day(gettext_lazy("Date"))
    field_order = ["member", "how", "on"]


@allow(Role.TECHNICIAN)
def renew(request: HttpRequest, pk: int) -> HttpResponse:
    gauge = get_object_or_404(Gauge, pk=pk)
    return forms.form_page(
        request,
        RenewalForm(forms.submitted(request), initial={"on": timezone.localdate()}),
        partial(renew_member, actor=actor_of(request), gauge=gauge),
        back=gauge,
        done=_("The renewal is recorded."),
        title=_("Replace or reset an end of {number}").format(number=gauge.number),
        intro=_(
            "That end's wear history starts again, and the other's goes on. "
            "The gauge is quarantined until it is next calibrated, so record this before the new readings."
        ),
        button=pgettext("button", "Record"),
    )


@allow(Role.ADMIN)
@require_POST
def accept_interval(request: HttpRequest, pk: int) -> HttpResponse:
    months = values.whole(1, 240)(request.POST.get("months")) or 0
    gauge = intervals.accept_proposal(
        actor=actor_of(request), gauge=get_object_or_404(Gauge, pk=pk), months=months
    )
    messages.success(request, _("The new interval is set."))
    return redirect(gauge)

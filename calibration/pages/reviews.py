"""Impact reviews."""

from django.contrib import messages
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calibration.models import ImpactReview
from calibration.records import report
from calibration.records.point_report import point_table
from calibration.reviews.closing import DISPOSITIONS, close_review
from calibration.reviews.exposure import Excess, excesses, exposure
from gauges.lengths import show, show_small
from inventory.accounts.access import actor_of, allow
from inventory.choices import Role
from inventory.pages import forms
from inventory.pages.paging import page_of


class ClosingForm(forms.ReasonForm):
    disposition = forms.select(
        gettext_lazy("Disposition"),
        {code: ImpactReview.Disposition(code).label for code in DISPOSITIONS},
        "",
    )
    field_order = ["disposition"]


@allow(Role.VIEWER)
def review_list(request: HttpRequest) -> HttpResponse:
    reviews = ImpactReview.objects.select_related("calibration__gauge").order_by("-id")
    page = page_of(request, reviews.filter(closed_at=None), reviews.exclude(closed_at=None))
    return render(request, "lab/reviews.html", {"page": page})


def _in_words(excess: Excess, review: ImpactReview) -> str:
    unit = review.calibration.unit
    if excess.by <= 0:
        sentence = _("{member} could not have accepted a part outside the workpiece limit {limit}.")
    elif excess.parts_too_small:
        sentence = _("{member} could have accepted parts up to {by} below the workpiece limit {limit}.")
    else:
        sentence = _("{member} could have accepted parts up to {by} above the workpiece limit {limit}.")
    return sentence.format(
        member=excess.member.label, by=show_small(excess.by, unit), limit=f"{show(excess.limit, unit)} {unit}"
    )


@allow(Role.VIEWER, write=Role.TECHNICIAN)
def review_page(request: HttpRequest, pk: int) -> HttpResponse:
    review, form = get_object_or_404(ImpactReview, pk=pk), ClosingForm(forms.submitted(request))
    if form.is_valid():
        with forms.refusals_to(form):
            close_review(actor=actor_of(request), review=review, **form.cleaned_data)
            messages.success(request, _("The review is closed."))
            return redirect(review)
    record, exposed = review.calibration, exposure(review.calibration)
    table = point_table(record, as_found=True)
    context = {
        "review": review,
        "record": record,
        "gauge": record.gauge,
        "form": form,
        "slots": [slot for slot in report.slot_reports(record) if not slot.slot.endswith("_left")],
        "table": table,
        "excesses": [_in_words(excess, review) for excess in excesses(record)],
        "exposure": exposed,
        "earlier": [
            closing | {"disposition": ImpactReview.Disposition(closing["disposition"]).label}
            for closing in review.earlier_closings
        ],
        "page": page_of(
            request,
            exposed.calibrations.select_related("withdrawal", "limit_set").annotate(
                issued=F("certificate__number")
            ),
        ),
    }
    return render(request, "lab/review.html", context)

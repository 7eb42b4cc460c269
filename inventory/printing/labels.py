"""Labels, as PDFs at their exact size."""

from collections.abc import Sequence

import segno
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from gauges.decision import Verdict
from gauges.kinds import Sides
from gauges.refusal import Refusal
from inventory.choices import Status, Words
from inventory.models import Gauge, Preferences
from inventory.printing import pdf
from inventory.register import lookup

FORMATS: Words = {
    "62x29": gettext_lazy("Label, 62 × 29 mm"),
    "tape-12": gettext_lazy("Tape, 12 mm"),
    "a4": gettext_lazy("A4 sheet of 24, 70 × 36 mm"),
}
MOST_LABELS = 1000


def _status_words(gauge: Gauge) -> str:
    if gauge.status == Status.IN_SERVICE and not gauge.usable:
        return _("Needs calibrating") if gauge.call else _("Overdue")
    if gauge.status == Status.IN_SERVICE and gauge.reference_only:
        return _("Not for acceptance")
    if gauge.status == Status.IN_SERVICE and gauge.last_verdict == Verdict.CONDITIONAL_PASS:
        return gauge.get_last_verdict_display()
    return gauge.get_status_display()


def _due_words(gauge: Gauge) -> str:
    if gauge.reference_only:
        return _("REFERENCE ONLY")
    return _("Due {date}").format(date=gauge.due) if gauge.due and gauge.status == Status.IN_SERVICE else ""


def labels_pdf(gauges: Sequence[Gauge], label_format: str) -> bytes:
    if label_format not in FORMATS:
        raise Refusal(_("Choose a label format: {known}.").format(known=", ".join(FORMATS)))
    if not 0 < len(gauges) <= MOST_LABELS:
        raise Refusal(
            _("Labels are made for 1 to {n} gauges at a time. Change the filter.").format(n=MOST_LABELS)
        )
    base_url = Preferences.current().base_url
    labels = [
        {
            "number": gauge.number,
            "size": " · ".join(
                filter(None, (gauge.title, "" if gauge.sides == Sides.BOTH else gauge.sides_words))
            ),
            "status": _status_words(gauge),
            "due": _due_words(gauge),
            # A fixed mask spares trying all eight, which takes most of the time for a long list.
            "code": segno.make_qr(lookup.label_link(base_url, gauge.number), error="l", mask=2)
            .svg_inline(border=0, omitsize=True)
            .replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"'),
        }
        for gauge in gauges
    ]
    return pdf.render(
        "labels", {"format": label_format, "labels": labels, "title": _("Labels")}, at=timezone.now()
    )

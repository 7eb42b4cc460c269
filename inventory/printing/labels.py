"""Labels, as PDFs at their exact size."""

from collections.abc import Sequence

import segno
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from gauges.decision import Verdict
from gauges.kinds import Sides
from gauges.refusal import Refusal
from inventory.choices import Words
from inventory.languages.choice import made_in
from inventory.models import Gauge, Preferences
from inventory.printing import pdf
from inventory.register import lookup, status_links
from inventory.register.usability import IN_BRIEF
from inventory.timeline.lab import the_lab
from inventory.timeline.loading import timelines_of

FORMATS: Words = {
    "62x29": gettext_lazy("Label, 62 × 29 mm"),
    "tape-12": gettext_lazy("Tape, 12 mm"),
    "a4": gettext_lazy("A4 sheet of 24, 70 × 36 mm"),
}
MOST_LABELS = 1000


def _status_words(gauge: Gauge) -> str:
    """A label stays on for months, so it never says that the gauge is usable."""
    if reasons := gauge.reasons:
        return capfirst(str(IN_BRIEF[reasons[0]]))
    if gauge.reference_only:
        return _("Not for acceptance")
    return gauge.get_last_verdict_display() if gauge.last_verdict == Verdict.CONDITIONAL_PASS else ""


def _calibrated_words(gauge: Gauge, by: str) -> str:
    if not gauge.last_calibrated:
        return ""
    return " · ".join(filter(None, (_("Cal. {date}").format(date=gauge.last_calibrated), by[:24])))


def _due_words(gauge: Gauge) -> str:
    if gauge.reference_only:
        return _("REFERENCE ONLY")
    return _("Due {date}").format(date=gauge.due) if gauge.due and gauge.usable else ""


def labels_pdf(gauges: Sequence[Gauge], label_format: str) -> bytes:
    if label_format not in FORMATS:
        raise Refusal(_("Choose a label format: {known}.").format(known=", ".join(FORMATS)))
    if not 0 < len(gauges) <= MOST_LABELS:
        raise Refusal(
            _("Labels are made for 1 to {n} gauges at a time. Change the filter.").format(n=MOST_LABELS)
        )
    policy = Preferences.current()
    return made_in(policy.certificate_language, lambda: _set(gauges, label_format, policy))


def _set(gauges: Sequence[Gauge], label_format: str, policy: Preferences) -> bytes:
    who = the_lab().who_calibrated(timelines_of(gauges))
    labels = [
        {
            "number": gauge.number,
            "size": " · ".join(
                filter(None, (gauge.title, "" if gauge.sides == Sides.BOTH else gauge.sides_words))
            ),
            "status": _status_words(gauge),
            "stop": "" if gauge.usable else _("DO NOT USE"),
            "calibrated": _calibrated_words(gauge, who.get(gauge.pk, "")),
            "due": _due_words(gauge),
            # A fixed mask spares trying all eight, which takes most of the time for a long list.
            "code": segno.make_qr(
                lookup.label_link(policy.base_url, gauge.number, status_links.key_for(gauge.number, policy)),
                error="l",
                mask=2,
            )
            .svg_inline(border=0, omitsize=True)
            .replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"'),
        }
        for gauge in gauges
    ]
    return pdf.render(
        "labels", {"format": label_format, "labels": labels, "title": _("Labels")}, at=timezone.now()
    )

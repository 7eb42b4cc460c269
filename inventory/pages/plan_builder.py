"""The form that fills a new plan's rows from a range, a step or a preset."""

from decimal import Decimal

from django import forms as django_forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from gauges.plans import building
from gauges.plans.points import PointList, read_figure, unit_named
from gauges.refusal import Refusal
from inventory import values
from inventory.pages import forms

_COUNT = values.whole(2, 50)


class BuilderForm(django_forms.Form):
    shape = forms.select(
        _("Build it for"),
        {
            "range": _("An instrument's range"),
            "set": _("A set, such as pins"),
            "micrometer": _("An outside micrometer (DIN 863)"),
            "blocks": _("Gauge blocks (ISO 3650)"),
        },
    )
    range_unit = forms.text(_("Unit"), list="units", placeholder="mm")
    # As they were typed, since 10,000 N may have to be asked about.
    first = forms.text(_("From"), inputmode="decimal")
    last = forms.text(_("To"), inputmode="decimal")
    count = forms.figure(_("Number of points"), placeholder="5")
    step = forms.text(_("Step"), inputmode="decimal")
    tolerance = forms.text(_("Tolerance"), _("±0.02, +0.005/0, 4%, 1% FS or ZZ plus"))
    grade = forms.select(_("Grade"), {"0": "0", "1": "1", "2": "2"})
    more = forms.text(_("Further sizes"), _("Such as 1.0005; 25 to 100 by 25"))
    with_variation = forms.tick(_("With a row for each block's variation in length"))

    def built(self) -> PointList | None:
        if self.is_valid():
            with forms.refusals_to(self):
                return self._build()
        return None

    def _value(self, name: str, unit: str) -> Decimal:
        try:
            if not self.cleaned_data[name]:
                raise Refusal(gettext("This is needed."))
            return read_figure(self.cleaned_data[name], unit)
        except Refusal as refusal:
            raise refusal.about(name) from None

    def _sizes(self, unit: str) -> list[Decimal]:
        run, typed = ("first", "last", "step"), self.cleaned_data
        try:
            more = building.sizes_in(typed["more"], unit)
        except Refusal as refusal:
            raise Refusal(str(refusal), "more") from None
        if more and not any(typed[name] for name in run):
            return more
        return [*building.stepped(*(self._value(name, unit) for name in run)), *more]

    def _build(self) -> PointList:
        typed = self.cleaned_data
        unit = unit_named(typed["range_unit"]) or "mm"
        match typed["shape"]:
            case "micrometer":
                return building.micrometer(self._value("first", unit), unit)
            case "blocks":
                grade = int(typed["grade"] or 0)
                return building.gauge_blocks(self._sizes("mm"), grade, with_variation=typed["with_variation"])
            case "set":
                return building.set_of(self._sizes(unit), typed["tolerance"], unit)
        count = values.read_all({"count": _COUNT}, {"count": typed["count"]})["count"] or 5
        first, last = self._value("first", unit), self._value("last", unit)
        return building.over_range(first, last, count, typed["tolerance"], unit)

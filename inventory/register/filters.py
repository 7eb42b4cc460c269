"""Filtering and sorting the register, for the list, its exports and labels, and the API."""

from datetime import timedelta
from functools import partial
from typing import Any

import django_filters as filters
from django.db.models import Q, QuerySet
from django.forms import DateInput, NullBooleanField, TextInput, ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from gauges.wear import Stage
from inventory.choices import KINDS, MATERIALS, STAGES, USES, Status, Words, pairs
from inventory.models import Gauge, Preferences
from inventory.models.gauge import key_of, probably_worn_on, usable_on
from inventory.register import attention, lookup, places
from inventory.widgets import QuickSelect

NEEDS: Words = {
    "overdue": _("Overdue"),
    "due-soon": _("Due soon"),
    "near-limit": _("Near the wear limit"),
    "wear-out": _("May wear out soon"),
    "probably-worn-out": _("Probably worn out"),
    "in-doubt": _("In doubt"),
    "flagged": _("Passed only conditionally"),
    "out": _("Issued"),
    "at-lab": _("At an outside lab"),
}
DAY = DateInput({"type": "date"}, format="%Y-%m-%d")
SORTS = {
    "number": "sort_key",
    "size": "nominal",
    "location": "location_key",
    "due": "due",
    "wear": "wear_used",
    "wear-out": "wear_out_early",
}


def needing(what: str, policy: Preferences) -> Q:
    today, in_service = timezone.localdate(), Q(status=Status.IN_SERVICE)
    near = (float(policy.near_limit), 1)
    return {
        "overdue": in_service & Q(due__lt=today),
        "due-soon": in_service & Q(due__range=(today, today + timedelta(policy.due_soon_days))),
        "near-limit": in_service & (Q(wear_used__range=near) | Q(not_go_wear_used__range=near)),
        "wear-out": in_service & Q(wear_out_early__lte=today + timedelta(policy.lead_time_days)),
        "probably-worn-out": in_service & probably_worn_on(today),
        "in-doubt": Q(doubted_since__isnull=False) & ~Q(status=Status.RETIRED),
        "flagged": in_service & Q(last_verdict="conditional-pass"),
        "at-lab": Q(expected_back__isnull=False),
        "out": Q(out_since__isnull=False),
    }[what]


def in_order(gauges: QuerySet[Gauge], sort: str) -> list[QuerySet[Gauge]]:
    """Those with a value, then those without. As two queries, each can follow an index on either database."""
    sign, name = ("-", sort[1:]) if sort.startswith("-") else ("", sort)
    field = SORTS.get(name, "sort_key")
    if field.endswith("_key"):
        return [gauges.order_by(*dict.fromkeys((sign + field, f"{sign}sort_key", f"{sign}id")))]
    with_value = gauges.filter(**{f"{field}__isnull": False}).order_by(sign + field, f"{sign}id")
    return [with_value, gauges.filter(**{f"{field}__isnull": True}).order_by("sort_key", "id")]


class _TrueOrFalse(NullBooleanField):
    widget = TextInput

    def to_python(self, value: Any) -> bool | None:  # type: ignore[override]
        found = super().to_python(value.lower() if isinstance(value, str) else value)
        if found is None and value:
            raise ValidationError(_("Give true or false."))
        return found


class YesOrNo(filters.BooleanFilter):  # type: ignore[misc]
    """Django takes any other word for no filter at all."""

    field_class = _TrueOrFalse


_Choice = partial(filters.ChoiceFilter, widget=QuickSelect)


class GaugeFilter(filters.FilterSet):  # type: ignore[misc]
    search = filters.CharFilter(method="by_words", label=_("Search"), max_length=200)
    number = filters.CharFilter(method="by_key", field_name="number_key", max_length=200)
    location = filters.CharFilter(
        method="by_place", label=_("Location"), max_length=200, help_text="With all that lies inside it."
    )
    part = filters.CharFilter(method="by_part", label=_("Part number"), max_length=100)
    due_from = filters.DateFilter("due", "gte", label=_("Due from"), widget=DAY)
    due_until = filters.DateFilter("due", "lte", label=_("Due until"), widget=DAY)
    calibrated_on = filters.DateFilter("last_calibrated", label=_("Last calibrated on"), widget=DAY)
    attention = _Choice(
        method="by_attention",
        choices=pairs(attention.TITLES),
        label=_("Most urgent"),
        help_text="The most urgent thing about it.",
    )
    kind = _Choice(choices=pairs(KINDS), empty_label=_("Any kind"))
    status = _Choice(choices=Status.choices, empty_label=_("Any status"))
    use = _Choice(choices=pairs(USES), empty_label=_("Any use"))
    material = _Choice(choices=pairs(MATERIALS))
    wear_stage = _Choice(method="by_stage", choices=pairs(STAGES))
    plan = filters.CharFilter(method="by_key", field_name="plan__key", label=_("Test plan"), max_length=200)
    reference_only = YesOrNo()
    lacks_limits = YesOrNo()
    usable = YesOrNo(method="by_standing", label=_("Usable"))
    needs = _Choice(
        method="by_need", choices=pairs(NEEDS), label=_("Needs attention"), empty_label=_("Any state")
    )

    class Meta:
        model = Gauge
        fields: list[str] = []

    def by_words(self, gauges: QuerySet[Gauge], _name: str, words: str) -> QuerySet[Gauge]:
        return lookup.matching(gauges, words)

    def by_key(self, gauges: QuerySet[Gauge], name: str, text: str) -> QuerySet[Gauge]:
        return gauges.filter(**{name: key_of(text)})

    def by_place(self, gauges: QuerySet[Gauge], _name: str, name: str) -> QuerySet[Gauge]:
        return gauges.filter(location_key__in=places.keys_within(name))

    def by_part(self, gauges: QuerySet[Gauge], _name: str, part: str) -> QuerySet[Gauge]:
        return gauges.filter(search_text__contains=lookup.part_mark(part))

    def by_attention(self, gauges: QuerySet[Gauge], _name: str, what: str) -> QuerySet[Gauge]:
        return gauges.filter(attention.groups(Preferences.current(), timezone.localdate())[what])

    def by_standing(self, gauges: QuerySet[Gauge], _name: str, wanted: bool) -> QuerySet[Gauge]:
        usable = usable_on(timezone.localdate())
        return gauges.filter(usable if wanted else ~usable)

    def by_stage(self, found: QuerySet[Gauge], _name: str, stage: str) -> QuerySet[Gauge]:
        """A thread gauge is near its limit, or worn out, if either end is."""
        if stage == Stage.OK:
            return found.filter(wear_stage=stage, not_go_wear_stage__in=["", stage])
        return found.filter(Q(wear_stage=stage) | Q(not_go_wear_stage=stage))

    def by_need(self, gauges: QuerySet[Gauge], _name: str, what: Any) -> QuerySet[Gauge]:
        return gauges.filter(needing(what, Preferences.current()))

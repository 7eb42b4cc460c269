"""Requests are checked here for type alone; the functions judge the values.

The classes' names are those of the published schema.
"""

from collections.abc import Mapping
from datetime import date
from functools import cached_property
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request

from gauges.schemes import schemes
from gauges.standing import Reason, Standing
from inventory import values
from inventory.models import (
    AuditEntry,
    Event,
    EventWithdrawal,
    Gauge,
    LimitSet,
    Location,
    Movement,
    Preferences,
)
from inventory.models.gauge import call_among, parts_in, reasons_for
from inventory.register import gauge_values, specification
from inventory.register.usability import WARNINGS, warnings_for
from inventory.timeline.wording import sentence

Shape = serializers.Serializer[Any]
ModelShape = serializers.ModelSerializer[Any]


def optional_text() -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, allow_null=True)


class Entry(Shape):
    """Refuses a name that it does not know, since a misspelt "uncertainty" must not pass in silence."""

    # Names that a response has and a request may echo.
    echoed: tuple[str, ...] = ()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        unknown = sorted(
            ascii(name)[1:-1] for name in self.initial_data.keys() - self.fields.keys() - set(self.echoed)
        )
        if unknown:
            raise serializers.ValidationError({name: _("There is no such field.") for name in unknown})
        return attrs

    @classmethod
    def read(cls, request: Request, *, partial: bool = False) -> dict[str, Any]:
        entry = cls(data=request.data, partial=partial)
        entry.is_valid(raise_exception=True)
        return dict(entry.validated_data)


def fields_for(readers: Mapping[str, values.Reader]) -> dict[str, Any]:
    def field(reader: values.Reader) -> Any:
        if isinstance(reader, values.Choice):
            return serializers.ChoiceField(reader.known, required=False, allow_blank=True, allow_null=True)
        if reader is values.flag:
            return serializers.BooleanField(required=False, allow_null=True)
        return (
            serializers.DateField(required=False, allow_null=True)
            if reader is values.day
            else optional_text()
        )

    return {name: field(reader) for name, reader in readers.items()}


class LimitsQuery(Shape):
    def get_fields(self) -> dict[str, Any]:
        return fields_for(specification.READERS) | {
            "designation": serializers.CharField(),
            "scheme": serializers.ChoiceField(list(schemes()), required=False, allow_blank=True),
        }


class GaugeEntry(Entry):
    echoed = (
        "id",
        "limits",
        "due",
        "wear",
        "last_verdict",
        "holder",
        "needs_calibration",
        "usable",
        "reasons",
        "warnings",
        "at_lab",
        "expected_back",
        "ordered_on",
    )

    def get_fields(self) -> dict[str, Any]:
        counts = ("interval_months", "interval_days", "interval_days_out", "interval_uses")
        return fields_for(gauge_values.READERS) | {
            "number": serializers.CharField(),
            "reason": optional_text(),
            "parts": serializers.ListField(child=serializers.CharField(), required=False, allow_null=True),
            **{name: serializers.IntegerField(required=False, allow_null=True) for name in counts},
        }


class IssueEntry(Entry):
    person, machine, job, concession = (optional_text() for _field in range(4))


class ReturnEntry(Entry):
    uses = serializers.IntegerField(required=False, allow_null=True)


class ReasonEntry(Entry):
    reason = serializers.CharField()


class MoveEntry(Entry):
    location = serializers.CharField(allow_blank=True)
    reason = serializers.CharField(required=False, allow_blank=True)


class ExtensionEntry(ReasonEntry):
    until = serializers.DateField()


class ZoneShape(Shape):
    min = serializers.CharField()
    max = serializers.CharField()


class GoShape(ZoneShape):
    wear_limit = serializers.CharField()


class NotGoShape(ZoneShape):
    wear_limit = serializers.CharField(required=False, help_text="Where the scheme gives one.")


class LimitsShape(Shape):
    designation, kind, scheme, unit = (serializers.CharField() for _field in range(4))
    workpiece = ZoneShape(allow_null=True)
    go = GoShape(allow_null=True)
    not_go = NotGoShape(allow_null=True)
    form_tolerance = serializers.CharField(allow_null=True)
    notes = serializers.ListField(child=serializers.CharField())
    not_go_kind = serializers.CharField(required=False)
    not_go_form_tolerance = serializers.CharField(required=False)
    reference_disks = serializers.DictField(child=ZoneShape(), required=False)
    setting_range = serializers.DictField(child=ZoneShape(), required=False)
    check_plugs = serializers.DictField(child=ZoneShape(), required=False)


class WearShape(Shape):
    used = serializers.FloatField(allow_null=True)
    stage = serializers.CharField(allow_null=True)
    early, expected, late = (serializers.DateField(allow_null=True) for _field in range(3))
    rate_um_per_year = serializers.FloatField(allow_null=True)
    little_data = serializers.BooleanField(
        allow_null=True, help_text="Whether the dates rest on little data."
    )
    uses_left = serializers.ListField(
        child=serializers.IntegerField(), allow_null=True, help_text="early, expected, late"
    )
    no_forecast = serializers.CharField(allow_null=True, help_text="too-little, not-wearing or worn-out")
    not_go_used = serializers.FloatField(allow_null=True, help_text="Where NOT GO has a wear limit.")
    not_go_stage = serializers.CharField(allow_null=True)


def reasons_field() -> serializers.ListField:
    codes = serializers.ChoiceField([reason.value for reason in Reason])
    return serializers.ListField(child=codes, help_text="Why it may not be used, the gravest first.")


class StandingQuery(Entry):
    on = serializers.DateField(
        required=False, help_text="The standing at the end of this day. Default: today."
    )


class StandingShape(Shape):
    usable = serializers.BooleanField()
    reasons = reasons_field()
    due = serializers.DateField(allow_null=True)
    since = serializers.SerializerMethodField(help_text="From which day each reason has applied.")

    def get_since(self, standing: Standing) -> dict[str, date]:
        return {reason.value: standing.since[reason] for reason in standing.reasons}


class EventWithdrawalShape(ModelShape):
    class Meta:
        model = EventWithdrawal
        fields = ("reason", "at", "by")


class EventShape(ModelShape):
    date = serializers.DateField(source="day")
    entered_at = serializers.DateTimeField(source="at")
    text = serializers.SerializerMethodField()
    details = serializers.DictField()
    withdrawal = EventWithdrawalShape(allow_null=True)

    class Meta:
        model = Event
        fields = ("id", "date", "kind", "text", "details", "reason", "by", "entered_at", "withdrawal")

    def get_text(self, event: Event) -> str:
        return sentence(event)


_AS_STORED = (
    *("id", "number", "designation", "description", "kind", "not_go_kind", "sides", "scheme", "adjustable"),
    *(
        "form_tolerance_reason",
        "working_load",
        "material",
        "maker",
        "serial",
        "owner",
        "use",
        "status",
        "notes",
    ),
    *("interval_months", "interval_days", "interval_days_out", "interval_uses", "interval_to_month_end"),
    *("interval_from_first_issue", "last_calibrated", "last_verdict", "due", "holder", "reference_only"),
    *("lacks_limits", "at_lab", "expected_back", "ordered_on"),
)


# All that `GaugeShape` reads, as a list gives it named rows, which cost far less than instances.
GAUGE_COLUMNS = (
    *_AS_STORED,
    *(
        "location_name",
        "plan_name",
        "not_go_wear_used",
        "not_go_wear_stage",
        "limit_set_id",
        "form_tolerance",
        "bars",
        "parts",
        "sort_key",
    ),
    *("wear_used", "wear_stage", "wear_out_early", "wear_out_expected", "wear_out_late", "forecast"),
)


class GaugeShape(ModelShape):
    location = serializers.CharField(allow_null=True)
    plan = serializers.CharField(allow_null=True, help_text="The name of its test plan.")
    form_tolerance = serializers.CharField(
        allow_null=True, help_text="Set for this gauge, in place of the scheme's."
    )
    needs_calibration = serializers.CharField(allow_null=True, help_text="Why, whatever the calendar says.")
    usable = serializers.BooleanField(help_text="Whether it may be used today.")
    reasons = reasons_field()
    warnings = serializers.ListField(child=serializers.ChoiceField(list(WARNINGS)))
    parts = serializers.ListField(child=serializers.CharField())
    limits = LimitsShape(allow_null=True)
    wear = WearShape()

    class Meta:
        model = Gauge
        fields = (
            *_AS_STORED,
            "location",
            "plan",
            "form_tolerance",
            "needs_calibration",
            "usable",
            "reasons",
            "warnings",
            "parts",
            "limits",
            "wear",
        )

    @cached_property
    def _today(self) -> date:
        return timezone.localdate()

    @cached_property
    def _due_soon_days(self) -> int:
        return Preferences.current().due_soon_days

    def to_representation(self, gauge: Gauge) -> dict[str, Any]:
        """Written out, as the fields above, which give the schema, would take several times as long."""
        limits = LimitSet.by_key({key})[key].json if (key := gauge.limit_set_id) else None
        reasons = reasons_for(gauge, self._today)
        return {name: getattr(gauge, name) for name in _AS_STORED} | {
            "location": gauge.location_name,
            "plan": gauge.plan_name,
            "form_tolerance": limits["form_tolerance"] if limits and gauge.form_tolerance else None,
            "needs_calibration": call_among(reasons) or None,
            "usable": not reasons,
            "reasons": [reason.value for reason in reasons],
            "warnings": warnings_for(gauge, self._today, self._due_soon_days),
            "parts": parts_in(gauge.parts),
            "limits": limits,
            "wear": {
                "used": gauge.wear_used,
                "stage": gauge.wear_stage or None,
                "early": gauge.wear_out_early,
                "expected": gauge.wear_out_expected,
                "late": gauge.wear_out_late,
                "rate_um_per_year": gauge.forecast.get("rate"),
                "little_data": gauge.forecast.get("little_data"),
                "uses_left": gauge.forecast.get("uses_left"),
                "no_forecast": gauge.forecast.get("none"),
                "not_go_used": gauge.not_go_wear_used,
                "not_go_stage": gauge.not_go_wear_stage or None,
            },
        }


class OfGauge(ModelShape):
    gauge = serializers.CharField(source="gauge.number", read_only=True, allow_null=True)


class MovementShape(OfGauge):
    class Meta:
        model = Movement
        fields = (
            "id",
            "gauge",
            "person",
            "machine",
            "job",
            "concession",
            "issued_at",
            "issued_by",
            "returned_at",
            "returned_by",
            "uses",
        )


class AuditShape(OfGauge):
    class Meta:
        model = AuditEntry
        fields = ("id", "at", "actor", "action", "gauge", "subject", "changes", "reason")


class LocationShape(ModelShape):
    class Meta:
        model = Location
        fields = ("id", "name", "parent")

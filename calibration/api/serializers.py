from decimal import Decimal
from typing import Any

from rest_framework import serializers

from calibration.alerts.wording import sentences
from calibration.entry.fields import POINT_SLOTS, READERS, SLOTS
from calibration.models import Alert, Attachment, Calibration, ImpactReview, MasterUse, Signature, Withdrawal
from calibration.records import point_report, report
from calibration.reviews.closing import DISPOSITIONS
from gauges.kinds import Member
from gauges.lengths import plain, show
from gauges.plans.verdict import REMOVED, value_of
from inventory.api.plans import PointListShape
from inventory.api.serializers import (
    Entry,
    LimitsShape,
    ModelShape,
    OfGauge,
    ReasonEntry,
    Shape,
    fields_for,
    optional_text,
)


class CalibrationEntry(Entry):
    def get_fields(self) -> dict[str, Any]:
        lists = {
            name: serializers.ListField(
                child=serializers.CharField(allow_blank=True), required=False, allow_null=True
            )
            for name in (*SLOTS, *POINT_SLOTS, "masters")
        }
        return (
            fields_for(READERS)
            | lists
            | {
                "gauge": serializers.CharField(help_text="The gauge's number."),
                "supersedes": serializers.IntegerField(
                    required=False, allow_null=True, help_text="The id of the record that this corrects."
                ),
                "reason": optional_text(),
                "by_present_limits": serializers.BooleanField(
                    required=False, help_text="Judge a correction by the gauge's limits, not the record's."
                ),
            }
        )


class VoidEntry(ReasonEntry):
    with_failure = serializers.BooleanField(
        required=False, help_text="Void a failure that this record corrected too. Otherwise it comes back."
    )


class SignEntry(Entry):
    password = serializers.CharField(trim_whitespace=False)
    state_due = serializers.BooleanField(
        required=False, help_text="Print the next due date, where the customer has agreed."
    )


class AttachmentEntry(Entry):
    file = serializers.FileField()


class RenewalEntry(ReasonEntry):
    member = serializers.ChoiceField([str(member) for member in Member])
    how = serializers.ChoiceField(["replaced", "reset"])
    on = serializers.DateField(required=False)


class MemberChangeEntry(ReasonEntry):
    member = serializers.CharField(help_text="Its label in the set's plan.")
    reading = serializers.CharField(help_text="That of the new member, or `removed`.")


class ClosingEntry(ReasonEntry):
    disposition = serializers.ChoiceField(DISPOSITIONS)


class MemberShape(Shape):
    verdict = serializers.CharField()
    findings, remarks, readings = (
        serializers.ListField(child=serializers.CharField()) for _field in range(3)
    )
    min, max, range = (serializers.CharField(allow_null=True) for _field in "abc")
    raw_readings = serializers.ListField(
        child=serializers.CharField(), allow_null=True, help_text="As entered, where they were corrected."
    )
    conformance_probability = serializers.FloatField(allow_null=True)
    over_wires = serializers.ListField(
        child=serializers.CharField(), required=False, help_text="The sizes that gave these pitch diameters."
    )


class ReadingShape(Shape):
    label = serializers.CharField()  # type: ignore[assignment]
    reading = serializers.CharField(allow_null=True, help_text="A number, `yes`, `no` or `removed`.")
    error, verdict = (serializers.CharField(allow_null=True) for _field in range(2))


class MasterShape(ModelShape):
    class Meta:
        model = MasterUse
        fields = ("number", "title", "certificate_number", "due")


class SignatureShape(ModelShape):
    class Meta:
        model = Signature
        fields = ("name", "meaning", "at")


class AttachmentShape(ModelShape):
    class Meta:
        model = Attachment
        fields = ("id", "name", "size", "sha256")


class WithdrawalShape(ModelShape):
    class Meta:
        model = Withdrawal
        fields = ("reason", "at", "by", "replacement")


def _member(record: Calibration, slot: str) -> dict[str, Any] | None:
    if (result := record.results.get(slot)) is None:
        return None
    readings, unit = getattr(record, slot), record.unit
    low, high = min(readings, default=None), max(readings, default=None)
    return {
        "verdict": result["verdict"],
        "findings": result.get("findings", []),
        "remarks": result.get("remarks", []),
        "readings": [show(reading, unit) for reading in readings],
        "raw_readings": record.inputs.get(slot),
        "min": low and show(low, unit),
        "max": high and show(high, unit),
        "range": show(high - low, unit) if low and high else None,
        "conformance_probability": result.get("probability"),
    } | (
        {"over_wires": [show(Decimal(M), unit) for M in result["over_wires"]]}
        if "over_wires" in result
        else {}
    )


def _points(record: Calibration, slot: str) -> list[dict[str, Any]] | None:
    if slot not in record.results or not record.plan:
        return None
    verdicts, found = point_report.verdicts_of(record, slot), []
    for point, reading, verdict in zip(
        record.plan.points, record.results[slot]["readings"], verdicts, strict=True
    ):
        value = value_of(reading)
        found.append(
            {
                "label": point.label,
                "reading": reading or None,
                "error": None if value is None or point.nominal is None else plain(value - point.nominal),
                "verdict": None if reading in ("", REMOVED) else verdict,
            }
        )
    return found


class Printable:
    """A record as `CalibrationShape` reads it."""

    def __init__(self, record: Calibration) -> None:
        self._record = record
        vars(self).update({slot: _member(record, slot) for slot in SLOTS})
        vars(self).update({slot: _points(record, slot) for slot in POINT_SLOTS})
        self.uncertainty = (
            show(record.uncertainty, record.unit) if record.uncertainty else report.uncertainty_text(record)
        )
        self.details = {name: value for name, value in record.inputs.items() if name not in SLOTS}

    def __getattr__(self, name: str) -> Any:
        return getattr(self._record, name)


class FrozenLimits(LimitsShape):
    def to_representation(self, limits: Any) -> Any:
        return limits.as_json()


class CalibrationShape(OfGauge):
    go, not_go, go_left, not_go_left = (MemberShape(allow_null=True) for _slot in SLOTS)
    limits = FrozenLimits(allow_null=True, help_text="Those that it was judged by.")
    points, points_left = (ReadingShape(many=True, allow_null=True) for _slot in POINT_SLOTS)
    plan = PointListShape(allow_null=True, help_text="As it was when this was judged.")
    uncertainty = serializers.CharField(allow_null=True)
    details = serializers.DictField(help_text="The other values that were entered.")
    masters = MasterShape(many=True)
    signatures = SignatureShape(many=True)
    attachments = AttachmentShape(many=True)
    withdrawal = WithdrawalShape(allow_null=True)
    certificate = serializers.CharField(
        source="issued", allow_null=True, help_text="Its number, once issued."
    )

    class Meta:
        model = Calibration
        fields = (
            *(
                "id",
                "gauge",
                "date",
                "purpose",
                "verdict",
                "found_verdict",
                *SLOTS,
                "limits",
                *POINT_SLOTS,
                "plan",
                "decision_rule",
            ),
            *(
                "uncertainty",
                "details",
                "masters",
                "needs_approval",
                "signatures",
                "certificate",
                "attachments",
            ),
            *("corrects", "correction_reason", "withdrawal", "entered_by", "entered_at"),
        )

    def to_representation(self, record: Calibration) -> dict[str, Any]:
        return super().to_representation(Printable(record))


class AlertShape(OfGauge):
    text = serializers.SerializerMethodField()

    class Meta:
        model = Alert
        fields = (
            "id",
            "gauge",
            "kind",
            "text",
            "raised_at",
            "closed_at",
            "acknowledged_at",
            "acknowledged_by",
        )

    def get_text(self, alert: Alert) -> str:
        return " ".join(sentences(alert))


class ReviewShape(ModelShape):
    gauge = serializers.CharField(source="calibration.gauge.number", read_only=True)

    class Meta:
        model = ImpactReview
        fields = (
            "id",
            "gauge",
            "calibration",
            "opened_at",
            "closed_at",
            "closed_by",
            "disposition",
            "reason",
        )

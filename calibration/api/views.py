from typing import Any

import django_filters as filters
from django.db.models import F, Q, QuerySet
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from calibration.alerts.raising import acknowledge
from calibration.api import serializers
from calibration.certificates.signing import sign_calibration
from calibration.models import Alert, AlertKind, Attachment, Calibration, Certificate, ImpactReview
from calibration.records import attachments, downloads, saving, sets, withdrawals
from calibration.records.history import is_approved
from calibration.reviews.closing import close_review
from calibration.timeline.accepting import accept_record
from gauges.refusal import Refusal
from inventory.accounts.access import actor_of
from inventory.api import views as register
from inventory.api.serializers import GaugeShape, ReasonEntry
from inventory.api.views import READ, ByGauge, Readable
from inventory.choices import VERDICTS, Role, pairs
from inventory.register import lookup
from inventory.register.filters import YesOrNo


class Gauges(register.Gauges):
    __doc__ = register.Gauges.__doc__
    roles = register.Gauges.roles | dict.fromkeys(("renew", "change_member"), Role.TECHNICIAN)

    @extend_schema(request=serializers.RenewalEntry)
    @action(detail=True, methods=["post"])
    def renew(self, request: Request, pk: str) -> Response:
        """Record that one end was replaced or reset."""
        gauge = saving.renew_member(
            actor=actor_of(request), gauge=self.get_object(), **serializers.RenewalEntry.read(request)
        )
        return Response(GaugeShape(gauge).data)

    @extend_schema(request=serializers.MemberChangeEntry)
    @action(detail=True, methods=["post"], url_path="member")
    def change_member(self, request: Request, pk: str) -> Response:
        """Replace one member of a set, or take it out. This corrects the set's last calibration."""
        entered = serializers.MemberChangeEntry.read(request)
        record = sets.change_member(actor=actor_of(request), gauge=self.get_object(), **entered)
        return Response(GaugeShape(record.gauge).data)


class CalibrationFilter(ByGauge):
    verdict = filters.ChoiceFilter(choices=pairs(VERDICTS), empty_label=_("Any verdict"))
    since = filters.DateFilter("date", "gte")
    until = filters.DateFilter("date", "lte")
    certificate = filters.CharFilter(method="by_certificate", label=_("Certificate number"), max_length=100)
    unsigned = YesOrNo(
        method="by_signature",
        help_text="Made here, standing, and with no certificate yet.",
    )

    def by_signature(self, found: QuerySet[Calibration], _name: str, wanted: bool) -> QuerySet[Calibration]:
        # An outside lab's record needs a signature only as its approval.
        outside = Q(inputs__has_key="outside_lab")
        waiting = Q(withdrawal=None, certificate=None, is_history=False) & (
            ~outside | Q(~is_approved(), needs_approval=True)
        )
        return found.filter(waiting if wanted else ~waiting)

    def by_certificate(self, found: QuerySet[Calibration], _name: str, number: str) -> QuerySet[Calibration]:
        # As a union, each half can use its index.
        ours = Certificate.objects.filter(number__iexact=number).values("calibration")
        outside = Calibration.objects.filter(
            inputs__has_key="certificate_number", inputs__certificate_number__iexact=number
        )
        return found.filter(pk__in=ours.union(outside.values("pk")))


class Calibrations(Readable):
    """Calibrations are never edited or deleted: one is superseded by posting another, or voided."""

    roles = READ | dict.fromkeys(("create", "void", "undo", "accept", "sign", "attach"), Role.TECHNICIAN)
    queryset = (
        Calibration.objects.select_related("gauge", "limit_set", "withdrawal", "plan_version")
        .prefetch_related("masters", "signatures", "attachments")
        .annotate(issued=F("certificate__number"))
    )
    serializer_class = serializers.CalibrationShape
    filterset_class = CalibrationFilter

    def _as_it_now_is(self, record: Calibration, status: int = 200) -> Response:
        return Response(serializers.CalibrationShape(self.get_queryset().get(pk=record.pk)).data, status)

    @extend_schema(
        request=serializers.CalibrationEntry,
        responses={201: serializers.CalibrationShape},
        parameters=[
            OpenApiParameter(
                "Idempotency-Key",
                location="header",
                description="The same key and body again saves nothing more.",
            )
        ],
    )
    def create(self, request: Request) -> Response:
        entered = serializers.CalibrationEntry.read(request)
        gauge, corrects, reason = (
            lookup.by_number(entered.pop("gauge")),
            entered.pop("supersedes", None),
            entered.pop("reason", ""),
        )
        supersedes = None if corrects is None else Calibration.objects.filter(pk=corrects).first()
        if corrects is not None and supersedes is None:
            raise Refusal(f"There is no calibration {corrects}.", "supersedes")
        record = saving.record_calibration(
            actor=actor_of(request),
            gauge=gauge,
            by_present_limits=entered.pop("by_present_limits", False),
            entered=entered,
            supersedes=supersedes,
            reason=reason,
            entry_key=request.headers.get("Idempotency-Key", ""),
        )
        return self._as_it_now_is(record, 201)

    @extend_schema(request=serializers.VoidEntry)
    @action(detail=True, methods=["post"])
    def void(self, request: Request, pk: str) -> Response:
        """Withdraw a record, with no replacement."""
        record = self.get_object()
        withdrawals.void_calibration(
            actor=actor_of(request), calibration=record, **serializers.VoidEntry.read(request)
        )
        return self._as_it_now_is(record)

    @extend_schema(request=ReasonEntry, responses={201: serializers.CalibrationShape})
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, pk: str) -> Response:
        """Undo a correction, by a new one with the earlier values."""
        restored = withdrawals.undo_correction(
            actor=actor_of(request), calibration=self.get_object(), **ReasonEntry.read(request)
        )
        return self._as_it_now_is(restored, 201)

    @extend_schema(request=ReasonEntry)
    @action(detail=True, methods=["post"])
    def accept(self, request: Request, pk: str) -> Response:
        """Accept a record despite what is now known about its masters."""
        record = self.get_object()
        accept_record(actor=actor_of(request), calibration=record, **ReasonEntry.read(request))
        return self._as_it_now_is(record)

    @extend_schema(request=serializers.SignEntry)
    @action(detail=True, methods=["post"])
    def sign(self, request: Request, pk: str) -> Response:
        """Sign or approve, as the token's user. The last signature issues the certificate."""
        record = self.get_object()
        sign_calibration(
            actor=actor_of(request),
            calibration=record,
            request=request._request,
            **serializers.SignEntry.read(request),
        )
        return self._as_it_now_is(record)

    @extend_schema(request=serializers.AttachmentEntry, responses={201: serializers.AttachmentShape})
    @action(detail=True, methods=["post"], url_path="attachments", parser_classes=[MultiPartParser])
    def attach(self, request: Request, pk: str) -> Response:
        """Attach a file."""
        stored = attachments.attach(
            actor=actor_of(request),
            calibration=self.get_object(),
            upload=serializers.AttachmentEntry.read(request)["file"],
        )
        return Response(serializers.AttachmentShape(stored).data, 201)


class _WhateverIsAccepted(DefaultContentNegotiation):
    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class Download(APIView):
    roles = {"get": Role.VIEWER}
    content_negotiation_class = _WhateverIsAccepted


class CertificatePdf(Download):
    @extend_schema(operation_id="certificate_pdf", responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        """The certificate as PDF/A-3: a marked draft until it is issued."""
        return downloads.certificate(get_object_or_404(Calibration, pk=pk), "pdf")


class CertificateXml(Download):
    @extend_schema(operation_id="certificate_xml", responses={(200, "application/xml"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        """The certificate as a Digital Calibration Certificate: a marked draft until it is issued."""
        return downloads.certificate(get_object_or_404(Calibration, pk=pk), "xml")


class AttachmentFile(Download):
    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        """An attached file."""
        return downloads.attachment(get_object_or_404(Attachment, pk=pk))


class AlertFilter(ByGauge):
    kind = filters.ChoiceFilter(choices=AlertKind.choices)
    open = filters.BooleanFilter("closed_at", "isnull")


class Alerts(Readable):
    """An alert is closed when its cause has ended."""

    roles = READ | {"acknowledge": Role.OPERATOR}
    queryset = Alert.objects.select_related("gauge")
    serializer_class = serializers.AlertShape
    filterset_class = AlertFilter

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def acknowledge(self, request: Request, pk: str) -> Response:
        """End an alert's repeats."""
        acknowledge(actor=actor_of(request), alert=self.get_object())
        return Response(serializers.AlertShape(self.get_object()).data)


class ReviewFilter(ByGauge):
    path_to_gauge = "calibration__gauge"
    open = filters.BooleanFilter("closed_at", "isnull")


class Reviews(Readable):
    """Impact reviews, opened when a gauge fails as found."""

    roles = READ | {"close": Role.TECHNICIAN}
    queryset = ImpactReview.objects.select_related("calibration__gauge")
    serializer_class = serializers.ReviewShape
    filterset_class = ReviewFilter

    @extend_schema(request=serializers.ClosingEntry)
    @action(detail=True, methods=["post"])
    def close(self, request: Request, pk: str) -> Response:
        """Record the disposition."""
        close_review(
            actor=actor_of(request), review=self.get_object(), **serializers.ClosingEntry.read(request)
        )
        return Response(serializers.ReviewShape(self.get_object()).data)

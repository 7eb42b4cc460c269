from collections.abc import Callable
from typing import Any

import django_filters as filters
from django.db.models import F, QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from inventory import values
from inventory.accounts.access import actor_of
from inventory.api import serializers
from inventory.api.base import PagesByNumber
from inventory.choices import Role
from inventory.models import AuditEntry, Gauge, LimitSet, Location, Movement
from inventory.models.gauge import key_of
from inventory.register import batches, movements, registrar, specification
from inventory.register.filters import GaugeFilter
from inventory.timeline.loading import standing_of, timeline_of
from inventory.timeline.withdrawing import withdraw_event

READ = {"list": Role.VIEWER, "retrieve": Role.VIEWER}


class Readable(viewsets.ReadOnlyModelViewSet[Any]):
    roles = READ
    lookup_value_regex = r"[0-9]+"


class ByGauge(filters.FilterSet):  # type: ignore[misc]
    gauge = filters.CharFilter(method="by_number", help_text="The gauge's number.")
    path_to_gauge = "gauge"

    def by_number(self, rows: QuerySet[Any], _name: str, number: str) -> QuerySet[Any]:
        return rows.filter(**{f"{self.path_to_gauge}__number_key": key_of(number)})


class Limits(APIView):
    roles = {"get": Role.VIEWER}

    @extend_schema(parameters=[serializers.LimitsQuery], responses=serializers.LimitsShape)
    def get(self, request: Request) -> Response:
        """The limits of a gauge for a designation, with nothing stored."""
        query = serializers.LimitsQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        return Response(specification.limits_from(query.validated_data).as_json())


@extend_schema_view(
    list=extend_schema(parameters=[OpenApiParameter("ordering", enum=list(PagesByNumber.ORDERINGS))])
)
class Gauges(Readable):
    """The register. A gauge is retired by setting its status, and is never deleted."""

    roles = READ | {
        "create": Role.ADMIN,
        "partial_update": Role.ADMIN,
        "extend": Role.ADMIN,
        "standing": Role.VIEWER,
        "events": Role.VIEWER,
        "withdraw": Role.TECHNICIAN,
        "damaged": Role.OPERATOR,
        **dict.fromkeys(("hold", "move", "ordered"), Role.TECHNICIAN),
        "issue": Role.OPERATOR,
        "take_back": Role.OPERATOR,
    }
    queryset = Gauge.objects.select_related("location", "plan")
    serializer_class = serializers.GaugeShape
    filterset_class = GaugeFilter
    pagination_class = PagesByNumber

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        """Building the filter's form takes longer than the query, so it is built only when it is used."""
        asked = self.request.query_params.keys() & GaugeFilter.base_filters.keys()
        return super().filter_queryset(queryset) if asked else queryset

    def paginate_queryset(self, queryset: Any) -> Any:
        rows = queryset.annotate(location_name=F("location__name"), plan_name=F("plan__name")).values_list(
            *serializers.GAUGE_COLUMNS, named=True
        )
        page = super().paginate_queryset(rows)
        LimitSet.by_key({gauge.limit_set_id for gauge in page or () if gauge.limit_set_id})
        return page

    @extend_schema(request=serializers.GaugeEntry, responses={201: serializers.GaugeShape})
    def create(self, request: Request) -> Response:
        entered = serializers.GaugeEntry.read(request)
        entered.pop("reason", None)
        return Response(
            serializers.GaugeShape(registrar.register_gauge(actor=actor_of(request), **entered)).data, 201
        )

    @extend_schema(request=serializers.GaugeEntry)
    def partial_update(self, request: Request, pk: str) -> Response:
        gauge = registrar.change_gauge(
            actor=actor_of(request),
            gauge=self.get_object(),
            **serializers.GaugeEntry.read(request, partial=True),
        )
        return Response(serializers.GaugeShape(gauge).data)

    @extend_schema(request=serializers.ExtensionEntry)
    @action(detail=True, methods=["post"])
    def extend(self, request: Request, pk: str) -> Response:
        """Extend the due date, by no more than the site allows."""
        gauge = registrar.extend_due_date(
            actor=actor_of(request), gauge=self.get_object(), **serializers.ExtensionEntry.read(request)
        )
        return Response(serializers.GaugeShape(gauge).data)

    @extend_schema(parameters=[serializers.StandingQuery], responses=serializers.StandingShape)
    @action(detail=True, filter_backends=[])
    def standing(self, request: Request, pk: str) -> Response:
        """Whether the gauge could be used on a day, by all that is known now."""
        query = serializers.StandingQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        day = values.read_all({"on": values.day}, query.validated_data).get("on")
        return Response(serializers.StandingShape(standing_of(self.get_object(), day)).data)

    @extend_schema(responses=serializers.EventShape(many=True))
    @action(detail=True, filter_backends=[])
    def events(self, request: Request, pk: str) -> Response:
        """Its events in order of entry, the withdrawn ones too, but no calibrations or movements."""
        timeline = timeline_of(gauge := self.get_object())
        replaced = [event.pk for event in timeline.events if timeline.has_record(event)]
        page = super().paginate_queryset(gauge.events.exclude(pk__in=replaced).select_related("withdrawal"))
        return self.get_paginated_response(serializers.EventShape(page, many=True).data)

    @extend_schema(request=serializers.ReasonEntry, parameters=[OpenApiParameter("event", int, "path")])
    @action(detail=True, methods=["post"], url_path=r"events/(?P<event>[0-9]+)/withdraw")
    def withdraw(self, request: Request, pk: str, event: str) -> Response:
        """Withdraw a mistaken event. Most kinds need the role admin."""
        gauge = withdraw_event(
            actor=actor_of(request),
            event=get_object_or_404(self.get_object().events.all(), pk=event),
            **serializers.ReasonEntry.read(request),
        )
        return Response(serializers.GaugeShape(gauge).data)

    def _changed(self, change: Callable[..., object], entered: dict[str, Any]) -> Response:
        change(actor=actor_of(self.request), gauges=[self.get_object()], **entered)
        return Response(serializers.GaugeShape(self.get_object()).data)

    @extend_schema(request=serializers.ReasonEntry)
    @action(detail=True, methods=["post"])
    def damaged(self, request: Request, pk: str) -> Response:
        """Report the gauge damaged, which puts it in quarantine."""
        return self._changed(batches.report_damaged, serializers.ReasonEntry.read(request))

    @extend_schema(request=serializers.ReasonEntry)
    @action(detail=True, methods=["post"])
    def hold(self, request: Request, pk: str) -> Response:
        """Put the gauge in quarantine."""
        return self._changed(batches.hold_gauges, serializers.ReasonEntry.read(request))

    @extend_schema(request=serializers.MoveEntry)
    @action(detail=True, methods=["post"])
    def move(self, request: Request, pk: str) -> Response:
        """Give the gauge another location."""
        return self._changed(batches.move_gauges, serializers.MoveEntry.read(request))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def ordered(self, request: Request, pk: str) -> Response:
        """Note that its replacement is ordered."""
        return self._changed(batches.mark_ordered, {})

    @extend_schema(request=serializers.IssueEntry, responses={201: serializers.MovementShape})
    @action(detail=True, methods=["post"])
    def issue(self, request: Request, pk: str) -> Response:
        """Issue the gauge to a person, machine or job. Only an admin may give a concession."""
        movement = movements.issue_gauge(
            actor=actor_of(request), gauge=self.get_object(), **serializers.IssueEntry.read(request)
        )
        return Response(serializers.MovementShape(movement).data, 201)

    @extend_schema(request=serializers.ReturnEntry)
    @action(detail=True, methods=["post"], url_path="return")
    def take_back(self, request: Request, pk: str) -> Response:
        """Return the gauge, with the number of parts gauged if known."""
        gauge = movements.return_gauge(
            actor=actor_of(request), gauge=self.get_object(), **serializers.ReturnEntry.read(request)
        )
        return Response(serializers.GaugeShape(gauge).data)


class Movements(Readable):
    """Issues and their returns."""

    queryset = Movement.objects.select_related("gauge")
    serializer_class = serializers.MovementShape
    filterset_class = ByGauge


class Audit(Readable):
    """The audit trail."""

    queryset = AuditEntry.objects.select_related("gauge")
    serializer_class = serializers.AuditShape
    filterset_class = ByGauge


class Locations(Readable):
    """A location comes into being when a gauge first names it."""

    queryset = Location.objects.all()
    serializer_class = serializers.LocationShape

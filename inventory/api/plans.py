"""Test plans."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.accounts.access import actor_of
from inventory.api.serializers import Entry, Shape, fields_for, optional_text
from inventory.api.views import READ, Readable
from inventory.choices import Role
from inventory.models import Plan
from inventory.plans import changing, reading


class PointShape(Shape):
    """Limits, not deviations. With no nominal value and no limits, it is a yes/no check."""

    def get_fields(self) -> dict[str, Any]:
        return fields_for(reading.POINT)

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict) and (unknown := sorted(data.keys() - reading.POINT.keys())):
            raise serializers.ValidationError({ascii(unknown[0])[1:-1]: _("There is no such field.")})
        return super().to_internal_value(data)


class PlanEntry(Entry):
    echoed = ("id",)

    name = serializers.CharField()
    unit = optional_text()
    is_set = serializers.BooleanField(
        required=False, help_text="Each point is a member that can be taken out."
    )
    points = PointShape(many=True)
    reason = optional_text()


class PointListShape(Shape):
    name, unit = (serializers.CharField() for _field in range(2))
    is_set = serializers.BooleanField()
    points = PointShape(many=True)

    def to_representation(self, points: Any) -> Any:
        return points.as_json()


class PlanShape(PointListShape):
    id = serializers.IntegerField()

    def to_representation(self, plan: Any) -> Any:
        return {"id": plan.pk, **plan.version.value.as_json()}


class Plans(Readable):
    """Test plans. A calibration keeps the plan as it was when it was judged."""

    roles = READ | dict.fromkeys(("create", "partial_update", "destroy"), Role.ADMIN)
    queryset = Plan.objects.select_related("version")
    serializer_class = PlanShape

    @extend_schema(request=PlanEntry, responses={201: PlanShape})
    def create(self, request: Request) -> Response:
        return Response(
            PlanShape(changing.save_plan(actor=actor_of(request), **PlanEntry.read(request))).data, 201
        )

    @extend_schema(request=PlanEntry)
    def partial_update(self, request: Request, pk: str) -> Response:
        """`points` replaces the whole list."""
        plan = self.get_object()
        entered = plan.version.content | PlanEntry.read(request, partial=True)
        saved = changing.save_plan(actor=actor_of(request), plan=plan, based_on=plan.version_id, **entered)
        return Response(PlanShape(saved).data)

    def destroy(self, request: Request, pk: str) -> Response:
        """Only a plan that no item has."""
        changing.delete_plan(actor=actor_of(request), plan=self.get_object())
        return Response(status=204)

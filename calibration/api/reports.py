from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from calibration.reports import periods
from inventory.api.serializers import Entry, Shape
from inventory.choices import Role


class PeriodQuery(Entry):
    since = serializers.DateField()
    until = serializers.DateField()


class LateShape(Shape):
    gauge = serializers.CharField(source="gauge.number")
    due = serializers.DateField()
    done = serializers.DateField(allow_null=True)


class PunctualityShape(Shape):
    due = serializers.IntegerField()
    on_time = serializers.IntegerField()
    late = LateShape(many=True)


class Punctuality(APIView):
    roles = {"get": Role.VIEWER}

    @extend_schema(parameters=[PeriodQuery], responses=PunctualityShape)
    def get(self, request: Request) -> Response:
        """Of the calibrations that fell due in a period, how many were on time. Open ones count as late."""
        query = PeriodQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        return Response(PunctualityShape(periods.punctuality(**query.validated_data)).data)

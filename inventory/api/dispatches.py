from django.db.models import Prefetch
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.accounts.access import actor_of
from inventory.api.serializers import Entry, ModelShape
from inventory.api.views import READ, Readable
from inventory.choices import Role
from inventory.models import Dispatch, DispatchLine, Gauge
from inventory.models.gauge import key_of
from inventory.register import batches, dispatches, lookup


class GaugesEntry(Entry):
    gauges = serializers.ListField(
        child=serializers.CharField(), max_length=batches.MOST, help_text="Their numbers."
    )


class DispatchEntry(GaugesEntry):
    lab = serializers.CharField()
    expected_back = serializers.DateField()
    note = serializers.CharField(required=False, allow_blank=True)


class DispatchShape(ModelShape):
    gauges = serializers.SerializerMethodField()

    class Meta:
        model = Dispatch
        fields = ("id", "lab", "sent_on", "expected_back", "note", "by", "gauges")

    def get_gauges(self, dispatch: Dispatch) -> list[str]:
        return [line.gauge.number for line in dispatch.lines.all()]


def _named(numbers: list[str]) -> list[Gauge]:
    known = Gauge.objects.in_bulk(set(map(key_of, numbers)), field_name="number_key")
    return [known.get(key_of(n)) or lookup.by_number(n, "gauges") for n in dict.fromkeys(numbers)]


class Dispatches(Readable):
    """Gauges sent to an outside lab. Posting a gauge's calibration books it back."""

    roles = READ | dict.fromkeys(("create", "back"), Role.TECHNICIAN)
    queryset = Dispatch.objects.prefetch_related(
        Prefetch("lines", DispatchLine.objects.select_related("gauge"))
    )
    serializer_class = DispatchShape

    @extend_schema(request=DispatchEntry, responses={201: DispatchShape})
    def create(self, request: Request) -> Response:
        entered = DispatchEntry.read(request)
        sent = dispatches.send_to_lab(
            actor=actor_of(request), gauges=_named(entered.pop("gauges")), **entered
        )
        return Response(DispatchShape(self.get_queryset().get(pk=sent.pk)).data, 201)

    @extend_schema(request=GaugesEntry, responses={204: None})
    @action(detail=False, methods=["post"])
    def back(self, request: Request) -> Response:
        """Book gauges back that were not calibrated."""
        dispatches.note_back(actor=actor_of(request), gauges=_named(GaugesEntry.read(request)["gauges"]))
        return Response(status=204)

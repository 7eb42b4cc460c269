"""The replacement plan: what to order, by month."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Q, QuerySet

from gauges.wear import Stage
from inventory.choices import Status
from inventory.models import Gauge, Preferences
from inventory.register import lookup
from inventory.spreadsheets.writing import cell

PLAN_DAYS = 365


def to_order(policy: Preferences, today: date) -> list[QuerySet[Gauge]]:
    """The lost, the worn with no date, then those whose early date calls for an order within a year."""
    kept = lookup.gauges().filter(status__in=[Status.IN_SERVICE, Status.QUARANTINED])
    worn = [Stage.WORN_OUT, Stage.NEAR_LIMIT]
    not_go_worn = Q(not_go_wear_used__gt=0, not_go_wear_stage__in=worn)
    dated = kept.filter(
        ~not_go_worn, wear_out_early__lte=today + timedelta(PLAN_DAYS + policy.lead_time_days)
    )
    undated = kept.filter(Q(wear_stage__in=worn, wear_out_early=None) | not_go_worn)
    lost = lookup.gauges().filter(status=Status.LOST)
    return [
        lost.order_by("number_key"),
        undated.order_by("number_key"),
        dated.order_by("wear_out_early", "id"),
    ]


def order_by(gauge: Gauge, policy: Preferences, today: date) -> date:
    if (
        gauge.status == Status.LOST
        or not gauge.wear_out_early
        or gauge.not_go_wear_stage not in ("", Stage.OK)
    ):
        return today
    return max(today, gauge.wear_out_early - timedelta(policy.lead_time_days))


def plan_rows(policy: Preferences, today: date) -> Iterator[list[str]]:
    names = (
        "number",
        "designation",
        "kind",
        "scheme",
        "material",
        "maker",
        "location",
        "use",
        "status",
        "wear_stage",
    )
    dates = ("wear_out_early", "wear_out_expected", "wear_out_late")
    yield ["order_month", "order_by", *names, *dates, "ordered_on"]
    for part in to_order(policy, today):
        for gauge in part.iterator(1000):
            day = order_by(gauge, policy, today)
            yield [
                f"{day:%Y-%m}",
                str(day),
                *(cell(getattr(gauge, name)) for name in (*names, *dates, "ordered_on")),
            ]

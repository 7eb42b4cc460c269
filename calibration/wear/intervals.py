"""Interval proposals, for a person to accept."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.records import history
from calibration.timeline import following
from calibration.wear import forecasts
from gauges import intervals
from gauges.due_dates import due_after
from gauges.forecast.history import History
from gauges.refusal import Refusal
from gauges.timeline import What
from inventory.accounts.access import Actor
from inventory.choices import Status
from inventory.languages.choice import in_english
from inventory.models import Gauge
from inventory.printing.figures import foreseen, roughly
from inventory.register import lookup
from inventory.register.registrar import change_gauge


@dataclass(frozen=True)
class Proposal:
    months: int
    shorter: bool
    reason: str
    makes_it_overdue: bool


def _by_forecast(gauge: Gauge, past: History, now: float) -> tuple[int | None, str]:
    days, early = [visit.at for visit in past.visits], gauge.wear_out_early
    safe = (early.toordinal() - days[-1] if early else forecasts.HORIZON_DAYS) / intervals.DAYS_A_MONTH
    reason = _("By the forecast, GO wears {rate} a year, and may reach its wear limit by {early}.")
    if not early:
        reason = _("By the forecast, GO wears {rate} a year, and will not wear out within 50 years.")
    rate = roughly(gauge.forecast["rate"], gauge.unit)
    return intervals.months_for(safe, now, days), reason.format(rate=rate, early=early and foreseen(early))


def _by_chart(gauge: Gauge, past: History, now: float) -> tuple[int | None, str]:
    """For a gauge that has no forecast, as it does not wear."""
    found = intervals.propose([(visit.at, visit.wear) for visit in past.visits], past.allowance, now)
    if not found:
        return None, ""
    reason = _(
        "Control chart of {n} calibrations (ILAC G24): GO drifts {drift} a year with a scatter of "
        "{scatter}, and {margin} remain to its wear limit."
    )
    figures = {name: roughly(getattr(found, name), gauge.unit) for name in ("drift", "scatter", "margin")}
    return found.months, reason.format(n=len(past.visits), **figures)


def proposal_for(gauge: Gauge, records: Sequence[history.Record]) -> Proposal | None:
    spans = (gauge.interval_months, gauge.interval_days and gauge.interval_days / intervals.DAYS_A_MONTH)
    now, past = min(filter(None, spans), default=0), forecasts.by_days(gauge, records)
    if not now or not past or gauge.reference_only or gauge.status != Status.IN_SERVICE:
        return None
    # The reason is stored if the proposal is accepted.
    with in_english():
        months, reason = (_by_forecast if "rate" in gauge.forecast else _by_chart)(gauge, past, now)
    # One step for each calibration: accepting a longer interval is no evidence for a longer one still.
    lengthened = gauge.events.filter(kind=What.INTERVAL_SET, withdrawal=None, at__gte=records[-1].placed_at)
    if not months or (months > now and lengthened.exists()):
        return None
    # A new interval also ends any extension.
    start = gauge.first_issued if gauge.interval_from_first_issue else gauge.last_calibrated
    due = start and due_after(start, gauge.interval._replace(months=months, days=None))
    overdue = due is not None and due < timezone.localdate()
    return Proposal(months, months < now, reason, overdue and not gauge.overdue)


@transaction.atomic
def accept_proposal(*, actor: Actor, gauge: Gauge, months: int) -> Gauge:
    gauge = lookup.locked(gauge)
    proposal = proposal_for(gauge, history.records_for(gauge))
    if not proposal or proposal.months != months:
        raise Refusal(_("That proposal no longer stands. Look at the gauge again."))
    gauge = change_gauge(
        actor=actor, gauge=gauge, reason=proposal.reason, interval_months=months, interval_days=None
    )
    following.review([gauge], actor)
    return gauge

"""Writing a batch of imported calibrations, with what follows from them."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from calibration import impact, upkeep
from calibration.entry.assessment import Assessment
from calibration.models import Calibration, ImpactReview
from calibration.records import history, saving
from calibration.spreadsheets.calibration_columns import NO_REVIEW, OPEN_REVIEW
from gauges.decision import FAILING
from inventory import standing
from inventory.accounts.access import Actor
from inventory.choices import Status
from inventory.database import bulk
from inventory.models import Gauge


class Arrival(NamedTuple):
    gauge: Gauge
    assessment: Assessment
    # What an export says of its impact review. Other files say nothing.
    review: str


def store_history(
    actor: Actor, new: Sequence[Arrival], with_history: set[int], near_limit: Decimal, today: date
) -> None:
    """The next alert run raises alerts, for the state that the gauges are in today."""
    gauges = list({arrival.gauge.pk: arrival.gauge for arrival in new}.values())
    began = timezone.now()
    _write(actor, new)
    # Reading back is slow, and is needed only where the batch does not say all.
    read_back = with_history | {item.gauge.pk for item in new if item.assessment.calibration.needs_approval}
    past = history.records_of([gauge for gauge in gauges if gauge.pk in read_back])
    undecided, reviews = {}, []
    for gauge, assessment, review in new:
        record = assessment.calibration
        if gauge.pk not in read_back:
            past[gauge.pk].append(history.record_of(record))
        if record.found_verdict in FAILING and not review:
            undecided[record.pk] = record
        elif record.found_verdict in FAILING and review != NO_REVIEW:
            reviews.append(_review_as_exported(actor, record, review))
    movements, before = standing.movements_of(gauges), [gauge.status for gauge in gauges]
    for gauge, status in zip(gauges, before, strict=True):
        in_order = sorted(past[gauge.pk])
        history.restate(gauge, in_order, movements[gauge.pk], near_limit, today)
        if (status, gauge.status) == (Status.QUARANTINED, Status.IN_SERVICE) and _not_after_its_hold(
            gauge, began
        ):
            gauge.held_at, gauge.hold_open, gauge.status = timezone.now(), True, status
            gauge.save()
        latest = undecided.get(in_order[-1].id) if in_order else None
        if latest and gauge.last_verdict and gauge.status != Status.RETIRED:
            latest.gauge = gauge
            if impact.calls_for_review(latest):
                reviews.append(ImpactReview(calibration_id=latest.pk))
    upkeep.store(actor, list(zip(gauges, before, strict=True)))
    bulk.insert(reviews)


def _not_after_its_hold(gauge: Gauge, began: datetime) -> bool:
    """Whether its last pass is of the day of its quarantine, and not known to have come later.

    A row that states no place is given one after the import `began`, which shows nothing.
    """
    last, held = gauge.last_entered_at, gauge.held_at
    return gauge.held_on == gauge.last_calibrated and not (last and held and held < last < began)


def _write(actor: Actor, new: Sequence[Arrival]) -> None:
    """A record that awaits approval, in the place of another, is its correction."""
    placed: dict[tuple[int, datetime], Calibration] = {}
    plain, corrections = [], []
    for gauge, assessment, _review in sorted(
        new, key=lambda item: item.assessment.calibration.needs_approval
    ):
        record = assessment.calibration
        if record.needs_approval and (corrected := placed.get((gauge.pk, record.placed_at))):
            corrections.append((gauge, assessment, corrected))
        else:
            plain.append((gauge, assessment))
        if record.placed_at:
            placed[gauge.pk, record.placed_at] = record
    saving.store(actor, plain)
    for gauge, assessment, corrected in corrections:
        assessment.calibration.corrects = corrected
        assessment.calibration.correction_reason = _("Corrected before it was imported.")
        saving.store(actor, [(gauge, assessment)])


def _review_as_exported(actor: Actor, record: Calibration, state: str) -> ImpactReview:
    review = ImpactReview(calibration_id=record.pk)
    if state != OPEN_REVIEW:
        review.closed_at, review.closed_by, review.disposition = timezone.now(), actor.name, state
        review.reason = _("Closed before it was imported.")
    return review

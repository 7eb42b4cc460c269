"""Writing a batch of imported calibrations, with what follows from them."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext_noop

from calibration.entry.assessment import Assessment
from calibration.models import Calibration, ImpactReview
from calibration.records import history, saving
from calibration.spreadsheets.calibration_columns import NO_REVIEW, OPEN_REVIEW
from gauges.decision import FAILING
from inventory.accounts.access import Actor
from inventory.database import bulk
from inventory.models import Gauge
from inventory.timeline import writer
from inventory.timeline.lab import the_lab
from inventory.timeline.loading import Timeline


class Arrival(NamedTuple):
    gauge: Gauge
    assessment: Assessment
    # What an export says of its impact review. Other files say nothing.
    review: str


def store_arrivals(actor: Actor, new: Sequence[Arrival], timelines: Sequence[Timeline], reason: str) -> None:
    """The next alert run raises alerts, for the state that the gauges are in today."""
    _write(actor, new)
    arrived: dict[int, list[Calibration]] = {timeline.gauge.pk: [] for timeline in timelines}
    # Reading back is slow, and is needed only where the batch does not say all.
    read_back = {timeline.gauge.pk for timeline in timelines if timeline.on_file}
    reviews = []
    for gauge, assessment, review in new:
        record = assessment.calibration
        arrived[gauge.pk].append(record)
        if record.needs_approval or assessment.masters:
            read_back.add(gauge.pk)
        if record.found_verdict in FAILING and review not in ("", NO_REVIEW):
            reviews.append(_review_as_exported(actor, record, review))
    bulk.insert(reviews)
    for timeline in timelines:
        if timeline.gauge.pk not in read_back:
            history.fill(
                timeline,
                [
                    history.Filed(history.record_of(r), further=history.further_of(r))
                    for r in arrived[timeline.gauge.pk]
                ],
            )
    the_lab().read([timeline for timeline in timelines if timeline.gauge.pk in read_back])
    writer.restate(actor, timelines, reason)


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
        assessment.calibration.correction_reason = gettext_noop("Corrected before it was imported.")
        saving.store(actor, [(gauge, assessment)])


def _review_as_exported(actor: Actor, record: Calibration, state: str) -> ImpactReview:
    review = ImpactReview(calibration_id=record.pk)
    if state != OPEN_REVIEW:
        review.closed_at, review.closed_by, review.disposition = timezone.now(), actor.name, state
        review.reason = gettext_noop("Closed before it was imported.")
    return review

"""Keeping the impact reviews in line with the facts. Running this twice changes nothing."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.db.models import Q
from django.utils import timezone

from calibration.entry.fields import POINTS
from calibration.models import Calibration, ImpactReview
from calibration.reviews.exposure import exposed, issued_at
from gauges.decision import FAILING
from gauges.kinds import Member
from gauges.timeline import Place, What
from gauges.verdict import Purpose
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Status
from inventory.database import bulk
from inventory.timeline.loading import Timeline, of_gauges


def _place(record: Calibration) -> Place:
    return record.date, record.placed_at


def _unused(timeline: Timeline, record: Calibration, member: Member) -> bool:
    """Whether this end has neither passed nor been issued since it was new."""
    place = _place(record)
    renewals = [(e.day, e.at) for e in timeline.counting(What.RENEWED) if e.details["member"] == member]
    renewed = max((at for at in renewals if at <= place), default=None)
    since = [f for f in timeline.facts() if not renewed or f.place >= renewed]
    if not renewed and record.purpose != Purpose.NEW:
        return False
    # The first record after a renewal may hold both ends: the old one as found, and the new one as left.
    is_first = not any(f.verdict and f.place < place for f in since)
    if renewed and is_first and f"{member}_left" in record.results:
        return False
    if any(f.what is What.PASSED and f.place < place for f in since):
        return False
    if any(f.what is What.DATE_STATED and f.day < record.date for f in since):
        return False
    # A concession for a gauge that is known to have failed belongs to its next failure.
    return not any(
        (not renewed or issued_at(movement) >= renewed)
        and (issued_at(movement) < place or not movement.concession)
        for movement in exposed(timeline, record)
    )


def calls_for_review(timeline: Timeline, record: Calibration) -> bool:
    """Whether what failed may have met a part, which a new gauge or a new end has not."""
    if record.found_verdict not in FAILING:
        return False
    failed = [member for member in Member if record.results.get(member, {}).get("verdict") in FAILING]
    points_failed = record.results.get(POINTS, {}).get("verdict") in FAILING
    # A new NOT GO beside a used GO is calibrated as periodic.
    if record.purpose == Purpose.PERIODIC and (points_failed or failed != [Member.NOT_GO]):
        return True
    # Neither a stated verdict nor a point says which end failed.
    every_end = record.limits.members if record.limits else Member
    suspects = every_end if points_failed or not failed else failed
    return not all(_unused(timeline, record, member) for member in suspects)


def _is_bygone(timeline: Timeline, record: Calibration) -> bool:
    """Imported history that a later calibration has followed was dealt with where it came from."""
    followed = any(fact.place > _place(record) for fact in timeline.calibrations)
    return record.is_history and (followed or timeline.gauge.status == Status.RETIRED)


def _runs(timeline: Timeline, failures: Sequence[Calibration]) -> Iterator[list[Calibration]]:
    """Failing again with no pass or issue in between is one failure, and has one review."""
    breaks = [fact.place for fact in timeline.facts() if fact.what in (What.PASSED, What.ISSUED)]
    run: list[Calibration] = []
    for record in failures:
        same = run and run[-1].placed_at == record.placed_at
        if run and not same and any(_place(run[-1]) <= place < _place(record) for place in breaks):
            yield run
            run = []
        run.append(record)
    if run:
        yield run


def _as_found(record: Calibration) -> tuple[object, ...]:
    """With each member's findings, since a check with gauge blocks has no readings."""
    findings = [record.results.get(member, {}).get("findings") for member in Member]
    return record.go, record.not_go, record.limit_set_id, findings, record.results.get(POINTS)


class _Reviews:
    """One gauge's records that failed as found, and their reviews."""

    def __init__(self, actor: Actor, timeline: Timeline, records: Sequence[Calibration]) -> None:
        self.actor, self.timeline, self.records = actor, timeline, records
        self.failures = [record for record in records if not hasattr(record, "withdrawal")]
        self.reviews = {r.pk: r.impact_review for r in records if hasattr(r, "impact_review")}

    def follow_withdrawals(self) -> None:
        """A review goes with a correction that still fails, unless it was closed on other readings."""
        for record in reversed(self.records):
            review = self.reviews.get(record.pk)
            if not review or record in self.failures or review.disposition == review.Disposition.WITHDRAWN:
                continue
            heirs = [
                heir
                for heir in self.failures
                if heir.placed_at == record.placed_at
                and heir.pk not in self.reviews
                and (not review.closed_at or _as_found(heir) == _as_found(record))
                and calls_for_review(self.timeline, heir)
            ]
            if heirs:
                review.calibration_id = heirs[0].pk
                self.reviews[heirs[0].pk] = self.reviews.pop(record.pk)
                ImpactReview.objects.filter(pk=review.pk).update(calibration=heirs[0].pk)
            elif not review.closed_at:
                review.closed_at, review.closed_by = timezone.now(), self.actor.name
                review.disposition, review.reason = review.Disposition.WITHDRAWN, record.withdrawal.reason
                review.save()

    def reopen_outdated(self) -> None:
        """A review is opened again when it comes to list a job that it did not when it was closed."""
        for record in self.failures:
            review = self.reviews.get(record.pk)
            if not review or not review.closed_at:
                continue
            listed = exposed(self.timeline, record)
            if not all(movement.concession or review.has_seen(movement) for movement in listed):
                review.reopen()
                review.save()
                audit.record(self.actor, "review-reopened", self.timeline.gauge, {"calibration": record.pk})
            elif review.movements_seen is None:
                review.movements_seen = [movement.pk for movement in listed]
                review.save()

    def missing(self) -> Iterator[ImpactReview]:
        for run in _runs(self.timeline, self.failures):
            if any(record.pk in self.reviews for record in run):
                continue
            for record in run:
                if not _is_bygone(self.timeline, record) and calls_for_review(self.timeline, record):
                    yield ImpactReview(calibration_id=record.pk)
                    break


def reconcile(actor: Actor, timelines: Sequence[Timeline]) -> None:
    concerned = [timeline for timeline in timelines if any(record.failing for record in timeline.on_file)]
    if not concerned:
        return
    failed = Calibration.objects.filter(
        of_gauges(timeline.gauge for timeline in concerned), Q(found_verdict__in=FAILING)
    )
    by_gauge = defaultdict(list)
    for record in failed.select_related("withdrawal", "impact_review").order_by("date", "placed_at", "id"):
        by_gauge[record.gauge_id].append(record)
    new: list[ImpactReview] = []
    for timeline in concerned:
        reviews = _Reviews(actor, timeline, by_gauge[timeline.gauge.pk])
        reviews.follow_withdrawals()
        reviews.reopen_outdated()
        new += reviews.missing()
    bulk.insert(new)

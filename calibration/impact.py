"""When a gauge fails as found: where it has been since its last pass, and what it could have let through."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import takewhile

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration import upkeep
from calibration.models import Calibration, ImpactReview, Withdrawal
from calibration.records.history import Record, records_for
from gauges.decision import FAILING
from gauges.kinds import Member
from gauges.refusal import Refusal
from gauges.verdict import Purpose
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Recall, Role
from inventory.models import Movement
from inventory.register import lookup

DISPOSITIONS = [
    code for code in ImpactReview.Disposition.values if code != ImpactReview.Disposition.WITHDRAWN
]


def _before(calibration: Calibration) -> list[Record]:
    place = (calibration.date, calibration.placed_at, calibration.pk)
    return [record for record in records_for(calibration.gauge) if record[:3] < place]


def _unused(calibration: Calibration, member: Member, before: Sequence[Record]) -> bool:
    """Whether this end has neither passed nor been issued since it was new."""
    gauge, prior = calibration.gauge, calibration.gauge.prior_calibration
    entries = gauge.audit.filter(action="end-renewed", changes__member=member.value)
    renewals = [(date.fromisoformat(entry.changes["date"]), entry.at) for entry in entries]
    if member is Member.GO and gauge.go_renewed_on and gauge.go_renewed_at:
        # A renewal that came by import has no audit row of its own.
        renewals.append((gauge.go_renewed_on, gauge.go_renewed_at))
    renewed = max((at for at in renewals if at <= (calibration.date, calibration.placed_at)), default=None)
    issues = gauge.movements.filter(issued_at__lte=calibration.placed_at)
    last_pass = next((record for record in reversed(before) if record.verdict not in FAILING), None)
    if not renewed:
        return calibration.purpose == Purpose.NEW and not (last_pass or prior or issues.exists())
    # The first record after a renewal may hold both ends: the old one as found, and the new one as left.
    if f"{member}_left" in calibration.results and not (before and before[-1][:2] >= renewed):
        return False
    passed_since = (last_pass and last_pass[:2] >= renewed) or (prior and prior > renewed[0])
    issued_since = issues.filter(Q(issued_at__date__gt=renewed[0]) | Q(issued_at__gte=renewed[1]))
    return not (passed_since or issued_since.exists())


def calls_for_review(calibration: Calibration) -> bool:
    """Whether what failed may have met a part, which a new gauge or a new end has not."""
    if calibration.found_verdict not in FAILING:
        return False
    failed = [member for member in Member if calibration.results.get(member, {}).get("verdict") in FAILING]
    # A new NOT GO beside a used GO is calibrated as periodic.
    beside_a_used_go = failed == [Member.NOT_GO] and calibration.gauge.recall == Recall.RENEWED
    if calibration.purpose == Purpose.PERIODIC and not beside_a_used_go:
        return True
    # A stated verdict does not say which end failed.
    suspects = failed or (calibration.limits.members if calibration.limits else Member)
    before = _before(calibration)
    return not all(_unused(calibration, member, before) for member in suspects)


def _as_found(record: Calibration) -> tuple[object, ...]:
    """With each member's findings, since a check with gauge blocks has no readings."""
    findings = [record.results.get(member, {}).get("findings") for member in Member]
    return (
        record.date,
        record.purpose,
        record.found_verdict,
        record.go,
        record.not_go,
        record.limit_set_id,
        findings,
    )


def _repeats_its_record(calibration: Calibration) -> bool:
    """Whether this is a correction that changes nothing of what was found."""
    old = calibration.corrects
    voided = Withdrawal.objects.filter(calibration=old, replacement=None)
    return old is not None and _as_found(old) == _as_found(calibration) and not voided.exists()


def open_if_failed(calibration: Calibration) -> None:
    """Failing again with no pass or issue in between is one failure, and has one review."""
    if not calls_for_review(calibration) or _repeats_its_record(calibration):
        return
    run = list(takewhile(lambda record: record.verdict in FAILING, reversed(_before(calibration))))
    keys = [calibration.pk, *(record.id for record in run)]
    reviewed = ImpactReview.objects.filter(calibration__in=keys).order_by("-id").first()
    issues = calibration.gauge.movements.filter(issued_at__lte=calibration.placed_at)
    if not reviewed or issues.filter(issued_at__gte=reviewed.calibration.placed_at).exists():
        ImpactReview.objects.get_or_create(calibration=calibration)


def follow_withdrawal(
    actor: Actor, record: Calibration, replacement: Calibration | None, reason: str
) -> None:
    """A review goes with a correction that still fails, unless it was closed on other readings."""
    reviews = ImpactReview.objects.filter(calibration=record)
    if not reviews.exists():
        return
    if (
        replacement
        and calls_for_review(replacement)
        and not ImpactReview.objects.filter(calibration=replacement).exists()
    ):
        same = (record.go, record.not_go, record.limit_set_id) == (
            replacement.go,
            replacement.not_go,
            replacement.limit_set_id,
        )
        if (reviews if same else reviews.filter(closed_at=None)).update(calibration=replacement):
            return
    if _close(actor, reviews, ImpactReview.Disposition.WITHDRAWN, reason) or replacement:
        # The failure that came next had been counting on this review.
        for later in records_for(record.gauge)[len(_before(record)) :][:1]:
            open_if_failed(Calibration.objects.get(pk=later.id))


def _close(actor: Actor, reviews: QuerySet[ImpactReview], disposition: str, reason: str) -> int:
    return reviews.filter(closed_at=None).update(
        closed_at=timezone.now(), closed_by=actor.name, disposition=disposition, reason=reason
    )


@transaction.atomic
def close_review(*, actor: Actor, review: ImpactReview, disposition: str, reason: str) -> None:
    actor.require(Role.TECHNICIAN)
    values.read_all({"disposition": values.Choice(DISPOSITIONS)}, {"disposition": disposition or "?"})
    reason = values.reason(reason)
    gauge = lookup.locked(review.calibration.gauge)
    if not _close(actor, ImpactReview.objects.filter(pk=review.pk), disposition, reason):
        raise Refusal(_("This review is already closed."))
    facts = {"calibration": review.calibration_id, "disposition": disposition}
    audit.record(actor, "review-closed", gauge, facts, reason)
    upkeep.review([gauge], actor)


@dataclass(frozen=True)
class Excess:
    """A member could have accepted parts this far outside a workpiece limit. Zero or less: none outside."""

    member: Member
    limit: Decimal
    by: Decimal
    parts_too_small: bool


def excesses(calibration: Calibration) -> list[Excess]:
    limits, found = calibration.limits, []
    if not limits or not limits.workpiece or limits.kind.reference:
        return []
    for member in limits.members:
        if readings := getattr(calibration, member):
            # A plug's GO and a gap's NOT GO guard the lower limit.
            if (member is Member.GO) != limits.kind.inside:
                found.append(Excess(member, limits.workpiece.min, limits.workpiece.min - min(readings), True))
            else:
                found.append(
                    Excess(member, limits.workpiece.max, max(readings) - limits.workpiece.max, False)
                )
    return found


@dataclass(frozen=True)
class Exposure:
    last_pass: date | None
    movements: QuerySet[Movement]
    # Those made with this gauge as a master.
    calibrations: QuerySet[Calibration]


def exposure(calibration: Calibration) -> Exposure:
    """Both end days count, since the order within a day is not known for certain."""
    gauge = calibration.gauge
    passes = [record.date for record in _before(calibration) if record.verdict not in FAILING]
    if gauge.prior_calibration and gauge.prior_calibration < calibration.date:
        passes.append(gauge.prior_calibration)
    last_pass = max(passes, default=None)
    since = last_pass or values.EARLIEST
    # A failure entered late leaves the gauge in use until the day of entry.
    until = max(calibration.date, timezone.localdate(calibration.entered_at))
    if calibration.verdict not in FAILING:
        until = calibration.date
    movements = gauge.movements.filter(
        Q(returned_at=None) | Q(returned_at__date__gte=since), issued_at__date__lte=until
    )
    made = Calibration.objects.filter(masters__master=gauge, date__range=(since, until), withdrawal=None)
    return Exposure(last_pass, movements.order_by("id"), made.select_related("gauge").order_by("date", "id"))

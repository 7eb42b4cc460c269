"""A gauge's calibrations in brief, and what follows from them.

The latest date governs, not the latest entry.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet

from calibration.models import Calibration, Signature
from gauges import wear
from gauges.decision import FAILING
from inventory import standing
from inventory.models import Gauge, LimitSet, Movement


class Record(NamedTuple):
    """Records sort by date, then by order of entry."""

    date: date
    placed_at: datetime
    id: int
    verdict: str
    found_verdict: str
    limit_set_id: str | None
    worn_found: Decimal | None
    worn_left: Decimal | None
    worn_out: bool
    needs_approval: bool


_values_of = attrgetter(*Record._fields)


def record_of(calibration: Calibration) -> Record:
    return Record._make(_values_of(calibration))


def calibrations_of(gauges: Iterable[Gauge]) -> QuerySet[Calibration]:
    """The range adds nothing, but keeps PostgreSQL on its index while an import outgrows its statistics."""
    keys = [gauge.pk for gauge in gauges]
    return Calibration.objects.filter(
        gauge__in=keys, gauge__gte=min(keys, default=0), gauge__lte=max(keys, default=0)
    )


def is_approved() -> Exists:
    """For a query of calibrations."""
    return Exists(Signature.objects.filter(calibration=OuterRef("pk"), meaning=Signature.Meaning.APPROVED))


def _for_the_worse(record: Record, corrected: Sequence[Record]) -> list[Record]:
    """What counts of a record that awaits approval: a failure that is news, and nothing else."""
    if record.verdict not in FAILING:
        if record.found_verdict not in FAILING or any(r.found_verdict in FAILING for r in corrected):
            return []
        record = record._replace(verdict=record.found_verdict, worn_left=record.worn_found)
    # What it corrects still stands, and must not outrank it by a later date.
    days = {record.date, *(r.date for r in corrected if r.date > record.date)}
    return [record._replace(date=day) for day in days]


def records_of(gauges: Sequence[Gauge]) -> dict[int, list[Record]]:
    """The records that bear on each gauge, in order, by gauge id.

    A withdrawn one does not. One that awaits approval counts only for the worse.
    """
    found = calibrations_of(gauges).filter(withdrawal=None)
    rows = found.values_list("gauge_id", "corrects_id", *Record._fields)
    read = [(gauge_id, corrects, Record._make(fields)) for gauge_id, corrects, *fields in rows]
    approved, by_id = set(), {}
    if any(record.needs_approval for _gauge, _corrects, record in read):
        approvals = Signature.objects.filter(calibration__in=found, meaning=Signature.Meaning.APPROVED)
        approved = set(approvals.values_list("calibration", flat=True))
        by_id = {record.id: (record, corrects) for _gauge, corrects, record in read}
    records: dict[int, list[Record]] = defaultdict(list)
    for gauge_id, corrects, record in read:
        if not record.needs_approval or record.id in approved:
            records[gauge_id].append(record)
            continue
        corrected = []
        while corrects in by_id:
            earlier, corrects = by_id[corrects]
            corrected.append(earlier)
        records[gauge_id] += _for_the_worse(record, corrected)
    for history in records.values():
        history.sort()
    return records


def records_for(gauge: Gauge) -> list[Record]:
    return records_of([gauge])[gauge.pk]


def of_present_go(gauge: Gauge, records: Sequence[Record]) -> list[Record]:
    """The records that describe its present GO member, against its present limits."""
    go = gauge.limits.go if gauge.limits else None
    if go is None:
        return []

    def comparable(key: str | None) -> bool:
        if key == gauge.limit_set_id:
            return True
        then = LimitSet.limits_for(key).go if key else None
        return then is not None and then.wears_like(go)

    renewed = gauge.go_renewed_on
    return [
        record
        for record in records
        if comparable(record.limit_set_id)
        and (not renewed or standing.follows(record.date, record.placed_at, renewed, gauge.go_renewed_at))
    ]


def restate(
    gauge: Gauge, records: Sequence[Record], movements: Sequence[Movement], near_limit: Decimal, today: date
) -> None:
    """Bring a gauge's verdict, wear, status and due date in line with its records. Saves nothing."""
    last = records[-1] if records else None
    if gauge.prior_calibration and any(record.date == gauge.prior_calibration for record in records):
        # The record behind that date has arrived. Should it be voided, the date must go with it.
        gauge.prior_calibration = None
    prior = gauge.prior_calibration
    if last and not (prior and prior > last.date):
        gauge.last_calibrated, gauge.last_entered_at = last.date, last.placed_at
    else:
        gauge.last_calibrated, gauge.last_entered_at = prior, None
    gauge.last_verdict = last.verdict if last and gauge.last_entered_at else ""
    judged_by = last.limit_set_id if last and gauge.last_entered_at else gauge.prior_limit_set
    outdated = gauge.last_calibrated and not judges_alike(gauge.limit_set_id, judged_by or None)
    gauge.outdated_on = (gauge.outdated_on or today) if outdated else None

    def unanswered(on: date | None, at: datetime | None) -> bool:
        return on is not None and not (last and standing.follows(last.date, last.placed_at, on, at))

    gauge.recall_open = unanswered(gauge.recalled_on, gauge.recalled_at)
    gauge.hold_open = unanswered(gauge.held_on, gauge.held_at)
    _restate_wear(gauge, of_present_go(gauge, records), near_limit)
    if gauge.ever_issued:
        standing.count_use(gauge, movements)
    standing.settle(gauge, today)


def judges_alike(one: str | None, other: str | None) -> bool:
    """Whether two limit sets, by their keys, give the same verdicts."""
    return one == other or bool(
        one and other and LimitSet.limits_for(one).judges_like(LimitSet.limits_for(other))
    )


def _restate_wear(gauge: Gauge, records: Sequence[Record], near_limit: Decimal) -> None:
    go = gauge.limits.go if gauge.limits else None
    sized = next((record for record in reversed(records) if record.worn_left is not None), None)
    if records and records[-1].worn_out:
        gauge.forget_wear()
        gauge.wear_stage = wear.Stage.WORN_OUT.value
    elif go and sized and sized.worn_left is not None:
        used = wear.used(go, sized.worn_left)
        passed_since = not gauge.last_verdict or any(
            r[:3] > sized[:3] and r.verdict not in FAILING for r in records
        )
        if used > 1 and passed_since:
            # A later check without figures has passed it, so the old size no longer describes it.
            gauge.forget_wear()
        else:
            gauge.worn_size, gauge.wear_used = sized.worn_left, float(used)
            gauge.wear_stage = wear.stage(used, near_limit).value
    else:
        gauge.forget_wear()

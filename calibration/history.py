"""A gauge's calibrations in brief, and what follows from them.

The latest date governs, not the latest entry.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from calibration.models import Calibration, Signature
from gauges import wear
from gauges.decision import FAILING
from inventory import standing
from inventory.models import Gauge, LimitSet, Movement


class Record(NamedTuple):
    """Records sort by date, then by order of entry."""

    date: date
    id: int
    entered_at: datetime
    verdict: str
    found_verdict: str
    limit_set_id: str | None
    worn_found: Decimal | None
    worn_left: Decimal | None
    worn_out: bool
    awaits_approval: bool
    withdrawn: bool = False
    replacement: int | None = None


_COLUMNS = Record._fields[:9]


def record_of(calibration: Calibration) -> Record:
    """For one that has just been saved."""
    return Record(*[getattr(calibration, name) for name in _COLUMNS], calibration.needs_approval)  # type: ignore[call-arg]


def records_of(gauges: Sequence[Gauge]) -> dict[int, list[Record]]:
    """All records by gauge id, withdrawn ones too, in order."""
    found = Calibration.objects.filter(gauge__in=[gauge.pk for gauge in gauges])
    rows = list(
        found.values_list("gauge_id", *_COLUMNS, "needs_approval", "withdrawal", "withdrawal__replacement")
    )
    approved = set()
    if any(row[10] for row in rows):
        approvals = Signature.objects.filter(calibration__in=found, meaning=Signature.Meaning.APPROVED)
        approved = set(approvals.values_list("calibration", flat=True))
    records: dict[int, list[Record]] = defaultdict(list)
    for gauge_id, *columns, needs_approval, withdrawal, replacement in rows:
        waits = needs_approval and columns[1] not in approved
        records[gauge_id].append(Record._make((*columns, waits, withdrawal is not None, replacement)))
    for history in records.values():
        history.sort()
    return records


def counting(records: Sequence[Record]) -> list[Record]:
    """The records that bear on the gauge.

    One that awaits approval counts only for the worse. Until a correction counts, what it corrects still
    does, or a failure could be corrected away with no second person.
    """
    if not any(record.withdrawn or record.awaits_approval for record in records):
        return list(records)
    by_id = {record.id: record for record in records}

    def effective(record: Record) -> bool:
        return not record.awaits_approval or record.verdict in FAILING or record.found_verdict in FAILING

    def stands(record: Record) -> bool:
        while record.withdrawn:
            if record.replacement not in by_id:
                return False
            record = by_id[record.replacement]
            if effective(record):
                return False
        return True

    return [
        record._replace(verdict=record.found_verdict, worn_left=record.worn_found)
        if record.awaits_approval and record.verdict not in FAILING
        else record
        for record in records
        if effective(record) and stands(record)
    ]


def of_present_go(gauge: Gauge, records: Sequence[Record]) -> list[Record]:
    """The counting records that describe its present GO member, against its present limits."""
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
        and (not renewed or standing.follows(record.date, record.entered_at, renewed, gauge.go_renewed_at))
    ]


def restate(
    gauge: Gauge, records: Sequence[Record], movements: Sequence[Movement], near_limit: Decimal, today: date
) -> None:
    """Bring a gauge's verdict, wear, status and due date in line with its counting records. Saves nothing."""
    last = records[-1] if records else None
    if gauge.prior_calibration and any(record.date == gauge.prior_calibration for record in records):
        # The record behind that date has arrived. Should it be voided, the date must go with it.
        gauge.prior_calibration = None
    prior = gauge.prior_calibration
    gauge.last_verdict = last.verdict if last else ""
    if last and not (prior and prior > last.date):
        gauge.last_calibrated, gauge.last_entered_at = last.date, last.entered_at
        gauge.outdated_on = None if _judged_alike(gauge, last) else gauge.outdated_on or today
    else:
        gauge.last_calibrated, gauge.last_entered_at = prior, None
        if not prior or (gauge.outdated_on and prior > gauge.outdated_on):
            gauge.outdated_on = None
    if gauge.recalled_on:
        answered = last and standing.follows(last.date, last.entered_at, gauge.recalled_on, gauge.recalled_at)
        gauge.recall_open = not answered
    _restate_wear(gauge, of_present_go(gauge, records), near_limit)
    if gauge.ever_issued:
        standing.count_use(gauge, movements)
    standing.settle(gauge, today)


def _judged_alike(gauge: Gauge, record: Record) -> bool:
    if record.limit_set_id == gauge.limit_set_id:
        return True
    return bool(
        gauge.limits
        and record.limit_set_id
        and gauge.limits.judges_like(LimitSet.limits_for(record.limit_set_id))
    )


def _restate_wear(gauge: Gauge, records: Sequence[Record], near_limit: Decimal) -> None:
    go = gauge.limits.go if gauge.limits else None
    sized = next((record for record in reversed(records) if record.worn_left is not None), None)
    if records and records[-1].worn_out:
        gauge.forget_wear()
        gauge.wear_stage = wear.Stage.WORN_OUT.value
    elif go and sized and sized.worn_left is not None:
        used = wear.used(go, sized.worn_left)
        if used > 1 and sized is not records[-1] and records[-1].verdict not in FAILING:
            # A later check without figures has passed it, so the old size no longer describes it.
            gauge.forget_wear()
        else:
            gauge.worn_size, gauge.wear_used = sized.worn_left, float(used)
            gauge.wear_stage = wear.stage(used, near_limit).value
    else:
        gauge.forget_wear()

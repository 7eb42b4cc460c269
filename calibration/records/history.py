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
from gauges.kinds import Member
from gauges.timeline import Fact, What
from inventory.models import Gauge, LimitSet
from inventory.timeline.loading import OnFile, Timeline, of_gauges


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


class Further(NamedTuple):
    """What only the records of threads and of items with a plan have."""

    not_go_worn: Decimal | None = None
    plan_version_id: str | None = None


def further_of(calibration: Calibration) -> Further:
    return Further(calibration.not_go_worn, calibration.plan_version_id)


class Filed(NamedTuple):
    record: Record
    corrects: int | None = None
    withdrawn: bool = False
    approved: bool = False
    further: Further = Further()


def calibrations_of(gauges: Iterable[Gauge]) -> QuerySet[Calibration]:
    return Calibration.objects.filter(of_gauges(gauges))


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


def _filed(gauges: Sequence[Gauge]) -> dict[int, list[Filed]]:
    found = calibrations_of(gauges)
    rows = list(found.values_list("gauge_id", "corrects_id", "withdrawal", *Further._fields, *Record._fields))
    approved = set()
    if any(row[-1] for row in rows):
        approvals = Signature.objects.filter(calibration__in=found, meaning=Signature.Meaning.APPROVED)
        approved = set(approvals.values_list("calibration", flat=True))
    filed: dict[int, list[Filed]] = defaultdict(list)
    for gauge_id, corrects, withdrawal, not_go_worn, plan, *fields in rows:
        record = Record._make(fields)
        filed[gauge_id].append(
            Filed(record, corrects, bool(withdrawal), record.id in approved, Further(not_go_worn, plan))
        )
    return filed


def _counting(filed: Sequence[Filed]) -> list[Record]:
    """In order. A withdrawn record does not count. One that awaits approval counts only for the worse."""
    by_id, records = {entry.record.id: entry for entry in filed}, []
    for record, corrects, withdrawn, approved, _further in filed:
        if withdrawn:
            continue
        if approved or not record.needs_approval:
            records.append(record)
            continue
        corrected = []
        while earlier := by_id.get(corrects or 0):
            corrected += [] if earlier.withdrawn else [earlier.record]
            corrects = earlier.corrects
        records += _for_the_worse(record, corrected)
    return sorted(records)


def fill(timeline: Timeline, filed: Sequence[Filed]) -> None:
    timeline.records, timeline.doubts = _counting(filed), {}
    timeline.further = {entry.record.id: entry.further for entry in filed}
    timeline.calibrations = [
        Fact(
            record.date,
            record.placed_at,
            What.FAILED if record.verdict in FAILING else What.PASSED,
            limits=LimitSet.fingerprint_for(record.limit_set_id),
            verdict=record.verdict,
            failed_as_found=record.found_verdict in FAILING,
        )
        for record in timeline.records
    ]
    timeline.on_file = [
        OnFile(r.date, r.placed_at, r.verdict in FAILING or r.found_verdict in FAILING, withdrawn)
        for r, _corrects, withdrawn, _approved, _further in filed
    ]


def read_into(timelines: Sequence[Timeline]) -> None:
    filed = _filed([timeline.gauge for timeline in timelines]) if timelines else {}
    LimitSet.by_key({key for rows in filed.values() for row in rows if (key := row.record.limit_set_id)})
    for timeline in timelines:
        if timeline.gauge.pk in filed:
            fill(timeline, filed[timeline.gauge.pk])


def records_of(gauges: Sequence[Gauge]) -> dict[int, list[Record]]:
    """The records that bear on each gauge, in order, by gauge id."""
    return defaultdict(list, {key: _counting(filed) for key, filed in _filed(gauges).items()})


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

    renewed = gauge.go_renewed_on and (gauge.go_renewed_on, gauge.go_renewed_at)
    return [
        record
        for record in records
        if comparable(record.limit_set_id) and (not renewed or (record.date, record.placed_at) >= renewed)
    ]


def judges_alike(one: str | None, other: str | None) -> bool:
    """Whether two limit sets, by their keys, give the same verdicts."""
    return LimitSet.fingerprint_for(one) == LimitSet.fingerprint_for(other)


def restate_wear(gauge: Gauge, history: Sequence[Record], near_limit: Decimal) -> None:
    """Saves nothing."""
    records = of_present_go(gauge, history)
    go = gauge.limits.go if gauge.limits else None
    sized = next((record for record in reversed(records) if record.worn_left is not None), None)
    if records and records[-1].worn_out:
        gauge.forget_wear()
        gauge.wear_stage = wear.Stage.WORN_OUT.value
    elif go and sized and sized.worn_left is not None:
        used = wear.used(go, sized.worn_left)
        passed_since = any(r[:3] > sized[:3] and r.verdict not in FAILING for r in records)
        if used > 1 and passed_since:
            # A later check without figures has passed it, so the old size no longer describes it.
            gauge.forget_wear()
        else:
            gauge.worn_size, gauge.wear_used = sized.worn_left, float(used)
            gauge.wear_stage = wear.stage(used, near_limit).value
    else:
        gauge.forget_wear()


def restate_not_go_wear(timeline: Timeline, near_limit: Decimal) -> None:
    """From its latest size since it was renewed, unless a check with no size has passed it as worn out."""
    gauge = timeline.gauge
    gauge.not_go_worn_size = gauge.not_go_wear_used = None
    gauge.not_go_wear_stage = ""
    end = gauge.limits.not_go if gauge.limits else None
    if not (end and end.wear_limit):
        return
    renewals = [
        (e.day, e.at) for e in timeline.counting(What.RENEWED) if e.details["member"] == Member.NOT_GO
    ]
    passed_since = False
    for record in reversed(timeline.records):
        if renewals and (record.date, record.placed_at) < max(renewals):
            return
        then = LimitSet.limits_for(record.limit_set_id).not_go if record.limit_set_id else None
        if (size := timeline.further[record.id].not_go_worn) and then and then.wears_like(end):
            used = wear.used(end, size)
            if not (used > 1 and passed_since):
                gauge.not_go_worn_size, gauge.not_go_wear_used = size, float(used)
                gauge.not_go_wear_stage = wear.stage(used, near_limit).value
            return
        passed_since |= record.verdict not in FAILING

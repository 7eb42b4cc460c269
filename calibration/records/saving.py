"""Saving calibrations, and renewing an end."""

import hashlib
import json
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.entry.as_entered import as_entered
from calibration.entry.assessment import Assessment, assess, plan_for
from calibration.models import Calibration
from calibration.records import attachments, withdrawals
from calibration.records.attachments import Upload
from calibration.timeline import following
from gauges.refusal import Refusal
from gauges.standing import Reason
from gauges.timeline import What
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role, Status
from inventory.database import bulk
from inventory.models import Gauge, LimitSet, PlanVersion, Preferences
from inventory.register import dispatches, lookup
from inventory.timeline import writer
from inventory.timeline.loading import Timeline, timeline_of


def store(actor: Actor, assessed: Sequence[tuple[Gauge, Assessment]]) -> None:
    """Write complete assessments with their audit rows. The caller brings the gauges up to date."""
    now = timezone.now()
    earlier: Counter[int] = Counter()
    for gauge, assessment in assessed:
        record = assessment.calibration
        record.entered_at, record.entered_by, record.author_id = (
            now,
            actor.name,
            actor.user.pk if actor.user else None,
        )
        placed_like = record.corrects if record.corrects_id and record.corrects else record
        # Only a record and its corrections share a place.
        record.placed_at = placed_like.placed_at or now + timedelta(microseconds=earlier[gauge.pk])
        earlier[gauge.pk] += 1
    records = [assessment.calibration for _gauge, assessment in assessed]
    # A file may bring a version of a plan that this register has never had.
    versions = {record.plan_version for record in records if record.plan_version_id}
    PlanVersion.objects.bulk_create(filter(None, versions), ignore_conflicts=True)
    bulk.insert(records)
    entries, masters = [], []
    for gauge, assessment in assessed:
        record = assessment.calibration
        facts = {"calibration": record.pk, "date": record.date, "verdict": record.verdict}
        entries.append(audit.entry(actor, "calibrated", gauge, facts, at=now))
        for use in assessment.masters:
            use.calibration = record
            masters.append(use)
    bulk.insert(masters)
    bulk.insert(entries)


def keep_to_its_day(record: Calibration, timeline: Timeline) -> None:
    """A verdict with no readings cannot vouch for limits that the gauge was given only later."""
    first, *changes = timeline.counting(What.REGISTERED, What.LIMITS_SET)
    if changes:
        place = (record.date, (record.corrects or record).placed_at or timezone.now())
        then = [first, *(event for event in changes if (event.day, event.at) <= place)][-1]
        key = then.details["limit_set"]
        if key and LimitSet.by_key({key}):
            record.limit_set_id = key


@transaction.atomic
def record_calibration(
    *,
    actor: Actor,
    gauge: Gauge,
    entered: Mapping[str, Any],
    supersedes: Calibration | None = None,
    reason: str = "",
    by_present_limits: bool = False,
    entry_key: str = "",
    attachment: Upload | None = None,
) -> Calibration:
    """Judge and save a calibration. `entered` holds values named in `calibration.entry.fields.READERS`.

    A correction takes what `entered` leaves out from the record that it `supersedes`, and is judged by
    that record's limits, unless `by_present_limits`.
    The same `entry_key` with the same values again returns the first record.
    """
    actor.require(Role.TECHNICIAN)
    gauge, policy, today = lookup.locked(gauge), Preferences.current(), timezone.localdate()
    if entry_key:
        content = json.dumps(
            [entry_key, actor.name, entered, supersedes and supersedes.pk], sort_keys=True, default=str
        )
        entry_key = hashlib.sha256(content.encode()).hexdigest()
        if first := gauge.calibrations.filter(entry_key=entry_key).first():
            return first
    judged_like = None if by_present_limits else supersedes
    if supersedes:
        withdrawals.check_correctable(supersedes, gauge)
        entered = as_entered(supersedes, (judged_like or gauge).unit, plan_for(gauge, judged_like)) | dict(
            entered
        )
    assessment = assess(
        gauge, entered, today=today, policy=policy, judged_like=judged_like, corrects=supersedes
    )
    if supersedes:
        try:
            assessment.calibration.correction_reason = values.reason(reason)
        except Refusal as refusal:
            assessment.problems |= refusal.problems
    record = assessment.complete().calibration
    record.gauge = gauge
    record.entry_key, record.needs_approval = entry_key, policy.second_person_approval
    if supersedes:
        record.is_history = supersedes.is_history
    if not (
        record.has_judged_ends
        or by_present_limits
        or record.date == (supersedes.date if supersedes else today)
    ):
        keep_to_its_day(record, timeline_of(gauge))
    was_held = Reason.HELD in gauge.bars
    store(actor, [(gauge, assessment)])
    if attachment:
        attachments.attach(actor=actor, calibration=record, upload=attachment)
    elif supersedes:
        attachments.carry_over(supersedes, record)
    if not record.needs_approval:
        withdrawals.supersede(actor, record)
    following.restate(actor, gauge)
    comes_back = gauge.at_lab and not supersedes and record.date.isoformat() >= gauge.bars[Reason.AT_LAB]
    if comes_back:
        dispatches.note_back(actor=actor, gauges=[gauge], by_record=record.placed_at)
    is_held_on = (
        was_held
        and record.outside_lab
        and dispatches.keep_hold(actor=actor, gauge=gauge, calibrated=record.date)
    )
    if comes_back or is_held_on:
        gauge.refresh_from_db()
        following.review([gauge], actor)
    return record


@transaction.atomic
def renew_member(
    *, actor: Actor, gauge: Gauge, member: str, how: str, reason: str, on: date | None = None
) -> Gauge:
    """An end was `replaced` or `reset`. Its wear history starts again, and the gauge needs calibrating."""
    actor.require(Role.TECHNICIAN)
    gauge, today = lookup.locked(gauge), timezone.localdate()
    if not gauge.limits or gauge.status == Status.RETIRED:
        raise Refusal(_("A retired gauge, or an item of kind other, has no end to renew."))
    clean = values.read_all(
        {
            "member": values.Choice(gauge.limits.members),
            "how": values.Choice(("replaced", "reset"), "replaced"),
            "date": values.day,
        },
        {"member": member or "?", "how": how, "date": on or today},
    )
    values.refuse_future(clean["date"], today, "date")
    reason = values.reason(reason)
    timeline = timeline_of(gauge)
    timeline.add(What.RENEWED, clean["date"], member=clean["member"], how=clean["how"])
    audit.record(actor, "end-renewed", gauge, clean, reason)
    writer.restate(actor, [timeline], reason, following.forecast_and_alert)
    return gauge

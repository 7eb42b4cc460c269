"""Build each gauge's events from what release 1.0.0 kept.

Its columns have the latest hold, recall, stated date and extension exactly. The audit trail has the earlier
ones. `inventory.timeline.upgrade` afterwards compares the answers, and sets the gauges' cached columns.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from django.db import migrations
from django.db.models import Exists, F, OuterRef
from django.utils import timezone

from inventory.models.limit_set import fingerprint_of

BY = "(Gaugebook)"
FAILING = ("fail", "conditional-fail")
INTERVAL = ("months", "days", "days_out", "uses", "to_month_end", "from_first_issue")
BEARING_ON_LIMITS = {
    *("designation", "kind", "not_go_kind", "sides", "scheme", "form_tolerance"),
    *("go_min", "go_max", "wear_limit", "not_go_min", "not_go_max"),
}
RECALLS = {"found": "found", "renewed": "renewed", "used-up": "uses-carried-over"}
# A column and its audit row were written apart by as long as a batch of an import took.
SAME_CHANGE = timedelta(seconds=30)


def after(value: Any) -> Any:
    """An audit row has a new gauge's values, or [before, after]."""
    return value[-1] if isinstance(value, list) else value


def start_of(day: date) -> datetime:
    return datetime.combine(day, time(), timezone.get_current_timezone())


class Life:
    """One gauge with its audit rows and records, and the events that follow from them."""

    def __init__(self, event: Any, gauge: Any, entries: list[Any], records: list[Any], limits: Any) -> None:
        self.event, self.gauge, self.entries, self.records, self.limits = (
            event,
            gauge,
            entries,
            records,
            limits,
        )
        self.edits = [entry for entry in entries if entry.action in ("registered", "changed")]
        self.changes = [entry for entry in entries if entry.action == "changed"]
        self.events: list[Any] = []

    def build(self) -> list[Any]:
        self.registration()
        self.statuses()
        self.stated_dates()
        self.due_dates()
        self.latest_from_columns()
        first, *rest = self.events
        return [first, *sorted(rest, key=lambda event: event.at)]

    def add(self, kind: str, entry: Any, day: date | None = None, at: Any = None, **details: Any) -> Any:
        at = at or (entry.at if entry else start_of(day or self.gauge.registered))
        by, reason = (entry.actor, entry.reason) if entry else (BY, "")
        day = day or timezone.localdate(at)
        event = self.event(
            gauge_id=self.gauge.pk, kind=kind, day=day, at=at, details=details, by=by, reason=reason
        )
        self.events.append(event)
        return event

    def registration(self) -> None:
        """Backwards from the present interval and limits to the first."""
        gauge = self.gauge
        first = self.add("registered", next(iter(self.edits), None), gauge.registered)
        interval = {name: getattr(gauge, f"interval_{name}") for name in INTERVAL}
        limits = self.limits_of(gauge.limit_set_id, gauge.designation)
        limit_changes = [entry for entry in self.changes if entry.changes.keys() & BEARING_ON_LIMITS]
        for entry in reversed(self.changes):
            changes = entry.changes
            if had := {name: changes[key][0] for name in INTERVAL if (key := f"interval_{name}") in changes}:
                self.add("interval-set", entry, interval={k: v for k, v in interval.items() if v})
                interval |= had
            if entry in limit_changes:
                earlier = limit_changes[: limit_changes.index(entry)]
                before = self.limits_before(entry, earlier[-1] if earlier else None, limits)
                if before["limits"] != limits["limits"]:
                    self.add("limits-set", entry, **limits)
                limits = before
            if "number" in changes:
                self.add("renumbered", entry, before=changes["number"][0], number=changes["number"][1])
            if "material" in changes:
                self.add("material-set", entry, material=changes["material"][1])
        if gauge.outdated_on and not any(event.kind == "limits-set" for event in self.events):
            # It came from another installation with its limits changed.
            self.add("limits-set", None, gauge.outdated_on, first.at, **limits)
            limits = limits | {"limits": "unknown", "limit_set": None}
        first.details = {"interval": {name: value for name, value in interval.items() if value}, **limits}

    def limits_of(self, key: str | None, designation: str) -> dict[str, Any]:
        return {"limits": self.limits[key] if key else "", "limit_set": key, "designation": designation}

    def limits_before(self, change: Any, earlier: Any, then: dict[str, Any]) -> dict[str, Any]:
        """The audit trail does not name limit sets. A record or a stated date of that time does."""
        gauge, changes = self.gauge, change.changes
        designation = changes.get("designation", [then["designation"]])[0]
        if changes.get("kind", [""])[0] == "other":
            return self.limits_of(None, designation)
        for record in reversed(self.records):
            if (
                not record.corrects_id
                and record.entered_at < change.at
                and not (earlier and record.entered_at < earlier.at)
            ):
                return self.limits_of(record.limit_set_id, designation)
        stated = gauge.prior_calibration
        since = timezone.localdate(earlier.at) if earlier else date.min
        if stated and gauge.prior_limit_set and since <= stated <= timezone.localdate(change.at):
            return self.limits_of(gauge.prior_limit_set, designation)
        return {"limits": f"unknown {change.pk}", "limit_set": None, "designation": designation}

    def statuses(self) -> None:
        for entry in self.entries:
            changes = entry.changes
            if entry.action == "end-renewed":
                self.add(
                    "renewed",
                    entry,
                    date.fromisoformat(changes["date"]),
                    member=changes["member"],
                    how=changes["how"],
                )
            if entry.action not in ("registered", "changed", "returned") or "status" not in changes:
                continue
            was, now = (
                ("in-service", changes["status"]) if entry.action == "registered" else changes["status"]
            )
            if was == "retired":
                self.add("reinstated", entry)
            if was == "lost" and now != "retired":
                self.add("found", entry)
            if now in ("lost", "retired"):
                self.add(now, entry)
            elif (was, now) == ("quarantined", "in-service"):
                self.add("released", entry)
            elif (was, now) == ("in-service", "quarantined") and not self.brought_its_hold(entry):
                self.add("held", entry)

    def brought_its_hold(self, entry: Any) -> bool:
        """An export dated the hold, and the column has that date."""
        gauge = self.gauge
        return (
            entry.action == "registered" and bool(gauge.held_on) and (gauge.held_at or entry.at) <= entry.at
        )

    def stated_dates(self) -> None:
        """An earlier date corrected the later ones, and a record took the place of the date of its day."""
        stated: dict[date, Any] = {}
        for entry in self.edits:
            if text := after(entry.changes.get("last_calibrated")):
                day = date.fromisoformat(text)
                stated = {other: by for other, by in stated.items() if other < day} | {day: entry}
        if prior := self.gauge.prior_calibration:
            stated = {day: by for day, by in stated.items() if day < prior} | {prior: stated.get(prior)}
        recorded = {record.date for record in self.records if record.counted}
        for day, entry in stated.items():
            if day not in recorded:
                self.add("date-stated", entry, day)

    def due_dates(self) -> None:
        gauge, present = self.gauge, None
        for entry in self.entries:
            if entry.action == "extended":
                days = [
                    r.date
                    for r in self.records
                    if r.counted
                    and r.entered_at < entry.at
                    and not (r.withdrawn_at and r.withdrawn_at < entry.at)
                ]
                days += [e.day for e in self.events if e.kind == "date-stated" and e.at < entry.at]
                last = max(days, default=None)
                present = self.add(
                    "due-set", entry, due=entry.changes["due"][1], after=last and last.isoformat()
                )
        if not gauge.due_set_to or gauge.due_set_after == date.min:
            return
        details = {
            "due": gauge.due_set_to.isoformat(),
            "after": gauge.due_set_after and gauge.due_set_after.isoformat(),
        }
        intervals = [event.at for event in self.events if event.kind == "interval-set"]
        if present and present.details["due"] == details["due"] and all(at < present.at for at in intervals):
            present.details = details
            return
        # It came from a file.
        saying_so = [entry for entry in self.edits if after(entry.changes.get("due")) == details["due"]]
        entry = next(reversed(saying_so or self.edits), None)
        if entry and entry.action == "registered" and not intervals:
            self.add("due-set", entry, gauge.due_set_after, **details)
        else:
            self.add(
                "due-set", entry, at=max([entry.at if entry else self.events[0].at, *intervals]), **details
            )

    def ensure(self, kind: str, day: date, at: datetime | None, **details: Any) -> None:
        """The columns also know of what left no audit row of its own."""
        for event in self.events:
            same = (event.kind, event.day) == (kind, day) and (not at or abs(event.at - at) < SAME_CHANGE)
            if same and details.get("member", "") in ("", event.details.get("member")):
                return
        self.add(kind, None, day, at, **details)

    def latest_from_columns(self) -> None:
        gauge = self.gauge
        if gauge.go_renewed_on:
            self.ensure("renewed", gauge.go_renewed_on, gauge.go_renewed_at, member="go")
        if gauge.recalled_on:
            end = {"member": ""} if gauge.recall == "renewed" else {}
            self.ensure(RECALLS[gauge.recall], gauge.recalled_on, gauge.recalled_at, **end)
        if gauge.held_on:
            self.ensure("held", gauge.held_on, gauge.held_at)
        if gauge.status in ("lost", "retired") and not any(e.kind == gauge.status for e in self.events):
            self.add(gauge.status, None, gauge.status_since)


def vanished_failures(records: list[Any]) -> Iterator[tuple[Any, Any]]:
    """Voiding a correction took the failure that it corrected along. Each such failure that no pass has
    followed, with the voided record.
    """
    by_id, standing = {record.pk: record for record in records}, [r for r in records if not r.withdrawn_at]
    for voided in {record.placed_at: record for record in records}.values():
        if voided.replaced_by or any(record.placed_at == voided.placed_at for record in standing):
            continue
        failure = by_id.get(voided.corrects_id)
        while failure and failure.verdict not in FAILING:
            failure = by_id.get(failure.corrects_id)
        passes = [(r.date, r.placed_at) for r in standing if r.counted and r.verdict not in FAILING]
        if failure and failure.replaced_by and all(at < (failure.date, failure.placed_at) for at in passes):
            yield failure, voided


def restore(apps: Any, failure: Any, voided: Any) -> None:
    """As a new correction, which is what voiding one now does."""
    record = apps.get_model("calibration.Calibration").objects.get(pk=failure.pk)
    belongings = [*record.masters.order_by("id"), *record.attachments.order_by("id")]
    record.pk, record.corrects_id, record.author_id, record.entry_key = None, voided.pk, None, ""
    record.entered_at, record.entered_by = timezone.now(), BY
    record.correction_reason = "Restored by the upgrade: voiding a correction does not undo a failure."
    record.save(force_insert=True)
    for row in belongings:
        row.pk, row.calibration_id = None, record.pk
        row.save(force_insert=True)


def why_barred(gauge: Any, today: date) -> str:
    """As release 1.0.0 decided it."""
    causes = (
        (gauge.status in ("lost", "retired"), f"It was {gauge.status}."),
        (gauge.last_verdict in FAILING, "It had failed."),
        (gauge.status != "in-service" or gauge.recall_open or gauge.hold_open, "It was quarantined."),
        (not gauge.last_calibrated, "It had never been calibrated."),
        (gauge.outdated_on, "Its limits had changed."),
        (gauge.used_up_on, "It was used up."),
        (gauge.due and gauge.due < today, "It was overdue."),
    )
    return next((words for applies, words in causes if applies), "")


def by_gauge(rows: Any) -> dict[int, list[Any]]:
    found = defaultdict(list)
    for row in rows.order_by("id"):
        found[row.gauge_id].append(row)
    return found


def mark_history(apps: Any, connection: Any) -> None:
    """Failures from before the registration that got no impact review were imported as history."""
    on_table = " ON calibration_calibration" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        cursor.execute(f"DROP TRIGGER IF EXISTS calibration_calibration_no_update{on_table}")
    apps.get_model("calibration.Calibration").objects.filter(
        found_verdict__in=FAILING, impact_review=None, date__lt=F("gauge__registered")
    ).update(is_history=True)


def build_events(apps: Any, editor: Any) -> None:
    gauges, event, note = (apps.get_model("inventory", name) for name in ("Gauge", "Event", "UpgradeNote"))
    entries = apps.get_model("inventory.AuditEntry").objects.filter(
        action__in=["registered", "changed", "returned", "end-renewed", "extended"]
    )
    approvals = apps.get_model("calibration.Signature").objects.filter(
        calibration=OuterRef("pk"), meaning="approved"
    )
    records = (
        apps.get_model("calibration.Calibration")
        .objects.only(
            "gauge", "date", "verdict", "limit_set", "corrects", "placed_at", "entered_at", "needs_approval"
        )
        .annotate(
            withdrawn_at=F("withdrawal__at"),
            replaced_by=F("withdrawal__replacement"),
            approved=Exists(approvals),
        )
    )
    limits = {row.pk: fingerprint_of(row) for row in apps.get_model("inventory.LimitSet").objects.iterator()}
    today, last = timezone.localdate(), 0
    mark_history(apps, editor.connection)
    while batch := list(gauges.objects.filter(pk__gt=last).order_by("pk")[:500]):
        span = {"gauge__gt": last, "gauge__lte": (last := batch[-1].pk)}
        their_entries, their_records = by_gauge(entries.filter(**span)), by_gauge(records.filter(**span))
        events, notes = [], []
        for gauge in batch:
            for record in their_records[gauge.pk]:
                record.counted = record.approved or not record.needs_approval or record.verdict in FAILING
            events += Life(event, gauge, their_entries[gauge.pk], their_records[gauge.pk], limits).build()
            for failure, voided in vanished_failures(their_records[gauge.pk]):
                restore(apps, failure, voided)
            why = why_barred(gauge, today)
            notes.append(
                note(gauge=gauge, was_usable=not why, was_why=why, was_status=gauge.status, was_due=gauge.due)
            )
        event.objects.bulk_create(events)
        note.objects.bulk_create(notes)
    # Should the upgrade be cut short, no gauge shows as usable until it is finished.
    gauges.objects.update(bars={"held": today.isoformat()}, unusable_from=today)
    # PostgreSQL alters no table that has checks pending, and a restore migrates in one transaction.
    editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [("inventory", "0003_timeline"), ("calibration", "0002_timeline")]
    operations = [migrations.RunPython(build_events, migrations.RunPython.noop)]

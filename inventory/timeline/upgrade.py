"""After an upgrade: compare each gauge's new standing with what the earlier release said, and tell the admin.

The migration only builds the facts. This runs once all migrations have, so that it may use today's code.
"""

from collections.abc import Iterator

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from gauges.standing import Reason, Standing
from gauges.timeline import What
from inventory.accounts import audit
from inventory.accounts.access import SYSTEM, Actor
from inventory.choices import REASONS, Role, Status, status_for
from inventory.database import bulk
from inventory.languages.choice import in_english
from inventory.models import UpgradeNote
from inventory.register import lookup
from inventory.timeline import requests, writer
from inventory.timeline.loading import Timeline, timelines_of


def _is_kinder(note: UpgradeNote, now: Standing) -> bool:
    released = note.was_status != Status.IN_SERVICE and status_for(now.reasons) == Status.IN_SERVICE
    return released or (now.usable and not note.was_usable)


def _compare(note: UpgradeNote, timeline: Timeline) -> Iterator[str]:
    """An upgrade releases nothing by itself, today or later."""
    now = timeline.standing()
    if _is_kinder(note, now):
        was = note.was_why or _("It was not usable.")
        held = _("The new rules would have released it, so it is held until someone has checked it.")
        timeline.add(What.HELD).reason = " ".join([_("Before the upgrade: {why}").format(why=was), held])
        yield timeline.events[-1].reason
        return
    why = " ".join(str(REASONS[reason]) for reason in now.reasons)
    if Reason.IN_DOUBT in now.reasons and timeline.records:
        masters = sorted({doubt.master for doubt in timeline.doubts.get(timeline.records[-1].id, ())})
        why += " " + _("The doubt is about the master {numbers}.").format(numbers=", ".join(masters))
    if note.was_usable and not now.usable:
        yield _("It was usable, and is not now. {why}").format(why=why)
    elif note.was_status != (status := status_for(now.reasons)):
        yield _("It was {was}, and is now {status}. {why}").format(
            was=note.was_status, status=status, why=why
        )
    elif now.usable and note.was_due and (not now.due or now.due > note.was_due):
        requests.set_due(timeline, now, note.was_due)
        yield _("The new rules would have made it due later. Its due date stays {due}.").format(
            due=note.was_due
        )
    elif now.usable and now.due != note.was_due:
        yield _("It was due on {was}, and is now due on {due}.").format(was=note.was_due or "–", due=now.due)


def finish_upgrade() -> None:
    """It goes on where it was interrupted, and does nothing once it is through."""
    pending = UpgradeNote.objects.filter(text="").order_by("gauge")
    while keys := list(pending.values_list("gauge", flat=True)[:500]):
        with transaction.atomic(), in_english():
            timelines = timelines_of(lookup.loaded(lookup.for_update().filter(pk__in=keys)))
            notes = {note.gauge_id: note for note in pending.filter(gauge__in=keys)}
            entries = []
            for timeline in timelines:
                if note := notes.get(timeline.gauge.pk):
                    note.text = " ".join(_compare(note, timeline))
                    if note.text:
                        entries.append(audit.entry(SYSTEM, "upgraded", timeline.gauge, reason=note.text))
            bulk.insert(entries)
            writer.restate(SYSTEM, timelines, _("Set by the upgrade."))
            bulk.update([note for note in notes.values() if note.text], ["text"])
            pending.filter(gauge__in=keys).delete()


def changed_answers() -> QuerySet[UpgradeNote]:
    return UpgradeNote.objects.exclude(text="").select_related("gauge").order_by("gauge__number_key")


def report() -> Iterator[str]:
    """For the command line, until an admin has marked the list as read."""
    notes = changed_answers().filter(read_at=None)
    if count := notes.count():
        yield f"The upgrade changed the standing of {count} gauges. The home page links to this list:"
        yield from (f"  {note.gauge.number}: {note.text}" for note in notes.iterator())


@transaction.atomic
def mark_as_read(*, actor: Actor) -> None:
    actor.require(Role.ADMIN)
    if count := UpgradeNote.objects.exclude(text="").filter(read_at=None).update(read_at=timezone.now()):
        audit.record(actor, "upgrade-read", "", {"gauges": count})

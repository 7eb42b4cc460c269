"""Taking in the facts that an export of the same gauge has, and this register has not.

That happens when a trial move is followed by the real one. Facts are the same if they were entered at the
same moment, so merging twice changes nothing, and neither does an old export of this very register.
"""

from collections.abc import Iterator
from datetime import timedelta

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from gauges.timeline import CALIBRATIONS, What
from inventory.languages.retelling import retold
from inventory.models import Event, Movement
from inventory.timeline.loading import Timeline

# No file ends a hold, and this register has its own numbers and materials.
_NOT_TAKEN = (What.RELEASED, What.RENUMBERED, What.MATERIAL_SET)


def merge(theirs: Timeline, ours: Timeline) -> list[str]:
    """Returns notes."""
    known = {(event.at, event.kind, event.day): event for event in ours.events}
    withdrawals = {id(withdrawal.event): withdrawal for withdrawal in theirs.withdrawals}
    notes: list[str] = []
    for event in theirs.events:
        own, withdrawal = known.get((event.at, event.kind, event.day)), withdrawals.get(id(event))
        if event.kind in CALIBRATIONS:
            notes += _heed_other_version(event, ours)
        if own and withdrawal and not own.withdrawn_at and own.kind != What.HELD:
            ours.withdraw(own, withdrawal.reason)
        elif not (own or event.kind in _NOT_TAKEN or ours.has_record(event)):
            ours.events.append(event)
            ours.withdrawals += [withdrawal] if withdrawal else []
    _merge_movements(theirs, ours)
    if ours.has_changed:
        notes.insert(0, _("The file holds later events of this gauge than this register. They are taken."))
    return notes


def _heed_other_version(event: Event, ours: Timeline) -> Iterator[str]:
    """A file changes no record. So a pass that was voided or corrected there holds the gauge from its day."""
    versions = [record for record in ours.on_file if record.at == event.at]
    if event.withdrawn_at:
        is_known = any(record.withdrawn for record in versions)
    else:
        # A failing correction that awaits approval also counts on the day of the record that it corrects.
        days, verdicts = {record.day for record in versions}, {record.failing for record in versions}
        is_known = event.day in days and event.tells_of_a_failure in verdicts
    just_after = event.at + timedelta(microseconds=1)
    if is_known or any(other.at == just_after for other in ours.events):
        return
    for fact in ours.calibrations:
        if fact.at == event.at and fact.what is What.PASSED:
            hold = ours.add(What.HELD, fact.day, just_after)
            hold.reason = gettext_noop("Its pass of {date} was voided or corrected elsewhere.").format(
                date=fact.day
            )
            yield " ".join([retold(hold.reason), _("It is held from that day. Amend the record here too.")])


def _merge_movements(theirs: Timeline, ours: Timeline) -> None:
    known: dict[object, Movement] = {movement.issued_at: movement for movement in ours.movements}
    for movement in theirs.movements:
        own = known.get(movement.issued_at)
        if own and movement.returned_at and not own.returned_at:
            own.returned_at, own.returned_by, own.uses = (
                movement.returned_at,
                movement.returned_by,
                movement.uses,
            )
            ours.returned.append(own)
        elif not own and (movement.returned_at or all(other.returned_at for other in ours.movements)):
            ours.movements.append(movement)

"""Which records are in doubt for their masters. `gauges.doubt` has the rule."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from django.utils.translation import gettext as _

from calibration.models import Calibration, MasterUse
from calibration.records import history
from gauges.doubt import FAILED_NEXT, REFERENCE_ONLY, Doubt, faults
from gauges.standing import Reason
from gauges.timeline import Place, What
from inventory.choices import REASONS
from inventory.models import Gauge
from inventory.timeline.loading import Timeline, of_gauges, timelines_of, without_calibrations

# By the id of a record: each master's id, and its number as the record froze it.
Uses = dict[int, list[tuple[int, str]]]


class _Master:
    """Many records ask about the same stretch of a master's life."""

    def __init__(self, timeline: Timeline) -> None:
        self._facts = timeline.facts()
        self._places = [fact.place for fact in self._facts]
        self._known: dict[tuple[int, date], list[tuple[str, date]]] = {}

    def faults(self, used_at: Place) -> list[tuple[str, date]]:
        key = (bisect_left(self._places, used_at), used_at[0])
        if key not in self._known:
            self._known[key] = faults(self._facts, used_at)
        return self._known[key]


def _accepted(timeline: Timeline, place: Place) -> set[str]:
    """A record and its corrections share their moment, and so their acceptance."""
    return {
        key
        for event in timeline.counting(What.RECORD_ACCEPTED)
        if event.details["record"] == place[1].isoformat()
        for key in event.details["doubts"]
    }


def _with_their_masters(timelines: Sequence[Timeline]) -> tuple[dict[int, Timeline], Uses]:
    """And with the masters' masters, to the end of the chain."""
    everyone = {timeline.gauge.pk: timeline for timeline in timelines}
    uses: Uses = defaultdict(list)
    while gauges := [timeline.gauge for timeline in timelines if timeline.records]:
        rows = MasterUse.objects.filter(of_gauges(gauges, "calibration__gauge__pk")).order_by("id")
        named = set()
        for record, master, number in rows.values_list("calibration", "master", "number"):
            uses[record].append((master, number))
            named.add(master)
        if not (further := named - everyone.keys()):
            break
        timelines = without_calibrations(list(Gauge.objects.filter(pk__in=further).only("pk")))
        history.read_into(timelines)
        everyone |= {timeline.gauge.pk: timeline for timeline in timelines}
    return everyone, uses


def mark(timelines: Sequence[Timeline]) -> None:
    """In order of time, since a master that was itself in doubt passes that on."""
    everyone, uses = _with_their_masters(timelines)
    made_with_masters = sorted(
        (timeline.calibrations[n].place, key, n)
        for key, timeline in everyone.items()
        for n, record in enumerate(timeline.records)
        if record.id in uses
    )
    masters: dict[int, _Master] = {}
    for place, key, n in made_with_masters:
        timeline, found = everyone[key], []
        record = timeline.records[n].id
        for master, number in uses[record]:
            masters[master] = masters.get(master) or _Master(everyone[master])
            found += [Doubt(number, *fault) for fault in masters[master].faults(place)]
        if found := _unanswered(found, timeline, place):
            timeline.doubts[record] = found
            timeline.calibrations[n] = timeline.calibrations[n]._replace(in_doubt=True)
            masters.pop(key, None)


def _unanswered(found: list[Doubt], timeline: Timeline, place: Place) -> list[Doubt]:
    return found and [doubt for doubt in found if doubt.key not in _accepted(timeline, place)]


def resting_on(timelines: Sequence[Timeline]) -> set[int]:
    """Of the gauges calibrated with these: those in doubt, before or now, and those that are masters."""
    by_id = {timeline.gauge.pk: timeline for timeline in timelines}
    uses = MasterUse.objects.filter(of_gauges((t.gauge for t in timelines), "master__pk"))
    names = ("gauge", "date", "placed_at", "gauge__doubted_since")
    rows = uses.filter(calibration__withdrawal=None).values_list(
        "master", *(f"calibration__{n}" for n in names)
    )
    masters: dict[int, _Master] = {}
    used_on, touched = set(), set()
    for master, gauge, day, at, was_in_doubt in rows.iterator(2000):
        masters[master] = masters.get(master) or _Master(by_id[master])
        used_on.add(gauge)
        if was_in_doubt or masters[master].faults((day, at)):
            touched.add(gauge)
    if used_on:
        touched |= used_on.intersection(MasterUse.objects.values_list("master", flat=True).distinct())
    return touched


def in_words(doubt: Doubt) -> str:
    if doubt.why == FAILED_NEXT:
        text = _("Master {number} failed its next calibration, on {date}.")
    elif doubt.why == REFERENCE_ONLY:
        text = _("Master {number} was for reference only on {date}.")
    elif doubt.why == Reason.FAILED:
        text = _("Master {number} had failed on {date}.")
    else:
        text = _("Master {number} was not usable from {date}: “{why}”")
    return text.format(number=doubt.master, date=doubt.day, why=REASONS.get(doubt.why))


def doubts_of(record: Calibration) -> list[tuple[Doubt, Timeline]]:
    """Those not accepted, each with its master's timeline. The record need not count."""
    uses = list(record.masters.select_related("master").order_by("id"))
    if not uses:
        return []
    place = (record.date, record.placed_at)
    own, *masters = timelines_of([record.gauge, *(use.master for use in uses)])
    return [
        (doubt, master)
        for use, master in zip(uses, masters, strict=True)
        for doubt in _unanswered([Doubt(use.number, *f) for f in faults(master.facts(), place)], own, place)
    ]


def doubts_about(record: Calibration) -> list[str]:
    """A sentence for each way in which, by what is known now, a master did not vouch for it."""
    said = []
    for doubt, master in doubts_of(record):
        since = master.standing(record.date, record.placed_at).calibrated
        withdrawn = [
            other.day
            for other in master.on_file
            if other.withdrawn and other.day <= record.date and (not since or other.day > since)
        ]
        if withdrawn and doubt.why in (Reason.NEVER_CALIBRATED, Reason.OVERDUE):
            text = _("Master {number} rested on a calibration of {date} that has been withdrawn.")
            said.append(text.format(number=doubt.master, date=max(withdrawn)))
        else:
            said.append(in_words(doubt))
    return said

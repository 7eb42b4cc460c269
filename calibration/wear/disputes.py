"""Whether a gauge conformed on the day of a disputed check."""

from dataclasses import dataclass
from datetime import date
from functools import partial

from django.db.models import F
from django.utils.translation import gettext as _

from calibration.models import Calibration
from calibration.records.history import Record, judges_alike
from calibration.timeline.doubts import doubts_about
from gauges import designation
from gauges.decision import FAILING, Verdict
from gauges.kinds import Kind, Member
from gauges.limits import Limits, Specification, Zone
from gauges.refusal import Refusal
from gauges.schemes import compute, iso_r1938
from gauges.standing import Reason
from gauges.timeline import What
from inventory.models import Gauge
from inventory.timeline.loading import Timeline, timeline_of


@dataclass(frozen=True)
class Witness:
    gauge: Gauge
    accepted_the_part: bool
    # Those that it was last judged by, and whether they are no wider than ISO/R 1938's for the workpiece.
    limits: Limits
    to_the_standard: bool
    before: Calibration | None
    after: Calibration | None
    # "conformed", "presumed" (no calibration since), "not-shown" or "not-conforming".
    finding: str
    why: str

    @property
    def finding_words(self) -> str:
        return {
            "conformed": _("Conformed"),
            "presumed": _("Presumed to conform"),
            "not-shown": _("Not shown to conform"),
            "not-conforming": _("Did not conform"),
        }[self.finding]

    @property
    def calibrations(self) -> list[Calibration]:
        return [record for record in (self.before, self.after) if record]

    @property
    def only_member(self) -> Member | None:
        return next(iter(self.limits.members)) if len(self.limits.members) == 1 else None


def witness(gauge: Gauge, size: str, day: date, *, accepted: bool) -> Witness:
    kind = Kind(gauge.kind)
    if kind.reference or kind is Kind.OTHER:
        raise Refusal(_("{number} is no limit gauge for workpieces.").format(number=gauge.number))
    if kind.threaded:
        raise Refusal(
            _("{number} is a thread gauge. ISO/R 1938 settles disputes for plain gauges only.").format(
                number=gauge.number
            )
        )
    try:
        piece = designation.parse(size, kind.feature)
    except Refusal as refusal:
        raise refusal.about("designation") from None
    timeline = timeline_of(gauge)
    records: list[Record] = timeline.records
    earlier, later = [r for r in records if r.date <= day], [r for r in records if r.date > day]
    first, second = earlier[-1] if earlier else None, later[0] if later else None
    before, after = (
        Calibration.objects.annotate(issued=F("certificate__number")).get(pk=record.id) if record else None
        for record in (first, second)
    )
    limits = (before.limits if before else None) or gauge.limits
    assert limits
    found = partial(Witness, gauge, accepted, limits, _to_the_standard(limits, size), before, after)
    named = piece.tolerance_class
    if (
        limits.workpiece != Zone(piece.K, piece.G)
        or (named and named.feature is not kind.feature)
        or (named and named.no_margin and _wears_outside(limits))
    ):
        why = _("It was judged as a gauge for {other}, not for this size.").format(other=limits.designation)
        return found("not-conforming", why)
    if first and first.verdict not in FAILING and _changed_on(timeline, day):
        why = _("It failed or was renewed on that very day, and the hour of the check is not known.")
        return found("not-shown", why)
    finding, why = _finding(timeline, day, first, second)
    relied_on = [record for record in (before, None if first and first.date == day else after) if record]
    if finding in ("conformed", "presumed") and (doubts := [d for r in relied_on for d in doubts_about(r)]):
        return found("not-shown", " ".join([_("It passed, but those results are in doubt."), *doubts]))
    return found(finding, why)


def _to_the_standard(limits: Limits, size: str) -> bool:
    for member, end in limits.members.items():
        try:
            standard = compute(Specification(size, end.kind, iso_r1938.NAME))
        except Refusal:
            return False
        if not end.as_strict_as(standard.members[member]):
            return False
    return True


def _wears_outside(limits: Limits) -> bool:
    piece, worn = limits.workpiece, limits.go.wear_limit if limits.go else None
    return piece is not None and worn is not None and not piece.min <= worn <= piece.max


def _changed_on(timeline: Timeline, day: date) -> bool:
    return any(f.day == day and (f.failed_as_found or f.what is What.RENEWED) for f in timeline.facts())


def _events(timeline: Timeline, before: Record, until: date) -> list[date]:
    """The days on which it was held, lost or renewed: no earlier calibration vouches for it after them."""
    events = timeline.counting(What.HELD, What.LOST, What.FOUND, What.RENEWED, What.FAILED)
    return [e.day for e in events if (e.day, e.at) > (before.date, before.placed_at) and e.day <= until]


def _finding(timeline: Timeline, day: date, before: Record | None, after: Record | None) -> tuple[str, str]:
    then = timeline.standing(day)
    if before is None:
        return "not-shown", _("There is no record of a calibration on or before that day.")
    if Reason.FAILED in then.reasons:
        return "not-conforming", _("It had failed its last calibration before that day.")
    events = _events(timeline, before, after.date if after else timeline.today)
    if any(event <= day for event in events):
        return "not-shown", _("It had been quarantined, lost or renewed since it last passed.")
    if Reason.LIMITS_CHANGED in then.reasons:
        return "not-shown", _("Its limits had been changed since it last passed, so it was not usable.")
    if before.date == day and before.verdict == Verdict.PASS:
        return "conformed", _("It passed on that very day.")
    if after and not judges_alike(before.limit_set_id, after.limit_set_id):
        return "presumed", _("It passed before, but was next judged by other limits.")
    if after and after.found_verdict in FAILING:
        return "not-shown", _(
            "It passed before, and failed as found after: it left its limits on a day that is not known."
        )
    due = min(filter(None, (then.due_by_date, then.due_by_use)), default=None)
    if after is None and due and due < day:
        return "not-shown", _("It was overdue since {due}, and has not been calibrated since.").format(
            due=due
        )
    if after is None:
        return "presumed", _(
            "It passed before, and has not been calibrated since. Calibrate it now to settle this."
        )
    if events:
        return "presumed", _(
            "It passed before, but was quarantined, lost or renewed before its next calibration."
        )
    if Verdict.CONDITIONAL_PASS in (before.verdict, after.found_verdict):
        return "presumed", _(
            "It lay within its limits before and after, but closer to one than the uncertainty can decide."
        )
    return "conformed", _("It passed before, and passed as found after.")

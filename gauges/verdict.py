"""The verdict on one member (clause 3.7).

Every reading, not their mean, lies on or between the limits, and their range stays within the form tolerance.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from gauges.decision import SIMPLE, Decision, Verdict, worst
from gauges.lengths import Unit, show, show_small
from gauges.limits import MemberLimits, Zone
from gauges.refusal import Refusal
from gauges.words import _

FEWEST_READINGS = 4
MOST_READINGS = 36
# No gauge is this far from its limits: such a reading is a slip of the hand or the wrong gauge.
WILD = Decimal("0.5")


class Purpose(StrEnum):
    NEW = "new"
    PERIODIC = "periodic"


class Finding(StrEnum):
    UNDERSIZE = "undersize"
    OVERSIZE = "oversize"
    WORN_OUT = "worn-out"
    FORM = "form"


@dataclass(frozen=True)
class Result:
    verdict: Verdict
    findings: tuple[Finding, ...] = ()
    # Which reading missed which limit, and by how much.
    remarks: tuple[str, ...] = ()
    # The lowest conformance probability of any reading.
    probability: float | None = None
    each: tuple[Verdict, ...] = ()


def accepted(end: MemberLimits, purpose: Purpose) -> Zone:
    """Where the readings must lie. Only a periodic calibration has a wear allowance."""
    return end.when_new if purpose is Purpose.NEW else end.with_wear


def finding_for(end: MemberLimits, purpose: Purpose, *, too_small: bool) -> Finding:
    if end.wear_limit is not None and purpose is Purpose.PERIODIC and too_small != end.kind.inside:
        return Finding.WORN_OUT
    return Finding.UNDERSIZE if too_small else Finding.OVERSIZE


def check_plausible(end: MemberLimits, reading: Decimal, unit: Unit) -> None:
    zone = end.with_wear
    outside = zone.min - reading if reading < zone.min else reading - zone.max
    if outside > 0 and outside > min(WILD, zone.min / 5):
        raise Refusal(
            _(
                "{reading} {unit} is far outside the limits of an end of about {size} {unit}. "
                "Check the value and the gauge."
            ).format(reading=show(reading, unit), size=show(end.zone.middle, unit), unit=unit)
        )


def judge(
    end: MemberLimits,
    readings: Sequence[Decimal],
    purpose: Purpose = Purpose.PERIODIC,
    *,
    decision: Decision = SIMPLE,
    form_decision: Decision = SIMPLE,
    roundness: Decimal | None = None,
    unit: Unit = Unit.MM,
) -> Result:
    """Judge the readings that there are. Whether they are enough is for the caller to say."""
    zone = accepted(end, purpose)
    each = tuple(decision.judge(reading, zone.min, zone.max) for reading in readings)
    verdicts, findings, remarks = list(each), set(), []
    for position, (reading, verdict) in enumerate(zip(readings, each, strict=True), 1):
        if verdict is not Verdict.PASS:
            too_small = reading < zone.middle
            finding = finding_for(end, purpose, too_small=too_small)
            outside = zone.min - reading if too_small else reading - zone.max
            if outside > 0:
                findings.add(finding)
            remarks.append(_size_remark(position, reading, zone, finding, outside, unit))
    if end.form is not None:
        for value, is_range in ((max(readings) - min(readings), True), (roundness, False)):
            if value is None or (is_range and len(readings) < 2):
                continue
            verdicts.append(form_decision.judge(value, None, end.form))
            if value > end.form:
                findings.add(Finding.FORM)
            if verdicts[-1] is not Verdict.PASS:
                remarks.append(_form_remark(value, end.form, is_range, unit))
    probability = None
    if decision.U:
        probability = min(decision.probability(reading, zone.min, zone.max) or 0.0 for reading in readings)
        if not decision.can_pass(zone.min, zone.max):
            remarks.append(
                _(
                    "U = {U} is too large for a zone {width} wide: "
                    "under this rule, no reading could ever pass."
                ).format(U=show_small(decision.U, unit), width=show_small(zone.width, unit))
            )
    ordered = tuple(finding for finding in Finding if finding in findings) if findings else ()
    return Result(worst(verdicts), ordered, tuple(remarks), probability, each)


def _size_remark(
    position: int, reading: Decimal, zone: Zone, finding: Finding, outside: Decimal, unit: Unit
) -> str:
    too_small = reading < zone.middle
    if finding is Finding.WORN_OUT:
        limit_name = _("the wear limit")
    else:
        limit_name = _("the lower limit") if too_small else _("the upper limit")
    if outside <= 0:
        sentence = _(
            "Reading {n} ({reading}) is only {by} inside {name} {limit}: too close for the uncertainty."
        )
    elif too_small:
        sentence = _("Reading {n} ({reading}) is {by} below {name} {limit}.")
    else:
        sentence = _("Reading {n} ({reading}) is {by} above {name} {limit}.")
    return sentence.format(
        n=position,
        reading=show(reading, unit),
        by=show_small(abs(outside), unit),
        name=limit_name,
        limit=show(zone.min if too_small else zone.max, unit),
    )


def _form_remark(value: Decimal, form: Decimal, is_range: bool, unit: Unit) -> str:
    sentence = (
        _("{what}, {value}, is {by} over the form tolerance of {form}.")
        if value > form
        else _(
            "{what}, {value}, is only {by} inside the form tolerance of {form}: "
            "too close for the uncertainty."
        )
    )
    return sentence.format(
        what=_("The range of the readings") if is_range else _("The roundness"),
        value=show_small(value, unit),
        by=show_small(abs(value - form), unit),
        form=show_small(form, unit),
    )

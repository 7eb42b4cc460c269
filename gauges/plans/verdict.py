"""The verdict on one point of a plan. Its reading is text: a number, yes or no, or `REMOVED`."""

from decimal import Decimal

from gauges.decision import SIMPLE, Decision, Verdict
from gauges.lengths import plain
from gauges.plans.points import Point, PointList, read_value, thousands_in, two_readings
from gauges.refusal import Refusal
from gauges.verdict import Result
from gauges.words import _

YES, NO, REMOVED = "yes", "no", "removed"
_WORDS = {
    **dict.fromkeys(("y", "yes", "ok", "pass", "true", "j", "ja"), YES),
    **dict.fromkeys(("n", "no", "nok", "fail", "false", "nein"), NO),
    **dict.fromkeys(("removed", "out", "missing", "entnommen"), REMOVED),
}


def means_removed(typed: str) -> bool:
    return _WORDS.get(typed.strip().lower()) == REMOVED


def read(plan: PointList, point: Point, typed: str) -> str:
    """In the one spelling that is kept."""
    word = _WORDS.get(typed.lower())
    if word == REMOVED:
        if not plan.is_set:
            raise Refusal(_("Only a piece of a set can be taken out."))
        return word
    if not point.is_check:
        value, thousands = read_value(typed, point.unit), thousands_in(typed)
        # 30 lies about as many times above 1 as below 1,000.
        if thousands and max(map(abs, point.figures)) > 30 * abs(value) and point.unit not in ("mm", "in"):
            raise two_readings(typed, thousands)
        return plain(value)
    if not word:
        raise Refusal(_("“{text}” is neither yes nor no.").format(text=typed))
    return word


def value_of(reading: str) -> Decimal | None:
    return None if reading in ("", YES, NO, REMOVED) else Decimal(reading)


def judge(point: Point, reading: str, decision: Decision = SIMPLE) -> Result:
    value = value_of(reading)
    if value is None:
        return Result(Verdict.PASS) if reading == YES else Result(Verdict.FAIL, (), (_("The answer is no."),))
    if point.upper is not None:
        bounded = (value, point.lower, point.upper)
    else:
        # A lower limit alone is the mirror image of an upper one.
        assert point.lower is not None
        bounded = (-value, None, -point.lower)
    verdict = decision.judge(*bounded)
    remarks = () if verdict is Verdict.PASS else (_remark(point, value),)
    return Result(verdict, (), remarks, decision.probability(*bounded))


def _remark(point: Point, value: Decimal) -> str:
    misses = []
    if point.lower is not None:
        misses.append((point.lower - value, point.lower, _("{value} is {by} below the lower limit {limit}.")))
    if point.upper is not None:
        misses.append((value - point.upper, point.upper, _("{value} is {by} above the upper limit {limit}.")))
    by, limit, sentence = max(misses)
    if by <= 0:
        sentence = _("{value} is only {by} inside the limit {limit}: too close for the uncertainty.")
    return sentence.format(value=plain(value), by=f"{plain(abs(by))} {point.unit}", limit=plain(limit))

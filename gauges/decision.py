"""Decision rules: how a reading's uncertainty bears on its verdict (ILAC G8, ISO 14253-1)."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from statistics import NormalDist

from gauges.lengths import ZERO

CERTAIN_ENOUGH = 0.95
_PHI = NormalDist().cdf


class Verdict(StrEnum):
    PASS = "pass"
    CONDITIONAL_PASS = "conditional-pass"
    CONDITIONAL_FAIL = "conditional-fail"
    FAIL = "fail"


FAILING = (Verdict.CONDITIONAL_FAIL, Verdict.FAIL)
_RANK: dict[str, int] = {verdict: rank for rank, verdict in enumerate(Verdict)}


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=_RANK.__getitem__)


class Rule(StrEnum):
    SIMPLE = "simple"
    GUARD_BAND = "guard-band"
    NON_BINARY = "non-binary"
    ISO_14253 = "iso-14253"


@dataclass(frozen=True)
class Decision:
    """A rule with its expanded uncertainty U, coverage factor k and guard band w = r·U."""

    rule: Rule = Rule.SIMPLE
    U: Decimal = ZERO
    k: Decimal = Decimal(2)
    r: Decimal = Decimal(1)

    def _tails(self, value: Decimal, lower: Decimal | None, upper: Decimal) -> tuple[float, float]:
        """The probabilities that the true value lies below `lower`, and above `upper`."""
        below = 0.0 if lower is None else _PHI(float((lower - value) * self.k / self.U))
        return below, _PHI(float((value - upper) * self.k / self.U))

    def probability(self, value: Decimal, lower: Decimal | None, upper: Decimal) -> float | None:
        """The conformance probability, counting both tails. None without an uncertainty."""
        return max(0.0, 1 - sum(self._tails(value, lower, upper))) if self.U else None

    def judge(self, value: Decimal, lower: Decimal | None, upper: Decimal) -> Verdict:
        """A tie takes the better verdict."""
        if not self.U or self.rule is Rule.SIMPLE:
            return Verdict.PASS if value <= upper and (lower is None or value >= lower) else Verdict.FAIL
        margin = upper - value if lower is None else min(upper - value, value - lower)
        if self.rule is Rule.ISO_14253:
            tails = self._tails(value, lower, upper)
            sure_inside, sure_outside = 1 - sum(tails) >= CERTAIN_ENOUGH, max(tails) >= CERTAIN_ENOUGH
        else:
            w = self.r * self.U
            sure_inside, sure_outside = margin >= w, margin < -w or self.rule is Rule.GUARD_BAND
        if sure_inside:
            return Verdict.PASS
        if sure_outside:
            return Verdict.FAIL
        return Verdict.CONDITIONAL_PASS if margin >= 0 else Verdict.CONDITIONAL_FAIL

    def can_pass(self, lower: Decimal, upper: Decimal) -> bool:
        """Whether even a reading in the very middle would pass."""
        return self.judge((lower + upper) / 2, lower, upper) is Verdict.PASS


SIMPLE = Decision()

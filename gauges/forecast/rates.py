"""Bayes' rule for one gauge: how well each of a ladder of wear rates explains its readings."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from gauges.forecast.following import State, follow, steps_of
from gauges.forecast.history import Track
from gauges.forecast.scatter import OWN_VARIANCE, Scatter

# Degrees of freedom of the Student's t for log rates: its tails let an odd gauge overrule its peers.
TAILS = 8

# Rungs are close at the middle and far apart at the ends, so a poor first guess costs little accuracy.
_STEP = 0.52
_LADDER = [(math.sinh(_STEP * rung), _STEP * math.cosh(_STEP * rung)) for rung in range(-5, 6)]
_T_DENSITY = math.gamma((TAILS + 1) / 2) / math.gamma(TAILS / 2) / math.sqrt(TAILS * math.pi)


@dataclass(frozen=True, slots=True)
class Prior:
    """What similar gauges say: the centre and spread of log rates, and the share that does not wear."""

    centre: float
    spread: float
    idle: float


class Candidate(NamedTuple):
    """One rate, with the state in which it leaves the gauge at the last visit."""

    weight: float
    log_rate: float
    width: float  # of its rung, in log rate
    state: State


@dataclass(frozen=True, slots=True)
class Belief:
    """The candidates' weights sum to 1, given that the gauge wears; `idle` is the chance that it does not."""

    candidates: list[Candidate]
    idle: float
    log_evidence: float

    def log_rate(self) -> tuple[float, float]:
        """Mean and variance."""
        mean = sum([c.weight * c.log_rate for c in self.candidates])
        return mean, sum([c.weight * (c.log_rate - mean) ** 2 for c in self.candidates])


def weigh(track: Track, prior: Prior, scatter: Scatter) -> Belief:
    steps = steps_of(track, scatter)
    middle, scale = _first_guess(track, prior, scatter)
    scores, states = [], []
    for offset, width in _LADDER:
        log_rate = middle + scale * offset
        fit, state = follow(track, steps, math.exp(log_rate), scatter)
        distance = (log_rate - prior.centre) / prior.spread
        scores.append(fit + math.log(width * (1 + distance * distance / TAILS) ** (-(TAILS + 1) / 2)))
        states.append((log_rate, scale * width, state))
    best = max(scores)
    weights = [math.exp(score - best) for score in scores]
    total = sum(weights)
    evidence = best + math.log(total * _T_DENSITY * scale / prior.spread * (1 - prior.idle))
    idle = 0.0
    if prior.idle:
        still = follow(track, steps, 0.0, scatter)[0] + math.log(prior.idle)
        evidence = log_sum(evidence, still)
        idle = math.exp(still - evidence)
    candidates = [Candidate(weight / total, *state) for weight, state in zip(weights, states, strict=True)]
    return Belief(candidates, idle, evidence)


def log_sum(a: float, b: float) -> float:
    """log(exp(a) + exp(b)), without underflow."""
    return max(a, b) + math.log1p(math.exp(-abs(a - b)))


def _first_guess(track: Track, prior: Prior, scatter: Scatter) -> tuple[float, float]:
    """Where to stand the ladder, and its scale: the prior and the overall rise, weighted by precision."""
    if not track.span:
        return prior.centre, prior.spread
    rise = max(track.rise, 0.0)
    extra = min(scatter.run_in, 0.8 * rise) if track.starts_new else 0.0
    rise -= extra
    error = math.sqrt(
        2 * scatter.noise**2
        + scatter.burst * max(rise, scatter.burst)
        + (scatter.drift * rise) ** 2 / (1 + track.span / (2 * scatter.memory))
        + OWN_VARIANCE * extra**2
    )
    pace = scatter.pace((track.wears[0] + track.wears[-1]) / (2 * track.allowance))
    gap = math.log(max(rise, error) / (track.span * pace)) - prior.centre
    if rise < error and gap > 0:
        return prior.centre, prior.spread
    own = (error / max(rise, error)) ** 2
    peers = (TAILS * prior.spread**2 + gap**2) / (TAILS + 1)
    share = peers / (peers + own)
    return prior.centre + share * gap, math.sqrt(share * own)

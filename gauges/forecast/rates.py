"""Bayes' rule for one gauge: how well each of a ladder of wear rates explains its readings."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from gauges.forecast.history import Track

# Degrees of freedom of the Student's t for log rates: its tails let an odd gauge overrule its peers.
TAILS = 8
# Run-in starts at this many times the steady rate, and dies away as it is used up.
RUN_IN_PACE = 10.0
# Relative variance of the run-in from one gauge to the next.
RUN_IN_VARIANCE = 0.25

# Rungs are close at the middle and far apart at the ends, so a poor first guess costs little accuracy.
_TINY = 1e-300
_STEP = 0.52
_LADDER = [(math.sinh(_STEP * rung), _STEP * math.cosh(_STEP * rung)) for rung in range(-5, 6)]
_T_DENSITY = math.gamma((TAILS + 1) / 2) / math.gamma(TAILS / 2) / math.sqrt(TAILS * math.pi)


@dataclass(frozen=True, slots=True)
class Scatter:
    """How readings depart from a straight line."""

    noise: float  # standard deviation of a reading, µm
    burst_share: float  # the part of the wear that comes in sudden steps
    burst_size: float  # their mean size, µm
    drift: float  # relative standard deviation of the rate in one interval
    run_in: float  # extra wear of a new gauge, µm

    @property
    def burst(self) -> float:
        """The variance that bursts add for each µm of wear."""
        return 2 * self.burst_share * self.burst_size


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
    wear: float
    variance: float
    run_in_left: float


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
    steps = [(b - a, reading) for (a, b), reading in zip(pairwise(track.times), track.wears[1:], strict=True)]
    middle, scale = _first_guess(track, prior, scatter)
    first, run_in = track.wears[0], scatter.run_in if track.starts_new else 0.0
    scores, states = [], []
    for offset, width in _LADDER:
        log_rate = middle + scale * offset
        fit, wear, variance, left = _follow(first, steps, math.exp(log_rate), run_in, scatter)
        distance = (log_rate - prior.centre) / prior.spread
        scores.append(fit + math.log(width * (1 + distance * distance / TAILS) ** (-(TAILS + 1) / 2)))
        states.append((log_rate, scale * width, wear, variance, left))
    best = max(scores)
    weights = [math.exp(score - best) for score in scores]
    total = sum(weights)
    evidence = best + math.log(total * _T_DENSITY * scale / prior.spread * (1 - prior.idle))
    idle = 0.0
    if prior.idle:
        still = _follow(first, steps, 0.0, 0.0, scatter)[0] + math.log(prior.idle)
        evidence = log_sum(evidence, still)
        idle = math.exp(still - evidence)
    candidates = [Candidate(weight / total, *state) for weight, state in zip(weights, states, strict=True)]
    return Belief(candidates, idle, evidence)


def running_in(left: float, worn: float) -> float:
    """How much of the run-in that is `left` goes while the steady rate wears `worn`."""
    return left * RUN_IN_PACE * worn / (left + RUN_IN_PACE * worn) if left else 0.0


def bursts_in(sudden: float, size: float) -> tuple[float, float, float]:
    """The chance of any burst where `sudden` µm are due from them; and if so, their sum's mean and variance.

    Bursts come at random (Poisson), with exponentially distributed sizes.
    """
    chance = -math.expm1(-sudden / size)
    jump = sudden / chance if chance else size
    return chance, jump, jump * (2 * size + sudden - jump)


def log_sum(a: float, b: float) -> float:
    """log(exp(a) + exp(b)), without underflow."""
    return max(a, b) + math.log1p(math.exp(-abs(a - b)))


def _follow(
    wear: float, steps: list[tuple[float, float]], rate: float, run_in: float, scatter: Scatter
) -> tuple[float, float, float, float]:
    """A Kalman filter at one rate: log likelihood (less its constant), wear, its variance, run-in left."""
    noise, drift, size, share = scatter.noise**2, scatter.drift**2, scatter.burst_size, scatter.burst_share
    variance, fit = noise, 0.0
    for length, reading in steps:
        worn = rate * length
        sudden = share * worn
        wear += worn - sudden
        variance += drift * worn * worn
        if run_in:
            extra = running_in(run_in, worn)
            run_in -= extra
            wear += extra
            variance += RUN_IN_VARIANCE * extra * extra
        miss, total = reading - wear, variance + noise
        # Either the interval was calm or it held bursts. Follow both, then merge them by their odds.
        chance, jump, jump_variance = bursts_in(sudden, size)
        jump_miss, jump_total = miss - jump, total + jump_variance
        calm = (1 - chance) * math.exp(-miss * miss / (2 * total)) / math.sqrt(total)
        burst = chance * math.exp(-jump_miss * jump_miss / (2 * jump_total)) / math.sqrt(jump_total)
        either = calm + burst + _TINY
        fit += math.log(either)
        burst /= either
        calm_error, burst_error = miss * noise / total, jump_miss * noise / jump_total
        wear = reading - calm_error + burst * (calm_error - burst_error)
        variance = noise - noise * noise * ((1 - burst) / total + burst / jump_total)
        variance += burst * (1 - burst) * (calm_error - burst_error) ** 2
        # Sudden damage that the fleet has never shown must not be smoothed away as an error of reading.
        wear = max(wear, reading - 2 * scatter.noise)
    return fit, wear, variance, run_in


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
        + (scatter.drift * rise) ** 2 / (len(track.times) - 1)
        + RUN_IN_VARIANCE * extra**2
    )
    gap = math.log(max(rise, error) / track.span) - prior.centre
    if rise < error and gap > 0:
        return prior.centre, prior.spread
    own = (error / max(rise, error)) ** 2
    peers = (TAILS * prior.spread**2 + gap**2) / (TAILS + 1)
    share = peers / (peers + own)
    return prior.centre + share * gap, math.sqrt(share * own)

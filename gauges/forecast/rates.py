"""Bayes' rule for a gauge: how well each of a ladder of wear rates explains its readings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import xlogy

from gauges.forecast.following import State, follow, steps_of
from gauges.forecast.history import Figure, Track
from gauges.forecast.scatter import OWN_VARIANCE, Scatter

# Degrees of freedom of the Student's t for log rates: its tails let an odd gauge overrule its peers.
TAILS = 8

# Rungs are close at the middle and far apart at the ends, so a poor first guess costs little accuracy.
_STEP = 0.52
_RUNGS = _STEP * np.arange(-5, 6)
_T_DENSITY = math.gamma((TAILS + 1) / 2) / math.gamma(TAILS / 2) / math.sqrt(TAILS * math.pi)


@dataclass(frozen=True, slots=True)
class Prior:
    """What similar gauges say: the centre and spread of log rates, and the share that does not wear."""

    centre: Figure
    spread: Figure
    idle: Figure


class Candidate(NamedTuple):
    """One rate, with the state in which it leaves the gauge at the last visit."""

    weight: Figure
    log_rate: Figure
    width: Figure  # of its rung, in log rate
    state: State


@dataclass(frozen=True, slots=True)
class Ladder:
    """All the candidates. The first axis of each array runs over them."""

    every: Candidate

    def __len__(self) -> int:
        return len(self.every.weight)

    def __getitem__(self, rung: int) -> Candidate:
        weight, log_rate, width, *state = (
            figure[rung] for figure in np.broadcast_arrays(*self.every[:3], *self.every.state)
        )
        return Candidate(weight, log_rate, width, State(*state))

    def __iter__(self) -> Iterator[Candidate]:
        return map(self.__getitem__, range(len(self)))


@dataclass(frozen=True, slots=True)
class Belief:
    """The candidates' weights sum to 1, given that the gauge wears; `idle` is the chance that it does not."""

    candidates: Ladder
    idle: Figure
    log_evidence: Figure

    def log_rate(self) -> tuple[Figure, Figure]:
        """Mean and variance."""
        weight, log_rate, *_rest = self.candidates.every
        mean = (weight * log_rate).sum(0)
        return mean, (weight * (log_rate - mean) ** 2).sum(0)


def weigh(track: Track, prior: Prior, scatter: Scatter) -> Belief:
    middle, scale = _first_guess(track, prior, scatter)
    rungs = _RUNGS.reshape(-1, *[1] * np.ndim(middle))
    log_rate, width = middle + scale * np.sinh(rungs), scale * _STEP * np.cosh(rungs)
    # An idle gauge is followed as one more rung, at a rate of nothing.
    rates = np.concatenate([np.exp(log_rate), np.zeros_like(log_rate[:1])])
    fit, state = follow(track, steps_of(track, scatter), rates, scatter)
    distance = (log_rate - prior.centre) / prior.spread
    scores = fit[:-1] + np.log(width) - (TAILS + 1) / 2 * np.log1p(distance * distance / TAILS)
    best = scores.max(0)
    weights = np.exp(scores - best)
    total = weights.sum(0)
    still = fit[-1] + xlogy(1, prior.idle)
    evidence = log_sum(best + np.log(total * _T_DENSITY / prior.spread * (1 - prior.idle)), still)
    wearing = State(*(figure[:-1] if np.ndim(figure) == rates.ndim else figure for figure in state))
    ladder = Ladder(Candidate(weights / total, log_rate, width, wearing))
    return Belief(ladder, np.exp(still - evidence), evidence)


def log_sum(a: Figure, b: Figure) -> Figure:
    """log(exp(a) + exp(b)), without underflow."""
    return np.logaddexp(a, b)


def _first_guess(track: Track, prior: Prior, scatter: Scatter) -> tuple[Figure, Figure]:
    """Where to stand the ladder, and its scale: the prior and the overall rise, weighted by precision."""
    if len(track.times) == 1:
        return prior.centre, prior.spread
    rise = np.maximum(track.rise, 0.0)
    extra = np.minimum(scatter.run_in, 0.8 * rise) * track.starts_new
    rise = rise - extra
    error = np.sqrt(
        2 * scatter.noise**2
        + scatter.burst * np.maximum(rise, scatter.burst)
        + (scatter.drift * rise) ** 2 / (1 + track.span / (2 * scatter.memory))
        + OWN_VARIANCE * extra**2
    )
    pace = scatter.pace((track.wears[0] + track.wears[-1]) / (2 * track.allowance))
    gap = np.log(np.maximum(rise, error) / (track.span * pace)) - prior.centre
    own = (error / np.maximum(rise, error)) ** 2
    peers = (TAILS * prior.spread**2 + gap**2) / (TAILS + 1)
    share, says_nothing = peers / (peers + own), (rise < error) & (gap > 0)
    return (
        np.where(says_nothing, prior.centre, prior.centre + share * gap),
        np.where(says_nothing, prior.spread, np.sqrt(share * own)),
    )

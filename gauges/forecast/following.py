"""A Kalman filter that follows a gauge's wear and load through its readings, at one rate."""

from itertools import pairwise
from typing import NamedTuple

from numpy import exp, log, maximum, sqrt

from gauges.forecast.history import Figure, Track
from gauges.forecast.scatter import (
    OWN_VARIANCE,
    STRAY_NOISE,
    TINY,
    Scatter,
    Spell,
    bursts_in,
    running_in,
    skewed,
)

# The time since the visit before, the reading, and that time's spell.
Step = tuple[Figure, Figure, Spell]


class State(NamedTuple):
    """Where a gauge stands at its last visit."""

    wear: Figure
    load: Figure
    variance: Figure  # of the wear
    covariance: Figure
    load_variance: Figure
    run_in_left: Figure

    def doubt_after(self, spell: Spell, rate: Figure) -> Figure:
        """The variance of the wear at the end of a spell, without bursts and run-in."""
        lever = rate * spell.carried
        from_load = lever * (2 * self.covariance + lever * self.load_variance)
        return maximum(0.0, self.variance + from_load) + rate * rate * spell.work_variance


class _Way(NamedTuple):
    """One way in which a reading may have come about: its likelihood, with that one's slope and curvature."""

    odds: Figure
    pull: Figure
    bend: Figure

    @classmethod
    def of(cls, chance: Figure, miss: Figure, variance: Figure, least: float = 0.0) -> "_Way":
        precision = 1 / variance
        pull = miss * precision
        odds = chance * exp(-0.5 * miss * pull) * sqrt(precision) + least
        return cls(odds, odds * pull, odds * (precision - pull * pull))


def steps_of(track: Track, scatter: Scatter) -> list[Step]:
    return [
        (b - a, reading, scatter.spell(b - a))
        for (a, b), reading in zip(pairwise(track.times), track.wears[1:], strict=True)
    ]


def follow(track: Track, steps: list[Step], base_rate: Figure, scatter: Scatter) -> tuple[Figure, State]:
    """The readings' log likelihood, less its constant, and the state that they lead to."""
    noise, size, share, pace = scatter.noise**2, scatter.burst_size, scatter.burst_share, scatter.pace
    wear, allowance, run_in = track.wears[0], track.allowance, scatter.run_in * track.starts_new
    strays, excess = scatter.strays, (STRAY_NOISE**2 - 1) * noise
    variance, load_variance = scatter.reading_variance, scatter.drift**2
    fit = load = covariance = 0.0 * base_rate
    # No update is made in place, since the arrays grow in shape and some are the caller's.
    for length, reading, (kept, carried, new_work, new_covariance, new_load) in steps:
        rate = base_rate * pace((wear + base_rate * length / 2) / allowance)
        worn, lever = rate * length, rate * carried
        sudden, extra = share * worn, running_in(run_in, worn)
        wear, run_in = wear + worn - sudden + lever * load + extra, run_in - extra
        from_load = lever * (2 * covariance + lever * load_variance) + rate * rate * new_work
        variance = variance + from_load + OWN_VARIANCE * extra * extra
        covariance = kept * (covariance + lever * load_variance) + rate * new_covariance
        load, load_variance = kept * load, kept * kept * load_variance + new_load
        miss, total = reading - wear, maximum(variance, 0.0) + noise
        # The interval was calm, or its reading is a stray, or it held small bursts or large ones.
        chance, mean, spread = bursts_in(sudden, size)
        calm, stray, *burst = (
            _Way.of((1 - chance) * (1 - strays), miss, total),
            _Way.of((1 - chance) * strays, miss, total + excess, TINY),
            *(
                _Way.of(chance * odds, miss - jump, total + more)
                for odds, jump, more in skewed(mean, spread, size)
            ),
        )
        any_way, pull, bend = (a + b + c + d for a, b, c, d in zip(calm, stray, *burst, strict=True))
        fit, pull, bend = fit + log(any_way), pull / any_way, bend / any_way
        if_stray, stray_pull, stray_bend = (figure / any_way for figure in stray)
        # The slope and the curvature of that likelihood in the predicted wear give the update.
        error = noise * pull + excess * stray_pull
        wear, load = reading - error, load + covariance * pull
        load_variance = load_variance - covariance * covariance * (bend + pull * pull)
        covariance = covariance * (noise * bend + excess * stray_bend + error * pull)
        variance = noise * (1 - noise * bend) - error * error
        variance = variance + excess * (if_stray - (2 * noise + excess) * stray_bend)
    # Sudden damage must not be put down to an error of reading while no later visit has shown it to be one.
    wear = maximum(wear, track.wears[-1] - 2 * scatter.noise)
    return fit, State(wear, load, maximum(variance, noise / 100), covariance, load_variance, run_in)

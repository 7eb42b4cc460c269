"""A Kalman filter that follows a gauge's wear and load through its readings, at one rate."""

from itertools import pairwise
from math import exp, log, sqrt
from typing import NamedTuple

from gauges.forecast.history import Track
from gauges.forecast.scatter import OWN_VARIANCE, STRAY_NOISE, Scatter, Spell, bursts_in, running_in

_TINY = 1e-300

# The time since the visit before, the reading, and that time's spell.
Step = tuple[float, float, Spell]


class State(NamedTuple):
    """Where a gauge stands at its last visit."""

    wear: float
    load: float
    variance: float  # of the wear
    covariance: float
    load_variance: float
    run_in_left: float

    def doubt_after(self, spell: Spell, rate: float) -> float:
        """The variance of the wear at the end of a spell, without bursts and run-in."""
        lever = rate * spell.carried
        from_load = lever * (2 * self.covariance + lever * self.load_variance)
        return max(0.0, self.variance + from_load) + rate * rate * spell.work_variance


def steps_of(track: Track, scatter: Scatter) -> list[Step]:
    return [
        (b - a, reading, scatter.spell(b - a))
        for (a, b), reading in zip(pairwise(track.times), track.wears[1:], strict=True)
    ]


def follow(track: Track, steps: list[Step], base_rate: float, scatter: Scatter) -> tuple[float, State]:
    """The readings' log likelihood, less its constant, and the state that they lead to."""
    noise, size, share, pace = scatter.noise**2, scatter.burst_size, scatter.burst_share, scatter.pace
    wear, allowance, run_in = track.wears[0], track.allowance, scatter.run_in if track.starts_new else 0.0
    strays, excess = scatter.strays, (STRAY_NOISE**2 - 1) * noise
    variance, load_variance = scatter.reading_variance, scatter.drift**2
    fit = load = covariance = 0.0
    for length, reading, (kept, carried, new_work, new_covariance, new_load) in steps:
        rate = base_rate * pace((wear + base_rate * length / 2) / allowance)
        worn, lever = rate * length, rate * carried
        sudden = share * worn
        wear += worn - sudden + lever * load
        variance += lever * (2 * covariance + lever * load_variance) + rate * rate * new_work
        covariance = kept * (covariance + lever * load_variance) + rate * new_covariance
        load, load_variance = kept * load, kept * kept * load_variance + new_load
        if run_in:
            extra = running_in(run_in, worn)
            run_in -= extra
            wear += extra
            variance += OWN_VARIANCE * extra * extra
        miss, total = reading - wear, (variance if variance > 0 else 0.0) + noise
        # The interval was calm, or held bursts, or its reading is a stray. Follow each, then merge by odds.
        chance, jump, jump_variance = bursts_in(sudden, size)
        jump_miss, jump_total, stray_total = miss - jump, total + jump_variance, total + excess
        calm_pull, burst_pull, stray_pull = miss / total, jump_miss / jump_total, miss / stray_total
        calm = (1 - chance) * (1 - strays) * exp(-miss * calm_pull / 2) / sqrt(total)
        burst = chance * exp(-jump_miss * burst_pull / 2) / sqrt(jump_total)
        stray = (1 - chance) * strays * exp(-miss * stray_pull / 2) / sqrt(stray_total) + _TINY
        any_way = calm + burst + stray
        fit += log(any_way)
        calm, burst, stray = calm / any_way, burst / any_way, stray / any_way
        # The slope and the curvature of that likelihood in the predicted wear give the update.
        pull = calm * calm_pull + burst * burst_pull + stray * stray_pull
        stray_bend = stray * (1 / stray_total - stray_pull * stray_pull)
        bend = (
            calm * (1 / total - calm_pull * calm_pull)
            + burst * (1 / jump_total - burst_pull * burst_pull)
            + stray_bend
        )
        error = noise * pull + excess * stray * stray_pull
        wear, load = reading - error, load + covariance * pull
        load_variance -= covariance * covariance * (bend + pull * pull)
        covariance *= noise * bend + excess * stray_bend + error * pull
        variance = noise * (1 - noise * bend) - error * error
        variance += excess * (stray - (2 * noise + excess) * stray_bend)
    # Sudden damage must not be put down to an error of reading while no later visit has shown it to be one.
    wear = max(wear, track.wears[-1] - 2 * scatter.noise)
    return fit, State(wear, load, max(variance, noise / 100), covariance, load_variance, run_in)

"""From a belief about the rate to the time left, and to the chance of a later reading."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from gauges.forecast.history import Figure, History, Track
from gauges.forecast.rates import Belief
from gauges.forecast.scatter import OWN_VARIANCE, Scatter, bursts_in, running_in

_NEGLIGIBLE = 1e-4
# The filter takes the load as normal, but no gauge does less than no work.
_LEAST_LOAD = -0.8
_HALVINGS = 9


class Lives(NamedTuple):
    """The time left as a mix of gamma distributions, each by its cube root, which is nearly normal."""

    weight: Figure
    mean: Figure
    deviation: Figure

    @classmethod
    def mixed(cls, parts: Sequence["Lives"], shares: Sequence[float]) -> "Lives":
        weighted = [
            part._replace(weight=share * part.weight) for part, share in zip(parts, shares, strict=True)
        ]
        return cls(*map(np.concatenate, zip(*weighted, strict=True)))

    def time_by(self, chance: Figure) -> Figure:
        """By bisection, and a last step along the chord."""
        counts = self.weight > _NEGLIGIBLE
        ends = [
            np.where(counts, np.maximum(self.mean - 2 * self.deviation, 0), np.inf).min(0),
            np.where(counts, self.mean + 2 * self.deviation, 0).max(0),
        ]
        (low, high), too_few, too_many = ends, -chance, 1 - chance
        for _ in range(_HALVINGS):
            point = (low + high) / 2
            miss = (self.weight * ndtr((point - self.mean) / self.deviation)).sum(0) - chance
            low, too_few = np.where(miss <= 0, (point, miss), (low, too_few))
            high, too_many = np.where(miss > 0, (point, miss), (high, too_many))
        return (low + (high - low) * too_few / (too_few - too_many)) ** 3


def lives_of(belief: Belief, scatter: Scatter, allowance: Figure) -> Lives:
    """Of a gauge that wears. The cube root is Wilson and Hilferty's approximation."""
    weight, log_rate, width, state = belief.candidates.every
    # Gauges age unalike. The way that is left lies about half an allowance beyond the way that was seen.
    unlike = OWN_VARIANCE * (np.log(scatter.ageing) / 2) ** 2
    # The gauge passed its last visit, so some room is left even if the filter puts it at the limit.
    room = np.maximum(allowance - state.wear, np.sqrt(state.variance) / 2)
    extra = state.run_in_left * room / (state.run_in_left + room)
    # The burst that crosses the limit overshoots it, which takes that much longer on average.
    need = room - extra + scatter.burst / 2
    # Simpson's rule for the time that each µm of the way takes.
    first, middle, last = (1 / scatter.pace(1 - part * room / allowance) for part in (1, 0.5, 0))
    rate = np.exp(log_rate) * 6 / (first + 4 * middle + last)
    time = _time_for(need / rate, state.load, scatter.memory)
    doubt = state.doubt_after(scatter.spell(time), rate)
    doubt = doubt + OWN_VARIANCE * extra**2 + scatter.burst * (need - scatter.burst / 4)
    ninth = np.minimum(doubt / need**2 + unlike + width**2 / 12, 3.0) / 9
    root = np.cbrt(time)
    return Lives(weight, root * (1 - ninth), root * np.sqrt(ninth))


def times_left(
    belief: Belief, scatter: Scatter, allowance: Figure, chances: tuple[float, ...]
) -> list[Figure]:
    """The times by which a wearing gauge has reached its limit with each of the given chances."""
    return list(map(lives_of(belief, scatter, allowance).time_by, chances))


def _time_for(work: Figure, load: Figure, memory: Figure) -> Figure:
    """How long it takes to do what is `work` at the usual load, as the present one fades. Newton's method."""
    load = np.maximum(load, _LEAST_LOAD)
    time = work / (1 + load)
    for _ in range(4):
        gone = -np.expm1(-time / memory)
        time = time - (time + load * memory * gone - work) / (1 + load * (1 - gone))
    return time


def chance_below(
    belief: Belief, scatter: Scatter, history: History | Track, ahead: Figure, reading: Figure
) -> Figure:
    """The chance that a visit `ahead` of the history's last reads less than `reading`."""
    track = history if isinstance(history, Track) else Track.of(history)
    weight, log_rate, _width, state = belief.candidates.every
    spell, rate = scatter.spell(ahead), np.exp(log_rate)
    rate = rate * scatter.pace((state.wear + rate * ahead / 2) / track.allowance)
    extra, sudden = running_in(state.run_in_left, rate * ahead), scatter.burst_share * rate * ahead
    miss = reading - (state.wear + rate * (ahead + state.load * spell.carried) - sudden + extra)
    doubt = state.doubt_after(spell, rate) + scatter.reading_variance + OWN_VARIANCE * extra**2
    chance, jump, jump_variance = bursts_in(sudden, scatter.burst_size)
    calm, burst = ndtr(miss / np.sqrt(doubt)), ndtr((miss - jump) / np.sqrt(doubt + jump_variance))
    below = (weight * ((1 - chance) * calm + chance * burst)).sum(0)
    if_idle = ndtr((reading - track.wears[-1]) / np.sqrt(2 * scatter.reading_variance))
    return (1 - belief.idle) * below + belief.idle * if_idle

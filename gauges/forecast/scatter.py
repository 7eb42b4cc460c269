"""How wear departs from a straight line."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gauges.forecast.history import Figure

# Run-in starts at this many times the steady rate, and dies away as it is used up.
RUN_IN_PACE = 10.0
# Relative variance of the run-in, and of the log of the ageing, from one gauge to the next.
OWN_VARIANCE = 0.25
# A stray reading has this many times the usual noise.
STRAY_NOISE = 4.0
# No reading is trusted to better than this share of the allowance.
LEAST_NOISE = 0.005
# The drift, before the data speak.
DRIFT = 0.2
# Gauges' rates are compared as they are at this share of the allowance, where most readings lie.
_REFERENCE = 0.25
# Added where 0 would be divided by 0.
TINY = 1e-200


class Spell(NamedTuple):
    """What a stretch of time makes of the load, which is the workload's relative excess over the usual.

    The load is an Ornstein-Uhlenbeck process. The work done is its integral.
    """

    kept: Figure  # the share of the present load that is left at the end
    carried: Figure  # the work that each unit of the present load adds
    work_variance: Figure
    covariance: Figure
    load_variance: Figure


@dataclass(frozen=True, slots=True)
class Scatter:
    noise: Figure  # standard deviation of a reading, µm
    strays: Figure  # the share of readings that are less sure, as from dirt or a warm gauge
    burst_share: Figure  # the part of the wear that comes in sudden steps
    burst_size: Figure  # their mean size, µm
    drift: Figure  # standard deviation of the load
    memory: Figure  # how long a load lasts, on the axis of the visits
    run_in: Figure  # extra wear of a new gauge, µm
    ageing: Figure  # the rate at the wear limit over the rate when new
    seen: Figure = 1.0  # the share of the allowance through which gauges have been followed
    beyond: Figure = 1.0  # a further factor on the ageing, for the wear past that share

    @property
    def burst(self) -> Figure:
        """The variance that bursts add for each µm of wear."""
        return 2 * self.burst_share * self.burst_size

    @property
    def reading_variance(self) -> Figure:
        """Of all readings, strays included."""
        return self.noise**2 * (1 + self.strays * (STRAY_NOISE**2 - 1))

    def pace(self, used: Figure) -> Figure:
        """The factor on the rate when this share of the allowance is used."""
        used = np.minimum(np.maximum(used, -0.5), 1.0)
        unseen = np.maximum(used - self.seen, 0.0)
        return np.exp(np.log(self.ageing) * (used - _REFERENCE) + np.log(self.beyond) * unseen)

    def spell(self, length: Figure) -> Spell:
        memory, variance = self.memory, self.drift**2
        gone = -np.expm1(-length / memory)
        work = np.maximum(0.0, 2 * (length / memory - gone) - gone * gone)
        return Spell(
            1 - gone,
            memory * gone,
            variance * memory * memory * work,
            variance * memory * gone * gone,
            variance * gone * (2 - gone),
        )


def running_in(left: Figure, worn: Figure) -> Figure:
    """How much of the run-in that is `left` goes while the steady rate wears `worn`."""
    return left * RUN_IN_PACE * worn / (left + RUN_IN_PACE * worn + TINY)


def bursts_in(sudden: Figure, size: Figure) -> tuple[Figure, Figure, Figure]:
    """The chance of any burst where `sudden` µm are due from them; and if so, their sum's mean and variance.

    Bursts come at random (Poisson), with exponentially distributed sizes.
    """
    chance = -np.expm1(-sudden / size)
    jump = (sudden + size * TINY) / (chance + TINY)
    return chance, jump, jump * (2 * size + sudden - jump)


def skewed(jump: Figure, variance: Figure, size: Figure) -> tuple[tuple[float, Figure, Figure], ...]:
    """A sum of bursts as two normal distributions, each with its weight, mean and variance.

    The figures match the exponential distribution of one burst. The more bursts, the less skewed their sum.
    With a single normal distribution, a large early burst would pass for wear that slows down.
    """
    skew = np.sqrt(size / jump)
    gap, narrow = skew * np.sqrt(variance), 1 - 0.856 * skew
    wide = (1 - 0.68 * narrow - 0.49 * skew * skew) / 0.32
    return (0.68, jump - 0.48 * gap, narrow * variance), (0.32, jump + 1.02 * gap, wide * variance)

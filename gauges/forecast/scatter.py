"""How wear departs from a straight line."""

import math
from dataclasses import dataclass
from typing import NamedTuple

# Run-in starts at this many times the steady rate, and dies away as it is used up.
RUN_IN_PACE = 10.0
# Relative variance of the run-in, and of the log of the ageing, from one gauge to the next.
OWN_VARIANCE = 0.25
# A stray reading has this many times the usual noise.
STRAY_NOISE = 4.0
# Gauges' rates are compared as they are at this share of the allowance, where most readings lie.
_REFERENCE = 0.25


class Spell(NamedTuple):
    """What a stretch of time makes of the load, which is the workload's relative excess over the usual.

    The load is an Ornstein-Uhlenbeck process. The work done is its integral.
    """

    kept: float  # the share of the present load that is left at the end
    carried: float  # the work that each unit of the present load adds
    work_variance: float
    covariance: float
    load_variance: float


@dataclass(frozen=True, slots=True)
class Scatter:
    noise: float  # standard deviation of a reading, µm
    strays: float  # the share of readings that are less sure, as from dirt or a warm gauge
    burst_share: float  # the part of the wear that comes in sudden steps
    burst_size: float  # their mean size, µm
    drift: float  # standard deviation of the load
    memory: float  # how long a load lasts, on the axis of the visits
    run_in: float  # extra wear of a new gauge, µm
    ageing: float  # the rate at the wear limit over the rate when new

    @property
    def burst(self) -> float:
        """The variance that bursts add for each µm of wear."""
        return 2 * self.burst_share * self.burst_size

    @property
    def reading_variance(self) -> float:
        """Of all readings, strays included."""
        return self.noise**2 * (1 + self.strays * (STRAY_NOISE**2 - 1))

    def pace(self, used: float) -> float:
        """The factor on the rate when this share of the allowance is used."""
        return math.pow(self.ageing, (-0.5 if used < -0.5 else 1.0 if used > 1 else used) - _REFERENCE)

    def spell(self, length: float) -> Spell:
        memory, variance = self.memory, self.drift**2
        gone = -math.expm1(-length / memory)
        work = max(0.0, 2 * (length / memory - gone) - gone * gone)
        return Spell(
            1 - gone,
            memory * gone,
            variance * memory * memory * work,
            variance * memory * gone * gone,
            variance * gone * (2 - gone),
        )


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

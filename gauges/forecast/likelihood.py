"""The figures that explain a register's readings best, and how sure they are."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logit

from gauges.forecast.history import Figure, Track
from gauges.forecast.rates import Belief, Prior, log_sum, weigh
from gauges.forecast.scatter import DRIFT, LEAST_NOISE, Scatter
from gauges.forecast.stacks import stacked

# No rate is trusted to stay steadier than this.
LEAST_DRIFT = 0.03
# Before the data speak: the spread of log rates, and the standard deviation of the log ageing.
SPREAD = 0.5
AGEING = 1.2
# The chance that a history holds a gross error, such as a slipped decimal point.
_BLUNDER = 1e-4

# The figures are fitted on scales that have no ends, which `Scales.figures` converts.
# On each scale: what is usual before the data speak, and the standard deviation about that.
_USUAL, _DOUBT = np.array(
    [
        (0.0, 0.6),  # run-in, as a share of the usual first step
        (0.0, AGEING),  # log ageing
        (0.0, 3.0),  # shift of the log rates
        (np.log(SPREAD), 0.6),
        (logit(0.01), 1.5),  # idle share
        (np.log(0.02), 0.8),  # noise above the least, as a share of the allowance
        (logit(0.1), 1.5),  # strays, of the most
        (logit(0.1), 2.0),  # burst share, of the most
        (logit(0.25), 1.0),  # burst size, of the largest
        (logit(DRIFT / 1.5), 1.0),  # drift above the least, of the most
        (0.0, 0.8),  # memory
    ]
).T
RUN_IN, LOG_AGEING, SHIFT, LOG_SPREAD = range(4)
EVERY = range(len(_USUAL))
_NUDGE = 0.01
_MOST_ROUNDS = 12


def usual() -> Figure:
    return _USUAL.copy()


@dataclass(frozen=True, slots=True)
class Scales:
    """A register's medians: the allowance, the time between visits, and the wear up to the second visit."""

    allowance: float
    interval: float
    first_step: float

    def figures(self, point: Figure) -> tuple[Scatter, Prior]:
        """The prior's centre is the shift."""
        run_in, ageing, shift, spread, idle, noise, strays, share, size, drift, memory = np.clip(point, -9, 9)
        noise = self.allowance * (LEAST_NOISE + np.exp(noise))
        scatter = Scatter(
            noise,
            strays=0.15 * expit(strays),
            burst_share=0.95 * expit(share),
            # Unbounded, bursts would grow so large and rare that no register could rule them out.
            burst_size=noise + self.allowance / 3 * expit(size),
            drift=LEAST_DRIFT + 1.5 * expit(drift),
            memory=self.interval * 10 ** np.tanh(memory / np.log(10)),
            run_in=self.first_step * abs(run_in),
            ageing=np.exp(ageing),
        )
        return scatter, Prior(shift, np.exp(spread), expit(idle))


def evidence(track: Track, belief: Belief) -> Figure:
    """The log likelihood, with a floor under it so that one blunder cannot spoil the fleet."""
    reach = np.maximum(track.allowance, np.ptp(track.wears, axis=0))
    return log_sum(belief.log_evidence, np.log(_BLUNDER) - (len(track.times) - 1) * np.log(reach))


class Likelihood:
    def __init__(self, tracks: Sequence[Track], centres: Figure, scales: Scales) -> None:
        """`centres` are the log rates that the gauges' traits give."""
        self.stacks = [(track, centres[places]) for places, track in stacked(tracks, 100)]
        self.scales = scales

    def _of_each(self, points: Figure) -> Figure:
        """A row for each point, and a column for each gauge."""
        scatter, base = self.scales.figures(points.T[..., None])
        return np.hstack(
            [
                evidence(track, weigh(track, Prior(centres + base.centre, base.spread, base.idle), scatter))
                for track, centres in self.stacks
            ]
        )

    def around(self, point: Figure, free: Sequence[int]) -> tuple[float, Figure, Figure]:
        """The log posterior's negative, its slope and its curvature, in the free figures.

        The gauges' own slopes give the curvature (Berndt, Hall, Hall and Hausman, 1974).
        """
        each = self._of_each(np.vstack([point, point + _NUDGE * np.eye(len(point))[free]]))
        slopes, oddness = (each[1:] - each[0]) / _NUDGE, (point - _USUAL) / _DOUBT
        curvature = slopes @ slopes.T
        # A difference to one side is the slope half a nudge further on.
        slope = (oddness / _DOUBT)[free] - slopes.sum(1) - np.diag(curvature) * _NUDGE / 2
        return oddness @ oddness / 2 - each[0].sum(), slope, curvature + np.diag(_DOUBT[free] ** -2)

    def best(self, start: Figure, free: Sequence[int]) -> Figure:
        """The search runs in standard errors, and ends within a fraction of one."""
        axes = np.zeros((len(start), len(free)))
        first = self.around(start, free)
        axes[free] = np.linalg.inv(np.linalg.cholesky(first[2])).T

        @lru_cache(maxsize=2)
        def at(*way: float) -> tuple[float, Figure, Figure]:
            cost, slope, curvature = self.around(start + axes @ way, free) if any(way) else first
            return cost, slope @ axes[free], axes[free].T @ curvature @ axes[free]

        found = minimize(
            lambda way: at(*way)[0],
            np.zeros(len(free)),
            jac=lambda way: at(*way)[1],
            hess=lambda way: at(*way)[2],
            method="trust-exact",
            options={"gtol": 0.5, "maxiter": _MOST_ROUNDS, "initial_trust_radius": 8.0},
        )
        point = start + axes @ found.x
        point[RUN_IN] = abs(point[RUN_IN])
        return point

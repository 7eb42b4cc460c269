"""The shape of wear: what a register shows of running in and ageing, and what it does not rule out."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gauges.forecast.history import Figure
from gauges.forecast.scatter import Scatter

# A departure from the straight line is shown if it stands this many standard errors clear.
SHOWN = 3.0
# Slowing must stand clearer, since a false one makes every date too late.
SLOWING_SHOWN = 4.0
# A shape is not ruled out if it lies within this many.
PLAUSIBLE = 1.6
# What is allowed for where no gauge has been followed: ageing by these factors,
FASTEST, SLOWEST = 6.0, 0.7
# and a run-in of this share of the first step.
MOST_RUN_IN = 0.6
# The weights of the plain fit, and of the rivals with the shortest and the longest lives.
SHARES = (0.4, 0.3, 0.3)

_RUN_IN, _LOG_AGEING = np.meshgrid(np.linspace(0, 1, 101), np.arange(-125, 176) / 50)


class Shape(NamedTuple):
    run_in: float  # as a share of the usual first step
    log_ageing: float


# Two visits cannot show a shape, however many gauges have them.
UNSEEN = Shape(0.0, 0.0), Shape(0.0, 0.0), Shape(MOST_RUN_IN, 0.0)


def shapes(estimate: Figure, covariance: Figure) -> tuple[Shape, Shape, Shape]:
    """The plainest that is needed, then the plausible ones with the shortest and the longest lives."""
    gaps = np.stack([_RUN_IN - estimate[0], _LOG_AGEING - estimate[1]], -1)
    misfit = ((gaps @ np.linalg.inv(covariance)) * gaps).sum(-1)
    misfit -= misfit.min()
    plain = misfit + SHOWN**2 * (_RUN_IN > 0) + SHOWN**2 * (_LOG_AGEING > 0)
    plain += SLOWING_SHOWN**2 * (_LOG_AGEING < 0)
    # Roughly the log of the time that is left to a gauge.
    life = _RUN_IN - _LOG_AGEING / 2
    possible = (misfit <= PLAUSIBLE**2) | (plain == plain.min())
    chosen = (
        plain.argmin(),
        np.where(possible, life, np.inf).argmin(),
        np.where(possible, -life, np.inf).argmin(),
    )
    plainest, shortest, longest = (Shape(float(_RUN_IN.flat[n]), float(_LOG_AGEING.flat[n])) for n in chosen)
    floor = min(plainest.log_ageing * 1.5, math.log(SLOWEST))
    return plainest, shortest, longest._replace(log_ageing=max(longest.log_ageing, floor))


def faster_beyond(scatter: Scatter, seen: Figure) -> Scatter:
    return replace(scatter, seen=seen, beyond=max(1.0, FASTEST / scatter.ageing))


def slower_beyond(scatter: Scatter, seen: Figure) -> Scatter:
    return replace(scatter, seen=seen, beyond=min(1.0, SLOWEST / scatter.ageing))

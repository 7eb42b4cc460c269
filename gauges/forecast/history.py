"""What is known of one gauge, and the straight line through it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

T = TypeVar("T")
# A float for one gauge, or a NumPy array whose last axis runs over several. The formulas serve both.
Figure: TypeAlias = Any

MOST_VISITS = 12
# A gauge first seen with less than this share of its allowance used may still have to run in.
NEW_BELOW = 0.5


@dataclass(frozen=True, slots=True)
class Visit:
    """`at` is in days or counted uses; `wear` in µm from the middle of the new zone towards the limit."""

    at: float
    wear: float


@dataclass(frozen=True, slots=True)
class Traits:
    """What makes gauges similar. `size` is in mm; `tolerance` is the workpiece's in µm, 0 if unknown."""

    kind: str
    material: str
    size: float
    tolerance: float
    place: str


@dataclass(frozen=True, slots=True)
class History:
    """One GO member's visits, sorted by `at`. `allowance` is the wear at its wear limit, in µm."""

    traits: Traits
    allowance: float
    visits: tuple[Visit, ...]


@dataclass(frozen=True, slots=True)
class Line:
    """A least-squares line. `scatter` is the readings' standard deviation about it, 0 for two visits."""

    slope: Figure
    scatter: Figure
    leverage: Figure  # the slope's standard error for each µm of scatter
    end: Figure = 0.0  # its wear at the last visit


@dataclass(frozen=True, slots=True)
class Track:
    """A history as the mathematics needs it: one reading for each `at`, counted from the first visit."""

    times: tuple[Figure, ...]
    wears: tuple[Figure, ...]
    allowance: Figure

    @classmethod
    def of(cls, history: History) -> "Track":
        """Of visits that share an `at`, the last stands. The history must have a visit."""
        start = history.visits[0].at
        readings = {visit.at - start: visit.wear for visit in history.visits}
        times = thin(list(readings), MOST_VISITS)
        return cls(tuple(times), tuple([readings[time] for time in times]), history.allowance)

    @property
    def span(self) -> Figure:
        return self.times[-1]

    @property
    def rise(self) -> Figure:
        return self.wears[-1] - self.wears[0]

    @property
    def starts_new(self) -> Figure:
        return self.wears[0] < NEW_BELOW * self.allowance

    def line(self) -> Line:
        """Needs two visits."""
        count = len(self.times)
        mean_time, mean_wear = sum(self.times) / count, sum(self.wears) / count
        points = [(t - mean_time, w - mean_wear) for t, w in zip(self.times, self.wears, strict=True)]
        squares = sum([t * t for t, _ in points])
        slope = sum([t * w for t, w in points]) / squares
        residual = sum([(w - slope * t) ** 2 for t, w in points])
        scatter = (residual / (count - 2)) ** 0.5 if count > 2 else 0.0
        return Line(slope, scatter, squares**-0.5, mean_wear + slope * points[-1][0])


def thin(items: Sequence[T], most: int) -> Sequence[T]:
    """At most `most` items, evenly spread, the first and last among them."""
    if len(items) <= most:
        return items
    return [items[index * (len(items) - 1) // (most - 1)] for index in range(most)]

"""A shorter or longer calibration interval.

The next calibration should fall before the end can reach its wear limit. The forecast says when that may be.
For an end that has none, the control-chart method of ILAC G24 does: drift plus twice the scatter.
"""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

FEWEST_VISITS = 3
LONGEST_MONTHS = 60
DAYS_A_MONTH = 365.25 / 12
# Only this share of the time to the limit is spent, since three points say little about the scatter.
RESERVE = 0.8


@dataclass(frozen=True)
class Proposal:
    months: int
    # In the unit of the wear figures that were given; the drift is per year.
    drift: float
    scatter: float
    margin: float


def propose(points: Sequence[tuple[float, float]], allowance: float, months_now: float) -> Proposal | None:
    """From (day, wear) points in order of date. None when there are too few, or the interval suits."""
    days, wear = [day for day, _wear in points], [wear for _day, wear in points]
    if len(set(days)) < FEWEST_VISITS or wear[-1] > allowance:
        return None
    slope, intercept = statistics.linear_regression(days, wear)
    scatter = math.sqrt(sum((w - slope * d - intercept) ** 2 for d, w in points) / (len(points) - 2))
    margin = allowance - wear[-1]
    room = max(0.0, margin - 2 * scatter)
    # A gauge that grows drifts out of its zone too, so the direction is no comfort.
    safe = RESERVE * room / max(abs(slope), 1e-12) / DAYS_A_MONTH
    months = months_for(safe, months_now, days)
    if not months or (months > months_now and slope < 0):
        return None
    return Proposal(months, slope * 365.25, scatter, margin)


def months_for(safe: float, months_now: float, days: Sequence[float]) -> int | None:
    """From the months that are safe, and the days of the visits. None when the interval suits."""
    # Lengthen by half at the most, and never past the span of time that the visits cover.
    longest = min(1.5 * months_now, (days[-1] - days[0]) / DAYS_A_MONTH, LONGEST_MONTHS)
    months = max(1, int(min(safe, max(months_now, longest))))
    longer = months >= max(1.2 * months_now, months_now + 1) and len(set(days)) >= FEWEST_VISITS
    shorter = safe < months_now and months <= months_now - 0.5
    return months if longer or shorter else None

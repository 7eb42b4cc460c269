"""A shorter or longer calibration interval, by the control-chart method of ILAC G24.

Drift and scatter come from the gauge's own calibrations plotted against time. The next calibration should
fall before drift plus twice the scatter can carry the member from its last size to its wear limit.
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
    # Lengthen by half at the most, and never past the span of time that the chart covers.
    longest = min(1.5 * months_now, (days[-1] - days[0]) / DAYS_A_MONTH, LONGEST_MONTHS)
    months = max(1, int(min(safe, max(months_now, longest))))
    longer = months >= max(1.2 * months_now, months_now + 1) and slope >= 0
    shorter = safe < months_now and months <= months_now - 0.5
    return Proposal(months, slope * 365.25, scatter, margin) if longer or shorter else None

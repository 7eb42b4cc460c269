"""One gauge's forecast, or the reason why it has none."""

import math
from dataclasses import dataclass
from enum import StrEnum

from gauges.forecast.fitting import DRIFT, LEAST_NOISE
from gauges.forecast.fleet import Fleet
from gauges.forecast.history import History, Track
from gauges.forecast.outlook import times_left
from gauges.forecast.rates import TAILS, Belief, Prior, weigh
from gauges.forecast.scatter import Scatter

EARLY, EXPECTED, LATE = 0.1, 0.5, 0.9
# If a gauge may well be idle, its 90% point is "never"; this point for a wearing gauge then stands in.
_LATEST = 0.97
# The spread of log rates allowed to a gauge without peers: wide enough to leave the say to its readings.
_OPEN_SPREAD = 1.0
# Two visits cannot show their own noise. As shares of the allowance: what it is taken to be, and the wear
# between them that is too much to be noise.
_UNSEEN_NOISE = 0.05
_CLEAR_STEP = 0.25


class Reason(StrEnum):
    TOO_LITTLE = "too-little"
    NOT_WEARING = "not-wearing"
    WORN_OUT = "worn-out"


@dataclass(frozen=True, slots=True)
class Forecast:
    """When the wear limit is reached: the 10%, 50% and 90% points, on the axis of the visits.

    `rate` is the steady rate at its present wear, in µm for each unit of that axis.
    `own_share` runs from 0 (all from similar gauges) to 1 (all from the gauge's own history).
    """

    rate: float
    early: float
    expected: float
    late: float
    own_share: float


@dataclass(frozen=True, slots=True)
class NoForecast:
    reason: Reason


@dataclass(frozen=True, slots=True)
class Assessment:
    """What a forecast is made from."""

    belief: Belief
    scatter: Scatter
    own_share: float


def forecast(history: History, fleet: Fleet) -> Forecast | NoForecast:
    """The fleet must have been fitted on the same axis as the history."""
    assessment = assess(history, fleet)
    return NoForecast(assessment) if isinstance(assessment, Reason) else dates_of(history, assessment)


def dates_of(history: History, assessment: Assessment) -> Forecast:
    belief = assessment.belief
    chances = tuple(min(chance / (1 - belief.idle), _LATEST) for chance in (EARLY, EXPECTED, LATE))
    left = times_left(belief, assessment.scatter, history.allowance, chances)
    early, expected, late = sorted(history.visits[-1].at + time for time in left)
    rate = math.exp(belief.log_rate()[0]) * assessment.scatter.pace(
        history.visits[-1].wear / history.allowance
    )
    return Forecast(rate, early, expected, late, assessment.own_share)


def assess(history: History, fleet: Fleet) -> Assessment | Reason:
    if not history.visits:
        return Reason.TOO_LITTLE
    if history.visits[-1].wear > history.allowance:
        return Reason.WORN_OUT
    track = Track.of(history)
    prior, scatter = fleet.prior(history.traits), fleet.scatter
    if prior is None or scatter is None:
        return _alone(track, scatter)
    if _is_still(track, scatter.noise, prior, fleet.interval):
        return Reason.NOT_WEARING
    belief = weigh(track, prior, scatter)
    if belief.idle > 0.5:
        return Reason.NOT_WEARING if track.span else Reason.TOO_LITTLE
    before = prior.spread**2 * TAILS / (TAILS - 2)
    mean, after = belief.log_rate()
    # A gauge that has moved far from its peers rests on its own history, however vague that is.
    own_share = 1 - after / (before + (mean - prior.centre) ** 2) if track.span else 0.0
    return Assessment(belief, scatter, max(0.0, own_share))


def _is_still(track: Track, noise: float, prior: Prior, interval: float) -> bool:
    """Whether it has clearly grown, or stayed flat over three visits and long enough for that to tell."""
    if not track.span:
        return False
    line = track.line()
    if line.slope < -3 * noise * line.leverage:
        return True
    flat = max(line.slope * track.span, track.wears[-1] - track.wears[0]) <= noise
    peers_wore = math.exp(prior.centre) * track.span
    return flat and len(track.times) >= 3 and (peers_wore >= 4 * noise or track.span >= 2.5 * interval)


def _alone(track: Track, known: Scatter | None) -> Assessment | Reason:
    """Without peers, a gauge needs a slope of twice its standard error, from three visits or a large step."""
    spare = len(track.times) - 2
    if spare < 1 and track.rise < _CLEAR_STEP * track.allowance:
        return Reason.TOO_LITTLE
    line = track.line()
    assumed = (LEAST_NOISE if spare else _UNSEEN_NOISE) * track.allowance
    noise = max(line.scatter, known.noise if known else assumed)
    if line.slope * track.span <= noise:
        return Reason.NOT_WEARING
    if line.slope < 2 * noise * line.leverage:
        return Reason.TOO_LITTLE
    # Scatter judged from so few readings is itself uncertain. This follows Student's t at its 90% point.
    noise = max(noise, line.scatter * (1 + 1 / max(1, spare)))
    scatter = Scatter(
        noise,
        strays=0.0,
        burst_share=0.0,
        burst_size=noise,
        drift=DRIFT,
        memory=track.span,
        run_in=0.0,
        ageing=1.0,
    )
    return Assessment(weigh(track, Prior(math.log(line.slope), _OPEN_SPREAD, 0.0), scatter), scatter, 1.0)

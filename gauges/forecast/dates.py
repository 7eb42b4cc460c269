"""A gauge's forecast, or the reason why it has none."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from gauges.forecast import shapes
from gauges.forecast.fleet import Fleet
from gauges.forecast.history import Figure, History, Track
from gauges.forecast.outlook import Lives, chance_below, lives_of
from gauges.forecast.rates import TAILS, Belief, Prior, weigh
from gauges.forecast.scatter import DRIFT, LEAST_NOISE, Scatter
from gauges.forecast.stacks import stacked

EARLY, EXPECTED, LATE = 0.1, 0.5, 0.9
# If a gauge may well be idle, its 90% point is "never"; this point for a wearing gauge then stands in.
_LATEST = 0.97
# The spread of log rates allowed to a gauge without peers: wide enough to leave the say to its readings.
_OPEN_SPREAD = 1.0
# Two visits cannot show their own noise. It is taken to be this share of the allowance.
_UNSEEN_NOISE = 0.03
# A date rests on little data until gauges have been followed through this share of their allowance.
_WELL_SEEN = 0.5
# A gauge outruns its fit if it has worn this many times as much, and more than this many times the noise.
_OUTRUN, _CLEAR = 2.0, 6.0
# A register has shown bursts if they make this share of its wear.
_BURSTY = 0.3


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
    little_data: bool = False


@dataclass(frozen=True, slots=True)
class NoForecast:
    reason: Reason


@dataclass(frozen=True, slots=True)
class Assessment:
    """What a forecast is made from: the belief under the plain fit, and under each of its rivals."""

    belief: Belief
    scatter: Scatter
    own_share: Figure
    rivals: tuple[tuple[Belief, Scatter], ...] = ()
    stands_alone: bool = False
    # The value of its `Reason`, for a gauge that gets no date.
    undated: Figure = ""

    @property
    def fits(self) -> list[tuple[Belief, Scatter]]:
        return [(self.belief, self.scatter), *self.rivals]

    @property
    def shares(self) -> Sequence[float]:
        return shapes.SHARES if self.rivals else (1.0,)

    def chance_below(self, track: Track, ahead: Figure, reading: Figure) -> Figure:
        chances = [chance_below(*fit, track, ahead, reading) for fit in self.fits]
        return np.average(chances, 0, self.shares)


def forecast(history: History, fleet: Fleet) -> Forecast | NoForecast:
    """The fleet must have been fitted on the same axis as the history."""
    assessment = assess(history, fleet)
    return NoForecast(assessment) if isinstance(assessment, Reason) else dates_of(history, assessment)


def forecast_all(histories: Sequence[History], fleet: Fleet) -> list[Forecast | NoForecast]:
    """As `forecast` for each, but many times faster."""
    if len(histories) == 1:
        return [forecast(histories[0], fleet)]
    found: list[Forecast | NoForecast] = [NoForecast(_at_a_glance(h) or Reason.TOO_LITTLE) for h in histories]
    for places, track, assessment in assess_all(histories, fleet):
        last = np.array([histories[place].visits[-1].at for place in places])
        columns = np.broadcast_arrays(assessment.undated, *figures_of(track, last, assessment))
        for place, undated, *figures in zip(places, *(column.tolist() for column in columns), strict=True):
            found[place] = NoForecast(Reason(undated)) if undated else Forecast(*figures)
    return found


def dates_of(history: History, assessment: Assessment) -> Forecast:
    figures = figures_of(Track.of(history), history.visits[-1].at, assessment)
    return Forecast(*(np.asarray(figure).item() for figure in figures))


def figures_of(track: Track, last: Figure, assessment: Assessment) -> tuple[Figure, ...]:
    """The fields of `Forecast`. Only the plain fit gives the expected date; all fits give the other two."""
    belief, lives = assessment.belief, [lives_of(*fit, track.allowance) for fit in assessment.fits]
    wears, every = np.maximum(1 - belief.idle, EARLY), Lives.mixed(lives, assessment.shares)
    early, expected, late = (
        these.time_by(np.minimum(chance / wears, _LATEST))
        for these, chance in ((every, EARLY), (lives[0], EXPECTED), (every, LATE))
    )
    rate = np.exp(belief.log_rate()[0]) * assessment.scatter.pace(track.wears[-1] / track.allowance)
    seen = assessment.fits[-1][1].seen
    if len(track.times) > 1:
        line = track.line()
        outruns = _outruns(track, rate, assessment.scatter, seen)
        by_line = (assessment.stands_alone | outruns) & (assessment.undated == "")
        rate = np.where(by_line, line.slope, rate)
        expected = np.where(by_line, np.maximum(track.allowance - line.end, 0.0) / rate, expected)
        early = np.where(outruns, np.minimum(early, expected / _OUTRUN), early)
    little_data = (len(track.times) < 3) | (seen < _WELL_SEEN)
    dates = last + np.minimum(early, expected), last + expected, last + np.maximum(late, expected)
    return rate, *dates, assessment.own_share, little_data


def _outruns(track: Track, rate: Figure, scatter: Scatter, seen: float) -> Figure:
    """The fit takes such wear for a burst, which is not counted on until the register has shown bursts."""
    worn = track.line().slope * track.span - scatter.run_in * track.starts_new
    is_plain = (seen == 0) | (scatter.burst_share < _BURSTY)
    return is_plain & (worn > np.maximum(_OUTRUN * rate * track.span, _CLEAR * scatter.noise))


def _at_a_glance(history: History) -> Reason | None:
    if not history.visits:
        return Reason.TOO_LITTLE
    return Reason.WORN_OUT if history.visits[-1].wear > history.allowance else None


def assess(history: History, fleet: Fleet) -> Assessment | Reason:
    if reason := _at_a_glance(history):
        return reason
    track, prior = Track.of(history), fleet.prior(history.traits)
    if not (prior or track.span):
        return Reason.TOO_LITTLE
    found = _among_peers(track, prior, fleet) if prior else _alone(track, fleet.scatter)
    return Reason(str(found.undated)) if found.undated != "" else found


def assess_all(histories: Sequence[History], fleet: Fleet) -> Iterator[tuple[list[int], Track, Assessment]]:
    """In stacks, with their places. Those are left out that are worn out, or alone with one visit."""
    tracks = {place: Track.of(h) for place, h in enumerate(histories) if not _at_a_glance(h)}
    priors = {place: prior for place in tracks if (prior := fleet.prior(histories[place].traits))}
    peers, alone = list(priors), [place for place in tracks if place not in priors and tracks[place].span]
    for some, track in stacked([tracks[place] for place in peers]):
        places = [peers[n] for n in some]
        prior = Prior(*np.array([(p.centre, p.spread, p.idle) for p in map(priors.__getitem__, places)]).T)
        yield places, track, _among_peers(track, prior, fleet)
    for some, track in stacked([tracks[place] for place in alone]):
        yield [alone[n] for n in some], track, _alone(track, fleet.scatter)


def _among_peers(track: Track, prior: Prior, fleet: Fleet) -> Assessment:
    assert fleet.scatter
    belief = weigh(track, prior, fleet.scatter)
    rivals = tuple((weigh(track, rival.prior(prior), rival.scatter), rival.scatter) for rival in fleet.rivals)
    if len(track.times) == 1:
        undated = np.where(belief.idle > 0.5, Reason.TOO_LITTLE, "")
        return Assessment(belief, fleet.scatter, 0.0, rivals, undated=undated)
    before = prior.spread**2 * TAILS / (TAILS - 2)
    mean, after = belief.log_rate()
    # A gauge that has moved far from its peers rests on its own history, however vague that is.
    own_share = np.maximum(0.0, 1 - after / (before + (mean - prior.centre) ** 2))
    is_still = _is_still(track, fleet.scatter.noise, prior, fleet.interval) | (belief.idle > 0.5)
    return Assessment(
        belief, fleet.scatter, own_share, rivals, undated=np.where(is_still, Reason.NOT_WEARING, "")
    )


def _is_flat(track: Track, noise: Figure) -> Figure:
    return (len(track.times) >= 3) & (np.maximum(track.line().slope * track.span, track.rise) <= noise)


def _is_still(track: Track, noise: float, prior: Prior, interval: float) -> Figure:
    """Whether it has clearly grown, or stayed flat over three visits and long enough for that to tell."""
    line, peers_wore = track.line(), np.exp(prior.centre) * track.span
    tells = (peers_wore >= 4 * noise) | (track.span >= 2.5 * interval)
    return (line.slope < -3 * noise * line.leverage) | (_is_flat(track, noise) & tells)


def _alone(track: Track, known: Scatter | None) -> Assessment:
    """Without peers, a gauge follows its own line. The fits only give the band around that."""
    spare, line = len(track.times) - 2, track.line()
    least = LEAST_NOISE * track.allowance
    assumed = known.noise if known else _UNSEEN_NOISE * track.allowance / (1 + spare)
    # Scatter judged from so few readings is itself uncertain. This follows Student's t at its 90% point.
    noise = np.maximum(np.maximum(assumed, least), line.scatter * (1 + 1 / max(1, spare)))
    plain = Scatter(noise, 0.0, 0.0, noise, DRIFT, memory=track.span, run_in=0.0, ageing=1.0)
    # From four visits on, its own scatter shows how large its bursts can be.
    size = np.maximum(noise, track.allowance / 10) if spare < 2 else noise
    bursts = replace(plain, burst_share=0.4, burst_size=size)
    run_in = shapes.MOST_RUN_IN * np.maximum(track.wears[1] - track.wears[0], 0.0)
    fits = plain, shapes.faster_beyond(bursts, 0.0), shapes.slower_beyond(replace(plain, run_in=run_in), 0.0)
    prior = Prior(np.log(np.maximum(line.slope, least / track.span)), _OPEN_SPREAD, 0.0)
    (belief, _), *rivals = ((weigh(track, prior, scatter), scatter) for scatter in fits)
    undated = np.where(
        line.slope * track.span > 2 * least, "", Reason.NOT_WEARING if spare else Reason.TOO_LITTLE
    )
    return Assessment(belief, plain, 1.0, tuple(rivals), stands_alone=True, undated=undated)

"""Learn a fleet from a register: its plain fit, and the rivals that the register does not rule out."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import astuple, replace
from itertools import pairwise
from statistics import median

import numpy as np

from gauges.forecast import shapes
from gauges.forecast.effects import fit_effects
from gauges.forecast.fleet import TRAITS, Effect, Fleet, Rival, groups_of
from gauges.forecast.history import Figure, History, Track, thin
from gauges.forecast.likelihood import AGEING as AGEING
from gauges.forecast.likelihood import EVERY, LOG_SPREAD, RUN_IN, SHIFT, Likelihood, Scales, evidence, usual
from gauges.forecast.likelihood import LEAST_DRIFT as LEAST_DRIFT
from gauges.forecast.likelihood import SPREAD as SPREAD
from gauges.forecast.rates import TAILS, Prior, weigh
from gauges.forecast.scatter import DRIFT as DRIFT
from gauges.forecast.scatter import LEAST_NOISE as LEAST_NOISE
from gauges.forecast.scatter import Scatter
from gauges.forecast.shapes import Shape
from gauges.forecast.stacks import stacked

# With fewer gauges that clearly wear, the register is not asked for a rate, nor with fewer than so many of
# three visits for a shape.
SMALLEST_FLEET = 5
# The figures are searched for on a first sample, and finished on this share of the register within these
# bounds. The rates of the traits are finished on every gauge.
_FIRST_SAMPLE = 100
_SAMPLE_SHARE, _SAMPLE_BOUNDS = 0.2, (400, 1500)
_SHAPE, _OTHERS = list(EVERY[:SHIFT]), list(EVERY[SHIFT:])

Member = tuple[tuple[str, ...], Track]


def fit_fleet(histories: Iterable[History]) -> Fleet:
    """Learn from histories that all use the same axis. Those with fewer than two visits teach nothing."""
    members: list[Member] = []
    shared: dict[tuple[str, ...], tuple[str, ...]] = {}
    for history in histories:
        if history.visits and (track := Track.of(history)).span:
            groups = groups_of(history.traits)
            members.append((shared.setdefault(groups, groups), track))
    size = int(np.clip(_SAMPLE_SHARE * len(members), *_SAMPLE_BOUNDS))
    many = thin(members, 4 * size)
    if sum(track.rise > 0 for _, track in many) < SMALLEST_FLEET:
        return Fleet()
    fit = _Fit([track for _, track in many])
    fit.learn_rates(many)
    fit.learn_rates(many)
    followed = [member for member in members if len(member[1].times) > 2]
    plain, shortest, longest = shapes.UNSEEN
    if len(followed) >= SMALLEST_FLEET:
        fit.point[RUN_IN] = 0.1
        fit.improve(thin(followed, _FIRST_SAMPLE), list(EVERY))
        fit.learn_rates(many)
        plain, shortest, longest = fit.shapes_in(thin(followed, size))
    fit.point[_SHAPE] = plain
    fit.learn_rates(many)
    fit.improve(thin(members, size), _OTHERS)
    noise = fit.figures[0].noise
    if sum(track.rise > 3 * noise for _, track in members) < SMALLEST_FLEET:
        return Fleet()
    fit.learn_rates(members)
    seen, sample = _seen([track for _, track in followed]), thin(members, _FIRST_SAMPLE)
    faster, slower = fit.rivals(sample, (shortest, longest))
    rivals = (
        replace(faster, scatter=shapes.faster_beyond(faster.scatter, seen)),
        replace(slower, scatter=shapes.slower_beyond(slower.scatter, seen)),
    )
    return Fleet(len(members), fit.scales.interval, *fit.figures, fit.effects, rivals)


def _seen(followed: Sequence[Track]) -> float:
    """How far into the allowance a tenth of these gauges, and at least three, have shown their rate."""
    if len(followed) < SMALLEST_FLEET:
        return 0.0
    shares = sorted(sum(track.wears[-2:]) / (2 * track.allowance) for track in followed)
    return min(1.0, max(0.0, shares[-max(3, len(shares) // 10)]))


class _Fit:
    """The traits' terms and the register's figures are improved in turns."""

    def __init__(self, tracks: Sequence[Track]) -> None:
        rising = [track for track in tracks if track.rise > 0]
        allowance = median(track.allowance for track in tracks)
        self.scales = Scales(
            allowance,
            median(b - a for track in tracks for a, b in pairwise(track.times)),
            max(LEAST_NOISE * allowance, median(track.wears[1] - track.wears[0] for track in rising)),
        )
        self.centre = median(math.log(track.rise) - math.log(track.span) for track in rising)
        self.effects = {trait: Effect(0.0, {}) for trait in TRAITS}
        self.point = usual()

    def _figures_at(self, point: Figure) -> tuple[Scatter, Prior]:
        scatter, base = self.scales.figures(point)
        base = replace(base, centre=self.centre + base.centre)
        return Scatter(*map(float, astuple(scatter))), Prior(*map(float, astuple(base)))

    @property
    def figures(self) -> tuple[Scatter, Prior]:
        return self._figures_at(self.point)

    def _centres(self, members: Sequence[Member]) -> Figure:
        terms = [self.effects[trait].groups for trait in TRAITS]
        of = {
            groups: sum(known[group][0] for known, group in zip(terms, groups, strict=True) if group in known)
            for groups in {groups for groups, _ in members}
        }
        return self.centre + np.array([of[groups] for groups, _ in members], float)

    def _likelihood(self, members: Sequence[Member]) -> Likelihood:
        return Likelihood([track for _, track in members], self._centres(members), self.scales)

    def improve(self, members: Sequence[Member], free: list[int]) -> None:
        self.point = self._likelihood(members).best(self.point, free)

    def shapes_in(self, followed: Sequence[Member]) -> tuple[Shape, Shape, Shape]:
        """A last step of Newton's method may take the estimate past a run-in of nothing."""
        likelihood = self._likelihood(followed)
        self.point = likelihood.best(self.point, list(EVERY))
        _cost, slope, curvature = likelihood.around(self.point, list(EVERY))
        covariance = np.linalg.inv(curvature)
        return shapes.shapes((self.point - covariance @ slope)[_SHAPE], covariance[:SHIFT, :SHIFT])

    def learn_rates(self, members: Sequence[Member]) -> None:
        """One scoring step for the base rate and the traits' terms."""
        scatter, base = self.figures
        variance, log_rates = base.spread**2, self._centres(members) + self.point[SHIFT]
        weights = np.empty(len(members))
        for places, track in stacked([track for _, track in members]):
            belief = weigh(track, replace(base, centre=log_rates[places]), scatter)
            weight, log_rate, *_rest = belief.candidates.every
            gap = log_rate - log_rates[places]
            pull = (weight * (TAILS + 1) * gap / (TAILS + gap * gap / variance)).sum(0)
            own_share = np.maximum(0.1, 1 - belief.log_rate()[1] / variance)
            wearing = np.exp(belief.log_evidence - evidence(track, belief)) * (1 - belief.idle)
            log_rates[places] += pull / own_share
            weights[places] = np.maximum(1e-9, wearing) * own_share / variance
        self.centre, self.effects = fit_effects([groups for groups, _ in members], log_rates, weights)
        self.point[SHIFT] = 0.0

    def rivals(self, members: Sequence[Member], of: Sequence[Shape]) -> list[Rival]:
        """Under another shape, the same readings mean other rates."""
        likelihood, free, found = self._likelihood(members), [SHIFT, LOG_SPREAD], []
        plain = likelihood.best(self.point, free)
        for shape in of:
            point = plain.copy()
            point[_SHAPE] = shape
            point = likelihood.best(point, free)
            shift, widening = (point - plain)[free]
            found.append(Rival(self._figures_at(point)[0], float(shift), math.exp(widening)))
        return found

"""Learn a fleet from a register, by maximum likelihood."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from gauges.forecast.effects import fit_effects
from gauges.forecast.fleet import TRAITS, Fleet, groups_of
from gauges.forecast.history import History, Track, thin
from gauges.forecast.rates import TAILS, Belief, Prior, log_sum, weigh
from gauges.forecast.scatter import Scatter

# With fewer gauges that clearly wear, the register is not asked for a rate.
SMALLEST_FLEET = 5
# No reading is trusted to better than this share of the allowance, nor a rate to stay steadier than this.
LEAST_NOISE = 0.005
LEAST_DRIFT = 0.03
# Before the data speak: the spread of log rates and the drift, each held as firmly as a few gauges show it,
# and the standard deviation of the log of the ageing about 0.
SPREAD = 0.8
DRIFT = 0.25
AGEING = 0.3
_FEW = 3
# The chance that a history holds a gross error, such as a slipped decimal point.
_BLUNDER = 1e-4

# Scatter is learned in rounds on samples of these sizes, and rates on four times as many. A last round
# finishes the rates on every gauge.
_ROUNDS = (150, 150, 250, 400, 700)

Member = tuple[tuple[str, ...], Track]


def fit_fleet(histories: Iterable[History]) -> Fleet:
    """Learn from histories that all use the same axis. Those with fewer than two visits teach nothing."""
    members: list[Member] = []
    shared: dict[tuple[str, ...], tuple[str, ...]] = {}
    for history in histories:
        if history.visits and (track := Track.of(history)).span:
            groups = groups_of(history.traits)
            members.append((shared.setdefault(groups, groups), track))
    sample = thin(members, 4 * _ROUNDS[-1])
    rising = [track for _, track in sample if track.rise > 0]
    if len(rising) < SMALLEST_FLEET:
        return Fleet()

    allowance = median(track.allowance for _, track in sample)
    interval = median(b - a for _, track in sample for a, b in pairwise(track.times))
    # Only a place for the search to start from, scaled to the register's own steps of wear.
    noise = max(LEAST_NOISE * allowance, median(track.rise / (len(track.times) - 1) for track in rising) / 4)
    scatter = Scatter(
        noise,
        strays=0.02,
        burst_share=0.2,
        burst_size=2 * noise,
        drift=DRIFT,
        memory=interval,
        run_in=noise / 4,
        ageing=1.0,
    )
    base = Prior(median(math.log(track.rise) - math.log(track.span) for track in rising), SPREAD, 0.05)
    fleet = Fleet(len(members), interval, scatter, base)
    for size in _ROUNDS:
        fleet = _learn_rates(thin(sample, 4 * size), fleet, base, scatter)
        base = fleet.base or base
        cases = [(track, _prior(groups, fleet, base)) for groups, track in thin(sample, size)]
        scatter = _learn_scatter(cases, scatter, allowance, interval)
    if sum(track.rise > 3 * scatter.noise for _, track in members) < SMALLEST_FLEET:
        return Fleet()
    return _learn_rates(members, fleet, base, scatter)


def _prior(groups: tuple[str, ...], fleet: Fleet, base: Prior) -> Prior:
    centre = base.centre
    if fleet.effects:
        for trait, group in zip(TRAITS, groups, strict=True):
            centre += fleet.effects[trait].groups.get(group, (0.0, 0.0))[0]
    return Prior(centre, base.spread, base.idle)


def _evidence(track: Track, belief: Belief) -> float:
    """The log likelihood, with a floor under it so that one blunder cannot spoil the fleet."""
    reach = max(track.allowance, max(track.wears) - min(track.wears))
    return log_sum(belief.log_evidence, math.log(_BLUNDER) - (len(track.times) - 1) * math.log(reach))


def _learn_rates(members: Sequence[Member], fleet: Fleet, base: Prior, scatter: Scatter) -> Fleet:
    """One scoring step for the traits' terms, the spread that they leave, and the idle share."""
    variance = base.spread**2
    log_rates, weights = [], []
    idle = excess = known = 0.0
    for groups, track in members:
        prior = _prior(groups, fleet, base)
        belief = weigh(track, prior, scatter)
        sound = math.exp(belief.log_evidence - _evidence(track, belief))
        pull = stretch = 0.0
        for candidate in belief.candidates:
            gap = candidate.log_rate - prior.centre
            force = candidate.weight * (TAILS + 1) * gap / (TAILS + gap * gap / variance)
            pull += force
            stretch += force * gap
        own_share = max(0.1, 1 - belief.log_rate()[1] / variance)
        wearing = max(1e-9, sound * (1 - belief.idle))
        log_rates.append(prior.centre + pull / own_share)
        weights.append(wearing * own_share / variance)
        idle += sound * belief.idle
        excess += wearing * (stretch - variance)
        known += wearing * own_share
    centre, effects = fit_effects([groups for groups, _ in members], log_rates, weights)
    # Each fitted term takes up a degree of freedom, and makes the gauges look more alike than they are.
    fitted = sum(
        1 - doubt / effect.variance
        for effect in effects.values()
        if len(effect.groups) > 1
        for _, doubt in effect.groups.values()
        if doubt < effect.variance
    )
    squares = max(known * variance + excess, known * variance / 4)
    spread = math.sqrt((squares + _FEW * SPREAD**2) / (max(known - fitted, known / 2) + _FEW))
    base = Prior(centre, spread, (idle + 0.1) / (len(members) + 1))
    return replace(fleet, scatter=scatter, base=base, effects=effects)


def _learn_scatter(
    cases: Sequence[tuple[Track, Prior]], scatter: Scatter, allowance: float, interval: float
) -> Scatter:
    """Improve each figure in turn: try it larger and smaller, and go to the top of the parabola."""

    def score(trial: Scatter) -> float:
        likelihood = sum(_evidence(track, weigh(track, prior, trial)) for track, prior in cases)
        unusual = (
            math.log(trial.drift / DRIFT),
            math.log(trial.memory / interval),
            math.log(trial.ageing) / AGEING,
        )
        return likelihood - sum(z * z for z in unusual) / 2

    # Unbounded, bursts would grow so large and rare that no register could rule them out.
    least_noise, largest_burst = LEAST_NOISE * allowance, allowance / 3
    best = score(scatter)
    for name, factor, least, most in (
        ("noise", 1.25, least_noise, math.inf),
        ("strays", 1.6, 0.0005, 0.15),
        ("run_in", 1.6, least_noise / 4, math.inf),
        ("burst_share", 1.4, 0.001, 0.95),
        ("burst_size", 1.4, scatter.noise, largest_burst),
        ("drift", 1.4, LEAST_DRIFT, 1.5),
        ("memory", 1.6, interval / 10, interval * 10),
        ("ageing", 1.2, 1 / 4, 4.0),
    ):
        value = getattr(scatter, name)
        if name == "burst_share":
            factor = min(factor, (1 + 1 / value) / 2)  # A share must stay below 1.
        down = score(replace(scatter, **{name: value / factor}))
        up = score(replace(scatter, **{name: value * factor}))
        bend = 2 * best - down - up
        move = (up - down) / (2 * bend) if bend > 0 else math.copysign(3, up - down)
        trial = replace(scatter, **{name: min(most, max(least, value * factor ** max(-3, min(3, move))))})
        if (reached := score(trial)) > best:
            scatter, best = trial, reached
    return scatter

"""Share the differences between gauges' log rates out among their traits."""

from collections import Counter
from collections.abc import Sequence

from gauges.forecast.fleet import TRAITS, Effect

# A smaller group would mostly hand a gauge its own history back as if it were its peers'.
SMALLEST_GROUP = 3
# Before the data speak, groups differ by this variance in log rate, held as firmly as one group shows it.
GROUP_VARIANCE = 0.25
_SWEEPS = 6


def fit_effects(
    groups: Sequence[tuple[str, ...]], log_rates: Sequence[float], weights: Sequence[float]
) -> tuple[float, dict[str, Effect]]:
    """The base log rate and each trait's terms: weighted means, shrunk towards 0, one trait at a time.

    A weight is the reciprocal of that log rate's variance.
    """
    total = sum(weights)
    base, left = 0.0, list(log_rates)
    columns = dict(zip(TRAITS, zip(*groups, strict=True), strict=True))
    masses = {trait: _masses(column, weights) for trait, column in columns.items()}
    terms = {trait: dict.fromkeys(masses[trait], 0.0) for trait in TRAITS}
    variances = dict.fromkeys(TRAITS, GROUP_VARIANCE)
    for _ in range(_SWEEPS):
        shift = sum([weight * rest for weight, rest in zip(weights, left, strict=True)]) / total
        base += shift
        left = [rest - shift for rest in left]
        for trait, column in columns.items():
            mass, old, variance = masses[trait], terms[trait], variances[trait]
            sums = {group: mass[group] * term for group, term in old.items()}
            for group, weight, rest in zip(column, weights, left, strict=True):
                if group in sums:
                    sums[group] += weight * rest
            new = {group: sums[group] / (mass[group] + 1 / variance) for group in old}
            change = {group: new[group] - old[group] for group in old}
            left = [rest - change.get(group, 0.0) for group, rest in zip(column, left, strict=True)]
            known = sum(weight / (weight + 1 / variance) for weight in mass.values())
            variances[trait] = (sum(term**2 for term in new.values()) + GROUP_VARIANCE) / (known + 1)
            terms[trait] = new
    return base, {trait: _effect(terms[trait], masses[trait], variances[trait], total) for trait in TRAITS}


def _masses(column: Sequence[str], weights: Sequence[float]) -> dict[str, float]:
    mass = {group: 0.0 for group, count in Counter(column).items() if count >= SMALLEST_GROUP}
    for group, weight in zip(column, weights, strict=True):
        if group in mass:
            mass[group] += weight
    return mass


def _effect(terms: dict[str, float], mass: dict[str, float], variance: float, total: float) -> Effect:
    """Doubt that the base or the spread already holds is not counted again."""
    groups = {
        group: (term, max(0.0, 1 - mass[group] / total) / (mass[group] + 1 / variance))
        for group, term in terms.items()
    }
    return Effect(variance * sum(mass.values()) / total, groups)

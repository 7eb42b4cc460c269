"""Share the differences between gauges' log rates out among their traits."""

from collections.abc import Sequence

import numpy as np

from gauges.forecast.fleet import TRAITS, Effect
from gauges.forecast.history import Figure

# A smaller group would mostly hand a gauge its own history back as if it were its peers'.
SMALLEST_GROUP = 3
# Before the data speak, groups differ by this variance in log rate, held as firmly as one group shows it.
GROUP_VARIANCE = 0.25
_SWEEPS = 6


class _Trait:
    def __init__(self, column: Sequence[str], weights: Figure) -> None:
        self.names = {name: place for place, name in enumerate(dict.fromkeys(column))}
        self.of_gauge, self.weights = np.array([self.names[name] for name in column]), weights
        self.is_large = np.bincount(self.of_gauge) >= SMALLEST_GROUP
        self.mass = np.bincount(self.of_gauge, weights) * self.is_large
        self.terms, self.variance = np.zeros(len(self.names)), GROUP_VARIANCE

    def take_from(self, left: Figure) -> Figure:
        """Fit the terms afresh. Returns what they leave unexplained."""
        left = left + self.terms[self.of_gauge]
        certainty = self.mass + 1 / self.variance
        self.terms = np.bincount(self.of_gauge, self.weights * left) * self.is_large / certainty
        self.variance = float(
            (self.terms @ self.terms + GROUP_VARIANCE) / ((self.mass / certainty).sum() + 1)
        )
        return left - self.terms[self.of_gauge]

    def effect(self) -> Effect:
        """Doubt that the base or the spread already holds is not counted again."""
        shares = self.mass / self.weights.sum()
        doubts = np.maximum(0.0, 1 - shares) / (self.mass + 1 / self.variance)
        groups = {
            name: (float(self.terms[n]), float(doubts[n]))
            for name, n in self.names.items()
            if self.is_large[n]
        }
        return Effect(float(self.variance * shares.sum()), groups)


def fit_effects(
    groups: Sequence[tuple[str, ...]], log_rates: Figure, weights: Figure
) -> tuple[float, dict[str, Effect]]:
    """The base log rate and each trait's terms: weighted means, shrunk towards 0, one trait at a time.

    A weight is the reciprocal of that log rate's variance.
    """
    base, left, weights = 0.0, np.asarray(log_rates, float), np.asarray(weights, float)
    traits = [_Trait(column, weights) for column in zip(*groups, strict=True)]
    for _ in range(_SWEEPS):
        shift = float(np.average(left, weights=weights))
        base, left = base + shift, left - shift
        for trait in traits:
            left = trait.take_from(left)
    return base, {name: trait.effect() for name, trait in zip(TRAITS, traits, strict=True)}

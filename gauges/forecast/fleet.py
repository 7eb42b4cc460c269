"""What a register has taught about wear, in a form small enough to store."""

import math
from dataclasses import asdict, dataclass, field
from functools import lru_cache
from typing import Any

from gauges.forecast.history import Traits
from gauges.forecast.rates import Prior
from gauges.forecast.scatter import Scatter

TRAITS = ("kind", "material", "size", "tolerance", "place")


def groups_of(traits: Traits) -> tuple[str, ...]:
    """The gauge's group under each of TRAITS."""
    return traits.kind, traits.material, _band(traits.size), _band(traits.tolerance), traits.place


@lru_cache(maxsize=1024)
def _band(value: float) -> str:
    """Each band reaches to twice its lower end, which names it."""
    return f"{2.0 ** math.floor(math.log2(value)):g}" if value > 0 else ""


@dataclass(frozen=True, slots=True)
class Effect:
    """What one trait adds to the log rate."""

    variance: float  # between its groups, and so the doubt about a group not yet seen
    groups: dict[str, tuple[float, float]]  # each group's term, and that term's variance


@dataclass(frozen=True, slots=True)
class Rival:
    """Another fit that the register does not rule out."""

    scatter: Scatter
    shift: float  # what it adds to every log rate
    widening: float  # its factor on the spread of log rates

    def prior(self, plain: Prior) -> Prior:
        return Prior(plain.centre + self.shift, plain.spread * self.widening, plain.idle)


@dataclass(frozen=True, slots=True)
class Fleet:
    """`Fleet()` knows nothing, and leaves each gauge to its own history."""

    gauges: int = 0  # how many it was learned from
    interval: float = 0.0  # the usual distance between visits
    scatter: Scatter | None = None
    base: Prior | None = None
    effects: dict[str, Effect] = field(default_factory=dict)
    # The one with the shortest lives, and the one with the longest. A fleet of release 1.0.0 has none.
    rivals: tuple[Rival, ...] = ()

    def prior(self, traits: Traits) -> Prior | None:
        """None if the register has too few gauges of this kind, or of this material, to speak for it."""
        if self.base is None:
            return None
        centre, variance = self.base.centre, self.base.spread**2 * (1 + 1 / self.gauges)
        for trait, group in zip(TRAITS, groups_of(traits), strict=True):
            effect = self.effects[trait]
            if trait in ("kind", "material") and group not in effect.groups:
                return None
            term, doubt = effect.groups.get(group, (0.0, effect.variance))
            centre += term
            variance += doubt
        return Prior(centre, math.sqrt(variance), self.base.idle)

    def as_json(self) -> dict[str, Any]:
        data = asdict(self)
        for effect in data["effects"].values():
            effect["groups"] = {group: list(pair) for group, pair in effect["groups"].items()}
        return data | {"rivals": list(data["rivals"])}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Fleet":
        """The inverse of `as_json`. An empty object gives the empty fleet."""
        if not data.get("base"):
            return cls()
        effects = {
            trait: Effect(effect["variance"], {name: (a, b) for name, (a, b) in effect["groups"].items()})
            for trait, effect in data["effects"].items()
        }
        rivals = tuple(Rival(**r | {"scatter": Scatter(**r["scatter"])}) for r in data.get("rivals", ()))
        scatter, base = Scatter(**data["scatter"]), Prior(**data["base"])
        return cls(data["gauges"], data["interval"], scatter, base, effects, rivals)

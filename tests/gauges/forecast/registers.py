"""Small registers whose right answers can be worked out on paper."""

from dataclasses import replace
from functools import cache
from random import Random

from gauges.forecast import Fleet, Forecast, History, Traits, Visit, fit_fleet, forecast

PLUG = Traits("plug", "steel", 25, 21, "turning")
START = 738_000
STEP = 200


def history(*wears: float, traits: Traits = PLUG, allowance: float = 6, step: float = STEP) -> History:
    return History(traits, allowance, tuple(Visit(START + n * step, wear) for n, wear in enumerate(wears)))


def register(
    count: int = 60, wear: float = 0.7, noise: float = 0.15, place: str = "turning"
) -> list[History]:
    """Gauges that wear about `wear` µm from one visit to the next, five visits each."""
    random = Random(f"{wear} {place}")
    rates = [wear * random.lognormvariate(0, 0.3) for _ in range(count)]
    traits = replace(PLUG, place=place)
    return [history(*(rate * n + random.gauss(0, noise) for n in range(5)), traits=traits) for rate in rates]


@cache
def wearing_fleet() -> Fleet:
    return fit_fleet(register())


def dated(gauge: History, fleet: Fleet) -> Forecast:
    result = forecast(gauge, fleet)
    assert isinstance(result, Forecast), result
    return result

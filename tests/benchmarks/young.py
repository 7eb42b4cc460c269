"""The wear forecast for a new customer: like gauges with few visits, judged cell by cell."""

import math
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from random import Random
from statistics import fmean, median

from gauges.forecast import History, Traits, Visit
from tests.benchmarks import fleets
from tests.benchmarks.fleets import YEAR, Gauge, Step
from tests.benchmarks.forecast import Case, cases_among, error, judged, print_table

ALLOWANCE, NOISE, RATE, SPREAD = 6.0, 0.15, 1 / YEAR, 0.25
LIKE = Traits("plug", "steel", 25, 21, "")
VISITS = {"two": (2,), "three": (3,), "mixed": (2, 3, 4, 5)}
# How many fleets of each size make a cell. The size 1 is a gauge that stands alone.
FLEETS = {15: 100, 60: 30, 1000: 3, 1: 1500}


def speeding_up(random: Random, rate: float) -> Step:
    """The rate grows with the wear, and at the limit is two to four times that when new."""
    ageing = 2 ** random.uniform(1, 2)
    return lambda age, days, worn: rate * days * ageing ** min(1, worn / ALLOWANCE)


WEAR = {
    "steady": fleets.steady,
    "run-in": fleets.run_in,
    "speeding up": speeding_up,
    "skin wears through": fleets.breakthrough,
    "bursts": fleets.bursts,
}


def simulate(wear: str, visits: str, count: int, seed: int) -> Iterator[Gauge]:
    """Each is seen when new, and then once a year."""
    random = Random(f"{wear} {visits} {count} {seed}")
    for _ in range(count):
        step = WEAR[wear](random, RATE * random.lognormvariate(0, SPREAD))
        ages = [n * YEAR for n in range(random.choice(VISITS[visits]))]
        times, wears = [0.0], [0.0]
        while times[-1] <= ages[-1] or wears[-1] <= ALLOWANCE:
            wears.append(wears[-1] + step(times[-1], 10, wears[-1]))
            times.append(times[-1] + 10)
        seen = []
        for age in ages:
            seen.append(Visit(round(age), fleets.interpolate(times, wears, age) + random.gauss(0, NOISE)))
            if seen[-1].wear > ALLOWANCE:
                break
        yield Gauge(History(LIKE, ALLOWANCE, tuple(seen)), fleets.interpolate(wears, times, ALLOWANCE))


def figures(cases: list[Case]) -> tuple[float, float, float, float]:
    """The share that goes before its early date, the share in the band, the error over the line's, the width.

    A gauge with no date goes before it. The width is the median of the late time over the early one.
    """
    ours, line = (fmean(error(getattr(c, name), c.true) for c in cases) for name in ("expected", "line"))
    return (
        fmean(c.true < c.early for c in cases),
        fmean(c.early <= c.true <= c.late for c in cases),
        ours / line,
        median((c.late + 30) / (c.early + 30) for c in cases if c.early < math.inf),
    )


def cell(count: int, visits: str, wear: str, first_seed: int = 101, share: float = 1.0) -> list[Case]:
    seeds = range(first_seed, first_seed + math.ceil(share * FLEETS[count]))
    return [case for seed in seeds for case in cases_among(list(simulate(wear, visits, count, seed)))]


def row(which: tuple[int, str, str]) -> list[str]:
    before, inside, ratio, width = figures(cell(*which))
    return [
        *map(str, which),
        judged(f"{before:.1%}", before <= 0.15),
        judged(f"{inside:.1%}", inside >= 0.7),
        judged(f"{ratio:.3f}", round(ratio, 3) <= (1.15 if which[0] > 1 else 1)),
        f"{width:.1f}",
    ]


def young_fleets() -> None:
    header = "Gauges|Visits|Wear|Before early ≤ 15%|In band ≥ 70%|Error / line's ≤ 1.15, alone 1|Width"
    with ProcessPoolExecutor() as pool:
        print_table([header.split("|"), *pool.map(row, product(FLEETS, VISITS, WEAR))])

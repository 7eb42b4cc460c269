"""Seeded fleets whose true wear-out dates are known. The rates here are made up, and are for tests only."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random

from gauges.forecast import History, Traits, Visit

YEAR = 365.25
NOISE = 0.2
TYPICAL_RATE = 1.2 / YEAR
TODAY = 739_000
LONGEST_LIFE = 300 * YEAR

KINDS = ("plug", "plug", "plug", "ring", "gap")
MATERIALS = {"steel": 0.0, "chrome": -0.7, "tungsten-carbide": -1.5}

# Given the gauge's age, the days of this step and the wear so far, the µm worn in the step.
Step = Callable[[float, float, float], float]
Process = Callable[[Random, float], Step]


def steady(random: Random, rate: float) -> Step:
    return lambda age, days, worn: rate * days


def run_in(random: Random, rate: float) -> Step:
    """An extra 0.5 to 2 µm goes early on, dying away over one to six months."""
    depth, time = random.uniform(0.5, 2), random.uniform(30, 180)
    return lambda age, days, worn: rate * days + depth * math.exp(-age / time) * -math.expm1(-days / time)


def bursts(random: Random, rate: float) -> Step:
    """Seven tenths of the wear comes in sudden steps that average 0.6 µm."""

    def step(age: float, days: float, worn: float) -> float:
        wear = 0.3 * rate * days
        while (days := days - random.expovariate(0.7 * rate / 0.6)) > 0:
            wear += random.expovariate(1 / 0.6)
        return wear

    return step


def changing_use(random: Random, rate: float) -> Step:
    """About every 18 months the workload is drawn afresh, typically 1.8 times higher or lower."""
    load = random.lognormvariate(0, 0.6)

    def step(age: float, days: float, worn: float) -> float:
        nonlocal load
        if random.random() < -math.expm1(-days / (1.5 * YEAR)):
            load = random.lognormvariate(0, 0.6)
        return rate * load * days

    return step


def slowing(random: Random, rate: float) -> Step:
    """Wear follows a power of age, with an exponent from 0.6 to 0.9, and so never becomes steady."""
    power, scale = random.uniform(0.6, 0.9), 3 * YEAR
    return lambda age, days, worn: rate * scale * (((age + days) / scale) ** power - (age / scale) ** power)


def breakthrough(random: Random, rate: float) -> Step:
    """A hard skin 2 to 6 µm deep wears through, and the rate doubles."""
    skin = random.uniform(2, 6)
    return lambda age, days, worn: rate * days * (2 if worn > skin else 1)


def campaigns(random: Random, rate: float) -> Step:
    """Jobs of about two months alternate with about four months on the shelf."""
    busy = random.random() < 1 / 3

    def step(age: float, days: float, worn: float) -> float:
        nonlocal busy
        worked = 0.0
        while days > 0:
            spell = random.expovariate(1 / (60 if busy else 120))
            worked += busy * min(spell, days)
            busy ^= spell < days
            days -= spell
        return 3 * rate * worked

    return step


def run_in_and_bursts(random: Random, rate: float) -> Step:
    """Half is `bursts` and half is `run_in`, whose extra wear comes in full."""
    parts = run_in(random, rate / 2), bursts(random, rate / 2)
    return lambda age, days, worn: sum(part(age, days, worn) for part in parts)


def seasons(random: Random, rate: float) -> Step:
    """The workload swings by 40 to 90% about its mean, once a year."""
    swing, phase = random.uniform(0.4, 0.9), random.uniform(0, math.tau)

    def work(age: float) -> float:
        return age + swing * YEAR / math.tau * math.sin(math.tau * age / YEAR + phase)

    return lambda age, days, worn: rate * (work(age + days) - work(age))


def moved(random: Random, rate: float) -> Step:
    """Once in its first eight years it goes to another job for good, with 0.4 to 2.5 times the work."""
    when, load = random.uniform(0, 8 * YEAR), 2.5 ** random.uniform(-1, 1)
    return lambda age, days, worn: rate * days * (load if age > when else 1)


@dataclass(frozen=True)
class Model:
    name: str
    process: Process = steady
    traits: float = 1.0  # how strongly traits set the rate
    spread: float = 0.5  # of log rates among gauges with the same traits
    heavy: bool = False  # rates, and errors of reading, follow Student's t with 3 degrees of freedom
    idle: float = 0.0
    held_out: bool = False  # not run while the method was being chosen


MODELS = (
    Model("steady"),
    Model("run-in", run_in),
    Model("bursts", bursts),
    Model("changing use", changing_use),
    Model("heavy tails", heavy=True),
    Model("a quarter idle", idle=0.25),
    Model("traits say much", traits=1.4, spread=0.2),
    Model("traits say nothing", traits=0.0, spread=0.9),
    Model("campaigns", campaigns),
    Model("slowing", slowing),
    Model("breakthrough", breakthrough),
    Model("run-in and bursts", run_in_and_bursts, held_out=True),
    Model("seasons", seasons, held_out=True),
    Model("moved", moved, held_out=True),
)


@dataclass(frozen=True)
class Gauge:
    history: History
    wears_out: float  # the true date; infinite for an idle gauge


def simulate(model: Model, seed: int, count: int) -> Iterator[Gauge]:
    random = Random(f"{model.name} {seed}")
    places = {f"line {number}": random.gauss(0, 0.4) for number in range(12)}
    kinds = {kind: random.gauss(0, 0.25) for kind in KINDS}
    for _ in range(count):
        allowance = random.uniform(3, 10)
        traits = Traits(
            kind=random.choice(KINDS),
            material=random.choices(list(MATERIALS), (7, 2, 1))[0],
            size=round(math.exp(random.uniform(math.log(3), math.log(150)))),
            tolerance=round(allowance * random.uniform(3, 5)),
            place=random.choice(list(places)),
        )
        effect = kinds[traits.kind] + MATERIALS[traits.material] + places[traits.place]
        effect -= 0.15 * math.log(traits.size / 25)
        own = _student(random) if model.heavy else random.gauss(0, 1)
        rate = TYPICAL_RATE * math.exp(model.traits * effect + model.spread * max(-10, min(10, own)))
        step = steady(random, 0) if random.random() < model.idle else model.process(random, rate)
        yield _observe(random, model, traits, allowance, step)


def _student(random: Random) -> float:
    return random.gauss(0, 1) / math.sqrt(random.gammavariate(1.5, 2) / 3)


def _observe(random: Random, model: Model, traits: Traits, allowance: float, step: Step) -> Gauge:
    """Two to eight visits, ending early at one that reads past the limit. A quarter begin in mid-life."""
    interval = random.choice((0.25, 0.5, 0.5, 1.0)) * YEAR
    ages = [random.uniform(0, 2 * YEAR) if random.random() < 0.25 else 0.0]
    for _ in range(random.randint(1, 7)):
        ages.append(ages[-1] + interval * random.uniform(0.5, 1.5))
    times, wears = [0.0], [random.uniform(-0.25, 0.25) * allowance]
    while times[-1] <= ages[-1] or (wears[-1] <= allowance and times[-1] < LONGEST_LIFE):
        days = max(10, times[-1] / 40)
        wears.append(wears[-1] + step(times[-1], days, wears[-1] - wears[0]))
        times.append(times[-1] + days)
    start = TODAY - ages[-1] - random.uniform(0, interval)
    visits = []
    for age in ages:
        error = NOISE * (_student(random) / math.sqrt(3) if model.heavy else random.gauss(0, 1))
        visits.append(Visit(round(start + age), interpolate(times, wears, age) + error))
        if visits[-1].wear > allowance:
            break
    life = interpolate(wears, times, allowance) if wears[-1] > allowance else math.inf
    return Gauge(History(traits, allowance, tuple(visits)), start + life)


def interpolate(xs: list[float], ys: list[float], x: float) -> float:
    index = max(1, bisect_left(xs, x))
    return ys[index - 1] + (ys[index] - ys[index - 1]) * (x - xs[index - 1]) / (xs[index] - xs[index - 1])

"""From a belief about the rate to the time left, and to the chance of a later reading."""

import math

from gauges.forecast.history import History
from gauges.forecast.rates import Belief
from gauges.forecast.scatter import OWN_VARIANCE, Scatter, bursts_in, running_in

_NEGLIGIBLE = 1e-4
# The filter takes the load as normal, but no gauge does less than no work.
_LEAST_LOAD = -0.8
_ROOT_2 = math.sqrt(2)


def times_left(belief: Belief, scatter: Scatter, allowance: float, chances: tuple[float, ...]) -> list[float]:
    """The times by which a wearing gauge has reached its limit with each of the given chances.

    At one rate the time is taken as gamma distributed, whose cube root is nearly normal (Wilson-Hilferty).
    """
    parts = []
    # Gauges age unalike. The way that is left lies about half an allowance beyond the way that was seen.
    unlike = OWN_VARIANCE * (math.log(scatter.ageing) / 2) ** 2
    for weight, log_rate, width, state in belief.candidates:
        if weight < _NEGLIGIBLE:
            continue
        # The gauge passed its last visit, so some room is left even if the filter puts it at the limit.
        room = max(allowance - state.wear, math.sqrt(state.variance) / 2)
        extra = state.run_in_left * room / (state.run_in_left + room)
        # The burst that crosses the limit overshoots it, which takes that much longer on average.
        need = room - extra + scatter.burst / 2
        # Simpson's rule for the time that each µm of the way takes.
        first, middle, last = (1 / scatter.pace(1 - part * room / allowance) for part in (1, 0.5, 0))
        rate = math.exp(log_rate) * 6 / (first + 4 * middle + last)
        time = _time_for(need / rate, state.load, scatter.memory)
        doubt = state.doubt_after(scatter.spell(time), rate)
        doubt += OWN_VARIANCE * extra**2 + scatter.burst * (need - scatter.burst / 4)
        ninth = min(doubt / need**2 + unlike + width**2 / 12, 3.0) / 9
        root = time ** (1 / 3)
        parts.append((weight, root * (1 - ninth), root * math.sqrt(ninth) * _ROOT_2))
    return [_quantile(parts, chance) ** 3 for chance in chances]


def _time_for(work: float, load: float, memory: float) -> float:
    """How long it takes to do what is `work` at the usual load, as the present one fades. Newton's method."""
    load = max(load, _LEAST_LOAD)
    time = work / (1 + load)
    for _ in range(4):
        gone = -math.expm1(-time / memory)
        time -= (time + load * memory * gone - work) / (1 + load * (1 - gone))
    return time


def _quantile(parts: list[tuple[float, float, float]], chance: float) -> float:
    """Of a mixture of normals, each (weight, mean, √2 σ): Newton's method, kept inside a bracket."""
    low, high = 0.0, max([mean + 3 * scale for _, mean, scale in parts])
    point, passed = high, 0.0
    for weight, mean, _ in reversed(parts):
        point, passed = mean, passed + weight
        if passed >= chance:
            break
    for _ in range(40):
        below = density = 0.0
        for weight, mean, scale in parts:
            z = (mean - point) / scale
            below += weight * math.erfc(z)
            density += weight * math.exp(-z * z) / scale
        miss = below / 2 - chance
        if abs(miss) < 1e-4:
            break
        low, high = (low, point) if miss > 0 else (point, high)
        point = point - miss * math.sqrt(math.pi) / density if density else low
        if not low < point < high:
            point = (low + high) / 2
    return point


def chance_below(belief: Belief, scatter: Scatter, history: History, ahead: float, reading: float) -> float:
    """The chance that a visit `ahead` of the history's last reads less than `reading`."""
    below, spell = 0.0, scatter.spell(ahead)
    for weight, log_rate, _, state in belief.candidates:
        rate = math.exp(log_rate)
        rate *= scatter.pace((state.wear + rate * ahead / 2) / history.allowance)
        extra, sudden = running_in(state.run_in_left, rate * ahead), scatter.burst_share * rate * ahead
        miss = reading - (state.wear + rate * (ahead + state.load * spell.carried) - sudden + extra)
        doubt = state.doubt_after(spell, rate) + scatter.reading_variance + OWN_VARIANCE * extra**2
        chance, jump, jump_variance = bursts_in(sudden, scatter.burst_size)
        below += weight * (1 - chance) * _normal(miss, doubt)
        below += weight * chance * _normal(miss - jump, doubt + jump_variance)
    if_idle = _normal(reading - history.visits[-1].wear, 2 * scatter.reading_variance)
    return (1 - belief.idle) * below + belief.idle * if_idle


def _normal(value: float, variance: float) -> float:
    return math.erfc(-value / math.sqrt(2 * variance)) / 2

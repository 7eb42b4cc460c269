"""From a belief about the rate to the time left, and to the chance of a later reading."""

import math

from gauges.forecast.rates import RUN_IN_VARIANCE, Belief, Scatter, bursts_in, running_in

_NEGLIGIBLE = 1e-4
_ROOT_2 = math.sqrt(2)


def times_left(belief: Belief, scatter: Scatter, allowance: float, chances: tuple[float, ...]) -> list[float]:
    """The times by which a wearing gauge has reached its limit with each of the given chances.

    At one rate the time is taken as gamma distributed, whose cube root is nearly normal (Wilson-Hilferty).
    """
    parts = []
    for weight, log_rate, width, wear, variance, run_in in belief.candidates:
        if weight < _NEGLIGIBLE:
            continue
        # The gauge passed its last visit, so some room is left even if the filter puts it at the limit.
        room = max(allowance - wear, math.sqrt(variance) / 2)
        extra = run_in * room / (run_in + room)
        # The burst that crosses the limit overshoots it, which takes that much longer on average.
        need = room - extra + scatter.burst / 2
        doubt = variance + RUN_IN_VARIANCE * extra**2 + scatter.burst * (need - scatter.burst / 4)
        ninth = min(doubt / need**2 + scatter.drift**2 + width**2 / 12, 3.0) / 9
        root = (need / math.exp(log_rate)) ** (1 / 3)
        parts.append((weight, root * (1 - ninth), root * math.sqrt(ninth) * _ROOT_2))
    return [_quantile(parts, chance) ** 3 for chance in chances]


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


def chance_below(belief: Belief, scatter: Scatter, ahead: float, reading: float, last: float) -> float:
    """The chance that a visit `ahead` of the last one, which read `last`, reads less than `reading`."""
    below = 0.0
    for weight, log_rate, _, wear, variance, run_in in belief.candidates:
        worn = math.exp(log_rate) * ahead
        extra, sudden = running_in(run_in, worn), scatter.burst_share * worn
        miss = reading - (wear + worn - sudden + extra)
        doubt = variance + scatter.noise**2 + RUN_IN_VARIANCE * extra**2 + (scatter.drift * worn) ** 2
        chance, jump, jump_variance = bursts_in(sudden, scatter.burst_size)
        below += weight * (1 - chance) * _normal(miss, doubt)
        below += weight * chance * _normal(miss - jump, doubt + jump_variance)
    return (1 - belief.idle) * below + belief.idle * _normal(reading - last, 2 * scatter.noise**2)


def _normal(value: float, variance: float) -> float:
    return math.erfc(-value / math.sqrt(2 * variance)) / 2

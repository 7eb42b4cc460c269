"""The wear forecast beside a least-squares line and the 75% threshold, on simulated fleets."""

import math
from dataclasses import dataclass
from statistics import fmean, linear_regression

from gauges.forecast import Fleet, Forecast, History, fit_fleet, forecast_all
from tests.benchmarks.fleets import MODELS, YEAR, Gauge, Model, simulate

# The method was chosen on seeds below 100.
SEEDS = (101, 102)
GAUGES = 4000
HORIZON = 10 * YEAR
SOON = 180


@dataclass(frozen=True)
class Case:
    """Days from the last visit. No date counts as never."""

    true: float
    early: float
    expected: float
    late: float
    line: float
    wear_used: float


def line_days(history: History) -> float:
    last = history.visits[-1].at
    slope, wear = linear_regression([v.at - last for v in history.visits], [v.wear for v in history.visits])
    return max(0, (history.allowance - wear) / slope) if slope > 0 else math.inf


def cases_of(model: Model, seed: int, count: int, *, alone: bool = False) -> list[Case]:
    return cases_among(list(simulate(model, seed, count)), alone=alone)


def cases_among(gauges: list[Gauge], *, alone: bool = False) -> list[Case]:
    """Every gauge whose last reading is within the limit."""
    fleet = Fleet() if alone else fit_fleet(gauge.history for gauge in gauges)
    cases = []
    for gauge, result in zip(gauges, forecast_all([g.history for g in gauges], fleet), strict=True):
        history, last = gauge.history, gauge.history.visits[-1]
        if last.wear > history.allowance:
            continue
        dates = (
            (result.early, result.expected, result.late) if isinstance(result, Forecast) else [math.inf] * 3
        )
        early, expected, late = (date - last.at for date in dates)
        true = max(0, gauge.wears_out - last.at)
        cases.append(Case(true, early, expected, late, line_days(history), last.wear / history.allowance))
    return cases


def error(days: float, true: float) -> float:
    return abs(math.log((min(days, HORIZON) + 30) / (min(true, HORIZON) + 30)))


def warnings(cases: list[Case], warned: list[bool]) -> tuple[float, float]:
    """The share of imminent wear-outs that were warned of, and the share of warnings that were true."""
    hits = sum(warning and case.true <= SOON for case, warning in zip(cases, warned, strict=True))
    return hits / max(1, sum(case.true <= SOON for case in cases)), hits / max(1, sum(warned))


def row(name: str, cases: list[Case]) -> list[str]:
    ours, line = fmean(error(c.expected, c.true) for c in cases), fmean(error(c.line, c.true) for c in cases)
    # No date is a miss if the gauge wears out within the horizon. Otherwise it earns no credit either.
    banded = [c for c in cases if c.early < math.inf or c.true <= HORIZON]
    inside = fmean(c.early <= c.true <= c.late for c in banded)
    caught, true = warnings(cases, [c.early <= SOON for c in cases])
    return [
        name,
        f"{len(cases)} / {sum(c.true <= SOON for c in cases)}",
        f"{fmean(c.early == math.inf for c in cases):.1%}",
        f"{ours:.3f} / {line:.3f}",
        judged(f"{ours / line:.3f}", ours <= 0.85 * line),
        judged(f"{inside:.1%}", 0.75 <= inside <= 0.85),
        judged(f"{caught:.1%}", caught >= 0.95),
        judged(f"{true:.1%}", true >= 0.5),
        "{:.0%} / {:.0%}".format(*warnings(cases, [c.line <= SOON for c in cases])),
        "{:.0%} / {:.0%}".format(*warnings(cases, [c.wear_used >= 0.75 for c in cases])),
    ]


def judged(figure: str, met: bool) -> str:
    return f"{figure} {'met' if met else 'MISSED'}"


def accuracy() -> None:
    header = (
        "Model|Gauges / soon|No date|Error / line's|Ratio ≤ 0.85|In band 75-85%|Caught ≥ 95%|True ≥ 50%"
        "|Line caught / true|75% caught / true"
    )
    rows = [header.split("|")]
    pooled = []
    for model in MODELS:
        cases = [case for seed in SEEDS for case in cases_of(model, seed, GAUGES)]
        rows.append(row(model.name + " *" * model.held_out, cases))
        pooled += cases
    rows.append(row("all together", pooled))
    small = [case for seed in range(101, 141) for case in cases_of(MODELS[2], seed, 30)]
    rows.append(row("bursts, fleets of 30", small))
    rows.append(row("steady, no fleet", cases_of(MODELS[0], SEEDS[0], GAUGES, alone=True)))
    print_table(rows)
    print("* not run while the method was being chosen")


def print_table(rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for cells in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(cells, widths, strict=True)).rstrip())

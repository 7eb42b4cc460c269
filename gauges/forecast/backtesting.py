"""Replay a register's past: how often did the next visit bear the forecast out?"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gauges.forecast.dates import EARLY, LATE, assess_all, figures_of
from gauges.forecast.fitting import fit_fleet
from gauges.forecast.fleet import Fleet
from gauges.forecast.history import History, Visit, thin

MOST_CHECKS = 50_000
# The fleet is refitted when these shares of the visits to be forecast from have been made.
_REFITS = (0.1, 0.25, 0.45, 0.7)


@dataclass(frozen=True, slots=True)
class Backtest:
    """`checked` = `held` + `faster` + `slower`; sound forecasts hold about 8 times in 10.

    `worn_out` counts gauges found past the limit that had a forecast, and `surprises` those of them
    found so before their early date.
    """

    checked: int
    held: int
    faster: int
    slower: int
    surprises: int
    worn_out: int


def backtest(histories: Sequence[History]) -> Backtest:
    """Forecast from each visit, and compare the next reading with the 10-90% band for its day.

    Give it histories in days: counted uses do not say what was known of other gauges at the time.
    A register of more than MOST_CHECKS later visits is sampled evenly, and the counts are the sample's.
    """
    revisited = [history for history in histories if len(history.visits) > 1]
    checks = sum(len(history.visits) - 1 for history in revisited)
    sample = thin(revisited, max(2, len(revisited) * MOST_CHECKS // max(1, checks)))
    moments = sorted(visit.at for history in sample for visit in history.visits[:-1])
    cuts = sorted({moments[int(share * len(moments))] for share in _REFITS}) if moments else []
    fleets = [Fleet(), *(fit_fleet(_until(history, cut) for history in sample) for cut in cuts)]
    checks_for: list[list[tuple[History, Visit]]] = [[] for _ in fleets]
    for history in sample:
        for count, later in enumerate(history.visits[1:], start=1):
            last = history.visits[count - 1]
            if last.wear > history.allowance:
                break
            if later.at != last.at:
                past = replace(history, visits=history.visits[:count])
                checks_for[bisect_right(cuts, last.at)].append((past, later))
    tally = sum(map(_tally, checks_for, fleets), Counter[str]())
    held, faster, slower = tally["held"], tally["faster"], tally["slower"]
    return Backtest(held + faster + slower, held, faster, slower, tally["surprises"], tally["worn_out"])


def _tally(checks: Sequence[tuple[History, Visit]], fleet: Fleet) -> Counter[str]:
    tally: Counter[str] = Counter()
    for places, track, assessment in assess_all([past for past, _later in checks], fleet):
        pairs = map(checks.__getitem__, places)
        ahead, wear = np.array([(later.at - past.visits[-1].at, later.wear) for past, later in pairs]).T
        rank, worn_out = assessment.chance_below(track, ahead, wear), wear > track.allowance
        _rate, early, *_rest = figures_of(track, 0.0, assessment)
        outcomes = {
            "slower": rank < EARLY,
            "held": (rank >= EARLY) & (rank <= LATE),
            "faster": rank > LATE,
            "worn_out": worn_out,
            "surprises": worn_out & (ahead < early),
        }
        tally.update(
            {name: int((which & (assessment.undated == "")).sum()) for name, which in outcomes.items()}
        )
    return tally


def _until(history: History, moment: float) -> History:
    return replace(history, visits=tuple(visit for visit in history.visits if visit.at <= moment))

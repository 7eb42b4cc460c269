"""Replay a register's past: how often did the next visit bear the forecast out?"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from gauges.forecast.dates import EARLY, LATE, Reason, assess, dates_of
from gauges.forecast.fitting import fit_fleet
from gauges.forecast.fleet import Fleet
from gauges.forecast.history import History, thin
from gauges.forecast.outlook import chance_below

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
    tally: Counter[str] = Counter()
    for history in sample:
        for count, later in enumerate(history.visits[1:], start=1):
            last = history.visits[count - 1]
            if last.wear > history.allowance:
                break
            if later.at == last.at:
                continue
            past = replace(history, visits=history.visits[:count])
            assessment = assess(past, fleets[bisect_right(cuts, last.at)])
            if isinstance(assessment, Reason):
                continue
            ahead = later.at - last.at
            rank = chance_below(assessment.belief, assessment.scatter, past, ahead, later.wear)
            tally["slower" if rank < EARLY else "faster" if rank > LATE else "held"] += 1
            if later.wear > history.allowance:
                tally["worn_out"] += 1
                tally["surprises"] += later.at < dates_of(past, assessment).early
    held, faster, slower = tally["held"], tally["faster"], tally["slower"]
    return Backtest(held + faster + slower, held, faster, slower, tally["surprises"], tally["worn_out"])


def _until(history: History, moment: float) -> History:
    return replace(history, visits=tuple(visit for visit in history.visits if visit.at <= moment))

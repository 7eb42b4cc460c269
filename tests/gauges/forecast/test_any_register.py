import json
import math
from dataclasses import astuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gauges.forecast import (
    Fleet,
    Forecast,
    History,
    Traits,
    Visit,
    backtest,
    fit_fleet,
    forecast,
    forecast_all,
)
from tests.gauges.forecast.registers import wearing_fleet

traits = st.builds(
    Traits,
    kind=st.just("plug"),
    material=st.sampled_from(["steel", "steel", "chrome"]),
    size=st.floats(0.5, 500),
    tolerance=st.sampled_from([0, 4, 21, 4000]),
    place=st.sampled_from(["", "turning"]),
)
visits = st.lists(
    st.builds(Visit, st.integers(0, 20) | st.integers(0, 10**9), st.floats(-3, 8) | st.floats(-1e5, 1e5)),
    max_size=15,
).map(lambda found: tuple(sorted(found, key=lambda visit: visit.at)))
histories = st.builds(History, traits, st.floats(0.1, 500), visits)


def check(history: History, fleet: Fleet) -> None:
    result = forecast(history, fleet)
    if isinstance(result, Forecast):
        assert history.visits[-1].at <= result.early <= result.expected <= result.late < math.inf
        assert 0 < result.rate < math.inf
        assert 0 <= result.own_share <= 1


@settings(deadline=None, derandomize=True)
@given(histories)
def test_any_history_gets_ordered_finite_dates_or_a_reason(history):
    check(history, Fleet())
    check(history, wearing_fleet())


@settings(deadline=None, derandomize=True, max_examples=15)
@given(st.lists(histories, min_size=12, max_size=20))
def test_any_register_can_be_fitted_and_backtested(register):
    fleet = fit_fleet(register)
    assert Fleet.from_json(json.loads(json.dumps(fleet.as_json(), allow_nan=False))) == fleet
    for history in register:
        check(history, fleet)
    for history, result in zip(register, forecast_all(register, fleet), strict=True):
        single = forecast(history, fleet)
        assert astuple(result) == (
            pytest.approx(astuple(single)) if isinstance(single, Forecast) else astuple(single)
        )
    result = backtest(register)
    assert result.surprises <= result.worn_out <= result.checked

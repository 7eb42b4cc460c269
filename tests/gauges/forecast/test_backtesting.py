from dataclasses import replace

from gauges.forecast import Backtest, Visit, backtest, backtesting
from tests.gauges.forecast.registers import START, STEP, history, register


def test_nothing_to_check():
    assert backtest([]) == backtest([history(), history(1), history(0, 1)]) == Backtest(0, 0, 0, 0, 0, 0)


def test_each_outcome_is_counted():
    assert backtest([history(0, 1, 2, 3)]) == Backtest(2, 2, 0, 0, 0, 0)
    assert backtest([history(0, 1, 2, 1.5)]) == Backtest(2, 1, 0, 1, 0, 0)
    assert backtest([history(0, 1, 2, 7)]) == Backtest(2, 1, 1, 0, 1, 1)
    assert backtest([history(0, 2.5, 5, 7.5, 10)]) == Backtest(2, 2, 0, 0, 0, 1)


def test_about_eight_in_ten_hold_though_few_gauges_wear_out():
    result = backtest(register(100))
    assert result.checked == result.held + result.faster + result.slower > 250
    assert 0.72 < result.held / result.checked < 0.9
    assert result.worn_out < 5


def test_later_gauges_do_not_inform_earlier_forecasts():
    later = register(20)
    pioneer = replace(history(), visits=(Visit(START - 3 * STEP, 0), Visit(START - 2 * STEP, 7)))
    assert backtest([pioneer, *later]).worn_out == backtest(later).worn_out


def test_a_visit_does_not_inform_its_own_check():
    assert backtest([history(0, 1)] * 30).checked == 0


def test_a_large_register_is_sampled(monkeypatch):
    monkeypatch.setattr(backtesting, "MOST_CHECKS", 40)
    assert 0 < backtest(register()).checked <= 40

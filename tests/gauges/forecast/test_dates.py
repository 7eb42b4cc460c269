from dataclasses import replace

import pytest

from gauges.forecast import Fleet, History, NoForecast, Reason, Visit, fit_fleet, forecast
from tests.gauges.forecast.registers import PLUG, START, STEP, dated, history, register, wearing_fleet


@pytest.mark.parametrize("wears", [(0, 1, 2), (0.1, 0.9, 2.1, 3.0), (3, 4, 5), (-2, -1, 0, 1, 2, 3)])
@pytest.mark.parametrize("peers", [0, 2])
def test_a_lone_gauge_follows_its_own_line(wears, peers):
    result = dated(history(*wears), fit_fleet(register(peers)))
    last = START + STEP * (len(wears) - 1)
    assert result.rate == pytest.approx(1 / STEP, rel=0.1)
    assert result.expected - last == pytest.approx((6 - wears[-1]) * STEP, rel=0.1)
    assert result.early < last + (6 - wears[-1]) * STEP < result.late
    assert result.own_share == 1


@pytest.mark.parametrize("wears", [(), (1,), (1, 1.02), (1, 0.8)])
def test_a_lone_gauge_without_a_clear_trend_has_too_little(wears):
    assert forecast(history(*wears), Fleet()) == NoForecast(Reason.TOO_LITTLE)


@pytest.mark.parametrize(("wears", "steps_left"), [((1, 2), 4), ((0, 2, 1.8), (6 - 13 / 6) / 0.9)])
def test_a_lone_gauge_is_expected_when_its_line_says_and_that_is_little_data(wears, steps_left):
    result = dated(history(*wears), Fleet())
    assert result.expected == pytest.approx(START + (len(wears) - 1 + steps_left) * STEP)
    assert result.little_data


def test_two_visits_date_a_lone_gauge_that_has_plainly_worn():
    result = dated(history(0, 3), Fleet())
    assert result.expected - START == pytest.approx(2 * STEP, rel=0.05)
    assert result.early < START + 1.8 * STEP < START + 2.2 * STEP < result.late


def test_one_visit_takes_the_rate_of_similar_gauges():
    result = dated(history(0.4), wearing_fleet())
    assert result.expected - START == pytest.approx(5.6 / 0.7 * STEP, rel=0.15)
    assert result.own_share == 0


@pytest.mark.parametrize("change", [{"material": "ceramic"}, {"kind": "ring"}])
def test_steel_plugs_do_not_speak_for_other_gauges(change):
    gauge = history(0, traits=replace(PLUG, **change))
    assert forecast(gauge, wearing_fleet()) == NoForecast(Reason.TOO_LITTLE)


def test_an_unknown_place_widens_the_band():
    known = dated(history(0), wearing_fleet())
    unknown = dated(history(0, traits=replace(PLUG, place="milling")), wearing_fleet())
    assert unknown.early < known.early < known.late < unknown.late


def test_own_history_takes_over():
    results = [dated(history(*(0.3 * n for n in range(count))), wearing_fleet()) for count in (1, 2, 4, 8)]
    shares = [result.own_share for result in results]
    assert shares == sorted(shares)
    assert results[-1].rate == pytest.approx(0.3 / STEP, rel=0.1)


def test_a_gauge_far_faster_than_its_peers_is_believed():
    assert dated(history(0, 1.5, 3, 4.5, step=10), wearing_fleet()).rate == pytest.approx(0.15, rel=0.2)


def test_sudden_damage_is_not_smoothed_away():
    assert dated(history(0, 0.5, 1, 1.5, 5.8), wearing_fleet()).early < START + 4.5 * STEP


@pytest.mark.parametrize("wears", [(1, 1, 1), (1, 1.1, 0.95, 1.08), (0, -0.4, -0.9), (5, 5, 5, 5)])
def test_a_flat_or_growing_gauge_gets_no_date(wears):
    for fleet in (Fleet(), wearing_fleet()):
        assert forecast(history(*wears), fleet) == NoForecast(Reason.NOT_WEARING)


def test_three_flat_readings_in_one_week_prove_nothing():
    assert dated(history(1, 1, 1, step=3), wearing_fleet()).own_share < 0.1


def test_only_a_reading_past_the_limit_is_worn_out():
    assert forecast(history(6.01), Fleet()) == NoForecast(Reason.WORN_OUT)
    assert dated(history(4, 5, 6), Fleet()).expected == pytest.approx(START + 2 * STEP, abs=10)


def test_the_last_of_two_visits_on_one_day_stands():
    gauge = history(0, 1, 2)
    repeated = replace(gauge, visits=(*gauge.visits[:2], Visit(gauge.visits[2].at, 5), gauge.visits[2]))
    assert forecast(repeated, Fleet()) == forecast(gauge, Fleet())


def test_a_long_history_keeps_its_whole_span():
    gauge = history(*(n / 200 for n in range(601)), step=1)
    assert dated(gauge, Fleet()).expected == pytest.approx(START + 1200, abs=30)


def test_uses_give_the_same_answer_as_days():
    def in_uses(gauge: History) -> History:
        return replace(gauge, visits=tuple(Visit((v.at - START) * 500, v.wear) for v in gauge.visits))

    gauge = history(0, 0.9, 1.5)
    uses = dated(in_uses(gauge), fit_fleet(map(in_uses, register())))
    assert uses.early == pytest.approx((dated(gauge, wearing_fleet()).early - START) * 500, rel=1e-3)

import json
from dataclasses import replace

import pytest

from gauges.forecast import Fleet, NoForecast, fit_fleet, forecast
from tests.gauges.forecast.registers import PLUG, START, STEP, dated, history, register, wearing_fleet
from tests.samples import FIXTURES


def test_nothing_is_learned_from_nothing():
    assert fit_fleet(iter([])) == fit_fleet([history(), history(1)] * 20) == Fleet()


def test_a_fleet_survives_json():
    for fleet in (Fleet(), wearing_fleet()):
        assert Fleet.from_json(json.loads(json.dumps(fleet.as_json(), allow_nan=False))) == fleet
    assert Fleet.from_json({}) == Fleet()


@pytest.mark.parametrize("stored", sorted(FIXTURES.glob("fleet-*.json")), ids=lambda path: path.name)
def test_a_fleet_that_a_release_stored_still_forecasts(stored):
    fleet = Fleet.from_json(json.loads(stored.read_text()))
    assert dated(history(0), fleet).rate == pytest.approx(0.7 / STEP, rel=0.15)


def test_one_pass_gives_the_same_fleet_each_time():
    assert fit_fleet(iter(register())) == wearing_fleet()


def test_the_noise_of_reading_is_recovered():
    assert wearing_fleet().scatter.noise == pytest.approx(0.15, rel=0.2)


def test_each_place_gets_its_own_rate():
    fleet = fit_fleet(register(30, wear=1.2, place="foundry") + register(30, wear=0.3, place="lab"))
    for place, wear in (("foundry", 1.2), ("lab", 0.3)):
        gauge = history(0, traits=replace(PLUG, place=place))
        assert dated(gauge, fleet).rate == pytest.approx(wear / STEP, rel=0.2)


def test_a_register_that_does_not_wear_dates_no_new_gauge():
    assert isinstance(forecast(history(0), fit_fleet(register(wear=0))), NoForecast)


def test_a_slipped_decimal_point_does_not_spoil_the_fleet():
    fleet = fit_fleet([*register(), history(0, 0.7, -900, 2.1), history(0, 0.7, 22_500)])
    assert fleet.scatter.noise < 0.2
    assert dated(history(0), fleet).rate == pytest.approx(0.7 / STEP, rel=0.15)


def test_identical_straight_lines():
    result = dated(history(0, 1), fit_fleet([history(0, 1, 2, 3)] * 20))
    assert result.expected == pytest.approx(START + 6 * STEP, abs=40)
    assert result.early < START + 6 * STEP < result.late


def test_run_in_is_not_taken_for_the_steady_rate():
    def with_run_in(gauge):
        first, *rest = gauge.visits
        return replace(gauge, visits=(first, *(replace(visit, wear=visit.wear + 1.2) for visit in rest)))

    fleet = fit_fleet(map(with_run_in, register()))
    assert dated(history(0, 1.9), fleet).rate == pytest.approx(0.7 / STEP, rel=0.2)

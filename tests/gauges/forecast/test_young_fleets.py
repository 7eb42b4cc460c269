"""What a register cannot show yet is allowed for in the band, and not counted on in the expected date."""

import subprocess
import sys

import pytest

from gauges.forecast import fit_fleet
from tests.benchmarks import young
from tests.gauges.forecast.registers import dated, history, wearing_fleet


@pytest.mark.parametrize("wear", young.WEAR)
@pytest.mark.parametrize("visits", young.VISITS)
def test_few_gauges_of_a_young_fleet_wear_out_before_their_early_date(visits, wear):
    before, inside, ratio, width = young.figures(young.cell(60, visits, wear, first_seed=1, share=0.2))
    assert (before <= 0.15, inside >= 0.7, ratio <= 1.15, width < 15) == (True,) * 4


def fitted(wear, visits):
    return fit_fleet(gauge.history for gauge in young.simulate(wear, visits, 200, 1))


@pytest.mark.parametrize("wear", young.WEAR)
def test_two_visits_show_no_shape(wear):
    scatter = fitted(wear, "two").scatter
    assert (scatter.run_in, scatter.ageing) == (0, 1)


def test_more_visits_show_the_shape_and_narrow_the_band():
    assert fitted("run-in", "mixed").scatter.run_in == pytest.approx(1.25, rel=0.3)
    assert fitted("speeding up", "mixed").scatter.ageing == pytest.approx(2.8, rel=0.3)
    gauge = history(0, 1, 2, step=young.YEAR)
    wide, narrow = (dated(gauge, fitted("steady", visits)) for visits in ("two", "mixed"))
    assert wide.early < narrow.early < narrow.late <= wide.late + 60
    assert (wide.little_data, narrow.little_data) == (True, False)


def test_two_visits_are_little_data_in_any_register():
    assert dated(history(0, 0.7), wearing_fleet()).little_data


def test_numpy_waits_until_a_forecast_needs_it():
    code = "import django, sys; django.setup(); import gaugebook.urls; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


@pytest.mark.parametrize(("worn", "days"), [(4, 14), (4, 60), (4, 120), (5, 180), (5, 365)])
@pytest.mark.parametrize("visits", ["two", "mixed"])
def test_one_fast_gauge_is_not_given_the_rate_of_its_peers(worn, days, visits):
    fast = history(0, worn, step=days, traits=young.LIKE)
    found = dated(fast, fit_fleet([fast, *(g.history for g in young.simulate("steady", visits, 15, 1))]))
    last, by_its_line = fast.visits[-1].at, (6 - worn) * days / worn
    assert found.early - last < by_its_line
    assert found.expected - last < 2 * by_its_line

"""Wear that is no straight line: the register shows how it departs, and the dates follow."""

import math
from dataclasses import replace
from random import Random

import pytest

from gauges.forecast import fit_fleet
from gauges.forecast.following import follow, steps_of
from gauges.forecast.history import Track
from gauges.forecast.scatter import Scatter
from tests.gauges.forecast.registers import START, STEP, dated, history, register, wearing_fleet

PLAIN = Scatter(0.2, strays=0, burst_share=0, burst_size=1, drift=0, memory=100, run_in=0, ageing=1)


def test_with_nothing_but_noise_the_filter_averages_the_readings():
    track = Track.of(history(0.1, 0.9, 2.3, 2.9))
    state = follow(track, steps_of(track, PLAIN), 1 / STEP, PLAIN)[1]
    assert (state.wear, state.variance) == pytest.approx((3.05, 0.2**2 / 4))


def test_a_load_that_lasts_is_the_slope_of_the_least_squares_line():
    scatter, track = replace(PLAIN, drift=100, memory=1e15), Track.of(history(0.1, 1.9, 4.3, 5.9))
    state = follow(track, steps_of(track, scatter), 1 / STEP, scatter)[1]
    assert (state.wear, 1 + state.load) == pytest.approx((6.02, 1.98), abs=1e-3)


def test_a_spell_agrees_with_a_load_drawn_day_by_day():
    random, kept, works = Random(1), math.exp(-1 / 100), []
    for _ in range(2000):
        load, work = 1.0, 0.0
        for _day in range(150):
            load = kept * load + random.gauss(0, 0.5 * math.sqrt(1 - kept**2))
            work += load
        works.append(work)
    spell, mean = replace(PLAIN, drift=0.5).spell(150), sum(works) / 2000
    assert mean == pytest.approx(spell.carried, rel=0.05)
    assert sum((work - mean) ** 2 for work in works) / 2000 == pytest.approx(spell.work_variance, rel=0.1)


@pytest.mark.parametrize("ageing", [0.5, 2])
def test_a_rate_that_changes_with_wear_is_learned_and_carried_forward(ageing):
    bend, random = math.log(ageing) / 6, Random(1)

    def wears(rate, visits):
        """The solution of dw/dn = rate · exp(bend · w)."""
        return [-math.log(1 - bend * rate * n) / bend for n in range(visits)]

    fleet = fit_fleet(
        history(*(wear + random.gauss(0, 0.1) for wear in wears(random.uniform(0.4, 0.8), 6)))
        for _ in range(100)
    )
    assert fleet.scatter.ageing == pytest.approx(ageing, rel=0.2)
    true = (1 - 1 / ageing) / (bend * 0.6) * STEP
    assert dated(history(*wears(0.6, 4)), fleet).expected - START == pytest.approx(true, rel=0.1)


def test_where_jobs_last_the_latest_rate_counts_for_more():
    random = Random(1)

    def moved():
        when, first, second = random.randint(1, 5), random.uniform(0.1, 0.9), random.uniform(0.1, 0.9)
        return history(
            *(first * min(n, when) + second * max(0, n - when) + random.gauss(0, 0.05) for n in range(7))
        )

    fleet = fit_fleet(moved() for _ in range(100))
    busier, quieter = (dated(history(*w), fleet) for w in ((0, 0.2, 0.4, 1.2, 2), (0, 0.8, 1.6, 1.8, 2)))
    assert busier.expected + STEP < quieter.expected


def test_a_stray_reading_that_later_visits_belie_leaves_the_date_alone():
    clean = dated(history(0, 0.7, 1.4, 2.1, 2.8), wearing_fleet())
    strayed = dated(history(0, 0.7, 1.4, 3.3, 2.8), wearing_fleet())
    assert strayed.expected == pytest.approx(clean.expected, abs=STEP / 4)


def test_strays_are_not_taken_for_noise():
    def strayed(gauge, by):
        visits = list(gauge.visits)
        visits[2] = replace(visits[2], wear=visits[2].wear + by)
        return replace(gauge, visits=tuple(visits))

    gauges = register(120)
    gauges[::4] = [strayed(gauge, 0.8 * (-1) ** n) for n, gauge in enumerate(gauges[::4])]
    scatter = fit_fleet(gauges).scatter
    assert scatter.noise == pytest.approx(0.15, rel=0.2)
    assert scatter.strays > 0.03

from decimal import Decimal as D

import pytest

from gauges import advice, allocation, indicating, intervals
from gauges.kinds import Feature, Use
from gauges.limits import Specification, Zone
from gauges.refusal import Refusal
from gauges.schemes import compute
from gauges.wear import Stage


@pytest.mark.parametrize(
    ("feature", "size", "rigid", "go", "not_go"),
    [
        ("hole", 6, True, "plug", "plug"),
        ("hole", 8, True, "plug", "bar spherical-plug"),
        ("hole", 10, False, "plug", "plug"),
        ("hole", 121, True, "bar", "bar spherical-plug"),
        ("hole", 315, False, "spherical-plug", "spherical-plug"),
        ("hole", 316, True, "rod", "rod"),
        ("shaft", 40, True, "ring", "gap"),
        ("shaft", 40, False, "ring", "ring"),
    ],
)
def test_recommended_kinds(feature, size, rigid, go, not_go):
    assert advice.recommended_kinds(Feature(feature), D(size), rigid=rigid) == ((go,), tuple(not_go.split()))


def test_roughness_is_a_tenth_of_the_tolerance_and_capped():
    assert advice.roughness_limit(compute(Specification("8 K6")).go) == D("0.00015")
    assert advice.roughness_limit(compute(Specification("25 H7")).go) == D("0.0002")


def test_inspection_limits_move_in_by_w_times_s():
    s = indicating.standard_deviation([D("25.001"), D("25.002"), D("25.003")])
    assert indicating.inspection_limits(Zone(D(25), D("25.021")), s) == Zone(D("25.002"), D("25.019"))
    with pytest.raises(Refusal, match="whole tolerance"):
        indicating.inspection_limits(Zone(D(25), D("25.004")), s)


def test_inversions_pair_the_most_worn_workshop_gauge_with_the_freshest_outside():
    placed = [
        allocation.Placed(key, Use(use), Stage.OK, D(reach))
        for key, (use, reach) in enumerate(
            [("workshop", 2), ("workshop", -2), ("inspection", -1), ("purchaser", 2)]
        )
    ]
    assert [(a.key, b.key) for a, b in allocation.inversions(placed)] == [(0, 2)]
    assert not allocation.lacks_sound_workshop_gauge(placed)
    assert allocation.lacks_sound_workshop_gauge(placed[2:])


def test_intervals_follow_the_control_chart():
    def months(*wear):
        found = intervals.propose([(365.25 * year, w) for year, w in enumerate(wear)], 6, 12)
        return found and found.months

    assert months(0, 2.5, 5) == 3  # 0.8 × 1 µm left ÷ 2.5 µm a year
    assert months(0, 0.2, 0.4) == 18
    assert months(0, 1.8, 3.6) is None
    assert months(0, 5) is None

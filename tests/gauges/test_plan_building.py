from decimal import Decimal as D

import pytest

from gauges.plans import building
from gauges.plans.points import Point, PointList
from gauges.refusal import Refusal


def figures(plan):
    return [tuple(point.as_json()[name] for name in ("nominal", "lower", "upper")) for point in plan.points]


@pytest.mark.parametrize(
    ("tolerance", "first"),
    [
        ("±0.5", ("20", "19.5", "20.5")),
        ("4%", ("20", "19.2", "20.8")),
        ("1% FS", ("20", "19", "21")),
        ("+2/0", ("20", "20", "22")),
    ],
)
def test_a_range_with_a_tolerance(tolerance, first):
    found = figures(building.over_range(D(20), D(100), 3, tolerance, "N·m"))
    assert (found[0], [row[0] for row in found]) == (first, ["20", "60", "100"])


def test_a_set_of_pins_by_its_class():
    plan = building.set_of(building.stepped(D("0.061"), D("0.250"), D("0.001")), "ZZ minus", "in")
    assert (len(plan.points), figures(plan)[0], plan.is_set) == (190, ("0.061", "0.0608", "0.061"), True)


def test_the_presets():
    assert figures(building.micrometer(D(0), "mm"))[1] == ("5.1", "5.096", "5.104")
    assert figures(building.micrometer(D(50), "mm"))[-1] == ("75", "74.995", "75.005")
    assert figures(building.gauge_blocks([D(10), D(100)], 1)) == [
        ("10", "9.9998", "10.0002"),
        ("100", "99.9994", "100.0006"),
    ]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: building.over_range(D(0), D(10), 3, "4%", "bar"), "no tolerance"),
        (lambda: building.stepped(D(1), D(2), D("0.3")), "must lead from"),
        (lambda: building.micrometer(D(10), "mm"), "starts at 0, 25"),
        (lambda: building.gauge_blocks([D(500)], 1), "0.5 to 100 mm"),
        (
            PointList("P", "mm", (Point("A", "mm", D(25), D("-0.004"), D("0.004")),)).check,
            "look like deviations",
        ),
    ],
)
def test_what_is_refused(build, message):
    with pytest.raises(Refusal, match=message):
        build()

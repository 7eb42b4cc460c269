from datetime import UTC, date, datetime, timedelta

import pytest

from gauges.doubt import faults
from gauges.due_dates import Interval
from gauges.standing import Reason, spells, standing_on
from gauges.timeline import Fact, What, in_order

TODAY = date(2026, 6, 10)
YEAR = Interval(days=365)


def day(n):
    return TODAY + timedelta(n)


def life(*steps, interval=YEAR):
    """Each step is (days from today, what, details), in order of entry. It is registered today."""
    steps = [(0, "registered", {"interval": interval, "limits": "H7"}), *steps]
    entered = datetime(2026, 6, 10, tzinfo=UTC)
    return in_order(
        Fact(day(n), entered + timedelta(minutes=place), What(what), **dict(*details))
        for place, (n, what, *details) in enumerate(steps)
    )


@pytest.mark.parametrize(
    ("steps", "reasons"),
    [
        ([], "never-calibrated"),
        ([(-365, "passed")], ""),
        ([(-366, "passed")], "overdue"),
        ([(-5, "failed"), (-2, "date-stated")], "failed"),
        ([(0, "passed"), (0, "held")], "held"),
        ([(0, "held"), (0, "passed")], ""),
        ([(0, "held"), (-1, "passed")], "held"),
        ([(-9, "renewed"), (-8, "held"), (-5, "failed")], "failed renewed held"),
        ([(-9, "passed"), (-8, "lost"), (-5, "found")], "found"),
        ([(-8, "lost"), (-5, "failed")], "failed found"),
        ([(-8, "lost"), (-5, "passed")], ""),
        ([(-9, "passed"), (-8, "held"), (-7, "retired"), (-6, "reinstated")], "held"),
        ([(-9, "passed"), (-8, "sent-to-lab"), (-5, "passed")], "at-lab"),
        ([(-9, "passed"), (-8, "sent-to-lab"), (-5, "back-from-lab")], ""),
        ([(-9, "passed"), (0, "limits-set", {"limits": "H8"}), (0, "date-stated")], "limits-changed"),
        ([(-9, "passed"), (0, "limits-set", {"limits": "H8"}), (0, "limits-set", {"limits": "H7"})], ""),
        ([(-9, "passed", {"limits": "G7"})], "limits-changed"),
        ([(-9, "passed", {"in_doubt": True}), (-1, "date-stated")], "in-doubt"),
        ([(-9, "passed"), (-8, "uses-carried-over"), (-1, "date-stated")], "used-up"),
        ([(-370, "passed"), (0, "due-set", {"due": day(5), "after": day(-370)})], ""),
        ([(-380, "passed"), (0, "due-set", {"due": day(5), "after": day(-370)})], "overdue"),
        (
            [(-9, "passed"), *((0, "due-set", {"due": day(n), "after": day(n - 6)}) for n in (-3, 9))],
            "overdue",
        ),
    ],
)
def test_the_reasons(steps, reasons):
    assert standing_on(life(*steps), TODAY).reasons == reasons.split()


def test_a_longer_interval_leaves_the_overdue_days_as_they_were():
    facts = life((-400, "passed"), (3, "interval-set", {"interval": Interval(days=730)}))
    assert [standing_on(facts, day(n)).usable for n in (-35, -34, 2, 3)] == [True, False, False, True]
    assert list(spells(facts, Reason.OVERDUE, day(9))) == [(day(-34), day(3))]


def test_a_shorter_interval_makes_it_overdue_only_from_its_own_day():
    facts = life((-100, "passed"), (3, "interval-set", {"interval": Interval(days=30)}))
    assert standing_on(facts, day(2)).usable
    assert (standing_on(facts, day(9)).since, standing_on(facts, day(9)).due) == (
        {"overdue": day(3)},
        day(-70),
    )


def test_a_gauge_that_is_still_out_is_used_up_after_its_last_day():
    facts = life((-9, "passed"), (0, "issued"), interval=Interval(days_out=3))
    assert [standing_on(facts, day(n)).reasons for n in (3, 4)] == [[], ["used-up"]]


def test_a_master_is_asked_about_the_moment_at_which_it_was_used():
    facts = life((-9, "passed"), (0, "held"), (5, "failed", {"failed_as_found": True}))
    held_at = facts[2].at
    assert faults(facts, (TODAY, held_at - timedelta(seconds=1))) == [("failed-next", day(5))]
    assert faults(facts, (TODAY, held_at + timedelta(seconds=1)))[0] == ("held", TODAY)

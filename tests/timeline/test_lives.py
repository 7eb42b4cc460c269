"""Random lives of a few gauges, in which the product must agree with the model after every step.

For a long run, in which each seed is a test: TEST_LIVES=2000 make test ARGS=tests/timeline
TEST_FIRST_SEED chooses other lives, and TEST_ASK_ALWAYS=1 asks the desk and the API after every step.
A failure prints its seed, and the fewest steps that were found to show it.
"""

import ast
import sys
from datetime import timedelta
from pathlib import Path
from random import Random

import pytest

from gauges import standing
from gauges.timeline import What
from tests.timeline import model
from tests.timeline.driver import bench_fixture  # noqa: F401
from tests.timeline.life import FIRST_DAY, Disagreement, seeds, step
from tests.timeline.plain_facts import any_gauge, as_facts
from tests.timeline.stories import live, shortened, story, told

LENGTH = 16


def register(interval=None):
    return step("register", number="G", limits="25 H7", interval=interval or {"months": 12})


def g(name, **values):
    return step(name, of="G", **values)


def master(number, **values):
    made = step("register", number=number, limits="", interval={"months": 12})
    return made, step("calibrate", of=number, **values)


# The quick round has too few lives for chance to meet all that matters.
CHOSEN = {
    "doubt passes down a chain, is accepted, and comes again": [
        *(*master("N", ago=12), *master("M", ago=9, masters="N")),
        *(register(), g("calibrate", ago=5, masters="M")),
        *(step("calibrate", of="N", result="repair"), step("alert_run"), g("accept"), step("move")),
        *(step("calibrate", of="M", result="fail", ago=2), step("void", of="M"), g("withdraw")),
    ],
    "a failure is corrected, brought back and approved away": [
        *(register(), g("calibrate", result="fail", ago=2), g("correct", result="pass"), g("void")),
        *(step("policy", second_person=True), g("correct", result="pass"), g("approve"), g("undo")),
    ],
    "no file makes a held or retired gauge usable": [
        *(register(), g("calibrate", ago=5), step("export"), g("status", to="quarantined")),
        *(g("shop_file", status="in-service"), g("history_file"), g("status", to="retired")),
        *(g("old_export", interval_months=1), g("cut_export"), step("old_history")),
    ],
    "uses go along in a move, and a lost gauge that is returned is found": [
        *(register({"uses": 100}), g("state", ago=2), g("state", ago=5), g("issue"), g("take_back", uses=99)),
        *(step("move"), g("issue"), g("status", to="lost"), g("take_back", uses=1)),
    ],
    "a master's failure casts doubt before it is approved": [
        *(*master("M", ago=12), register(), g("calibrate", ago=9, masters="M"), step("calibrate", of="M")),
        *(step("policy", second_person=True), step("correct", of="M", result="fail")),
    ],
    "a failing correction outlasts the void of the one before it": [
        *(register(), g("calibrate", ago=9), step("policy", second_person=True)),
        *(g("correct"), g("correct", result="fail", ago=400), g("void", nth=1)),
    ],
    "a move keeps the order of corrections that await approval": [
        *(register(), g("calibrate", ago=2), step("policy", second_person=True), g("correct")),
        *(g("correct", ago=5), g("correct", result="fail", ago=2), step("move"), g("approve")),
    ],
    "a verdict's date is corrected to before its limits": [
        register(),
        g("limits", to="25 H6"),
        g("calibrate", readings=False),
        g("correct", ago=9),
    ],
    "a file gives a sealed spare a far due date": [
        register({"days": 10, "from_first_issue": True}),
        g("calibrate"),
        g("shop_file", due=-3650),
    ],
    "a void brings back an earlier extension": [
        register({"days": 20}),
        *(g("calibrate", ago=12), g("extend", days=20)),
        *(g("calibrate"), g("extend", days=5), g("void")),
    ],
    "an export without its timeline states a withdrawn date": [
        register(),
        *(g("state", ago=35), step("export")),
        *(g("state", ago=2), g("withdraw", nth=1), g("cut_export")),
    ],
}


def check(bench, seed, steps):
    steps, error = live(bench, steps)
    if error:
        steps, error = shortened(bench, steps, error)
        raise AssertionError(f"{error}\n{told(seed, steps)}") from error


@pytest.mark.parametrize("seed", seeds(quick=3))
def test_a_life(bench, seed):
    check(bench, seed, story(Random(seed), LENGTH))


@pytest.mark.parametrize("name", CHOSEN)
def test_a_chosen_life(bench, name):
    check(bench, None, CHOSEN[name])


@pytest.mark.parametrize("seed", seeds(quick=1, share=0.01))
def test_the_rule_alone_on_any_facts(seed):
    """With no database, hundreds of timelines take no longer than one life."""
    chance = Random(seed)
    for _ in range(300):
        gauge = any_gauge(chance)
        facts = as_facts(gauge)
        for day in (FIRST_DAY + timedelta(n) for n in chance.sample(range(-2, 25), 4)):
            got, expected = standing.standing_on(facts, day), gauge.on(day)
            assert ({reason: got.since[reason] for reason in got.reasons}, got.due) == (
                {reason: expected.onset(reason) for reason in expected.reasons},
                expected.due,
            ), (day, gauge)


def test_a_planted_fault_is_caught_and_its_life_shortened(bench, monkeypatch):
    monkeypatch.setitem(standing.ENDS, What.REINSTATED, (standing.Reason.RETIRED, standing.Reason.HELD))
    needed = [register(), *(g("status", to=status) for status in ("quarantined", "retired", "in-service"))]
    steps, error = shortened(bench, *live(bench, [needed[0], step("wait", days=1), *needed[1:]]))
    assert (type(error), steps) == (Disagreement, needed)


def test_the_model_imports_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(Path(model.__file__).read_text(encoding="utf-8"))))
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += ["." * node.level + (node.module or "") for node in nodes if isinstance(node, ast.ImportFrom)]
    assert {name.partition(".")[0] for name in names} <= sys.stdlib_module_names

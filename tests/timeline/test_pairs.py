"""Two ways to the same facts give the same answers on every day. The product is compared with itself."""

from random import Random

import pytest

from inventory.database.backup import restore_backup, write_backup
from tests.timeline.driver import Driver, bench_fixture  # noqa: F401
from tests.timeline.life import AGO, RESULTS, seeds, step
from tests.timeline.stories import draw, story, told

# Steps that record the same facts whatever the standing is, so that they can follow either of two pasts.
REGARDLESS = ("calibrate", "renew", "wait", "wait", "interval", "limits", "hold", "issue", "take_back")


def take_all(life, steps):
    for one in steps:
        life.take(one)


def answers_after(bench, steps):
    with bench.life() as life:
        take_all(life, steps)
        return life.answers()


def assert_same(one, other, seed, *lives):
    differences = [f"{key}: {one[key]} or {other.get(key)}" for key in one if one[key] != other.get(key)]
    assert not differences, "\n".join([*differences[:3], *(told(seed, steps) for steps in lives)])


def assert_same_after(bench, seed, one, other):
    assert_same(answers_after(bench, one), answers_after(bench, other), seed, one, other)


def past(chance):
    """Nothing is lost, retired or waiting in it. Returns its steps and its gauges."""
    steps = story(chance, 4, without=("status", "shop_file", "old_export", "cut_export", "policy", "move"))
    return steps, [one.values["number"] for one in steps if one.name == "register"]


def sequel(chance, numbers, of):
    """Returns its steps, the days that pass in it, and how many records it gives that gauge."""
    steps = []
    for name in chance.choices(REGARDLESS, k=5):
        if name == "hold":
            steps.append(step("status", of=of, to="quarantined"))
            continue
        steps.append(draw(name, chance, numbers))
        steps[-1].values.update({"calibrate": {"masters": ""}, "issue": {"concession": True}}.get(name, {}))
    records = sum(one.name == "calibrate" and one.values["of"] == of for one in steps)
    return steps, sum(one.values["days"] for one in steps if one.name == "wait"), records


@pytest.mark.parametrize("seed", seeds(quick=1, share=0.05))
def test_the_order_of_entry_of_dated_facts_does_not_matter(bench, seed):
    chance = Random(seed)
    steps, numbers = past(chance)
    steps.append(step("wait", days=chance.choice((0, 3, 11))))
    # One fact a day, as the order of entry does decide within a day. And one stated date, as a second
    # may be a correction of the first.
    names = ["state", *chance.choices(("calibrate", "calibrate", "history_file", "renew"), k=4)]
    facts = [draw(name, chance, numbers) for name in names]
    for fact, ago in zip(facts, chance.sample(range(16), len(facts)), strict=True):
        fact.values.update({"ago": ago, "masters": ""} if fact.name == "calibrate" else {"ago": ago})
    assert_same_after(bench, seed, steps + facts, steps + chance.sample(facts, len(facts)))


@pytest.mark.parametrize("seed", seeds(quick=1, share=0.05))
def test_voided_equals_never_entered(bench, seed):
    chance = Random(seed)
    steps, numbers = past(chance)
    mistake = draw("calibrate", chance, numbers)
    mistake.values["masters"], of = "", mistake.values["of"]
    after, _days, records = sequel(chance, numbers, of)
    voided = [*steps, mistake, *after, step("void", of=of, nth=records)]
    assert_same_after(bench, seed, voided, steps + after)


@pytest.mark.parametrize("seed", seeds(quick=1, share=0.05))
def test_corrected_equals_entered_right(bench, seed):
    chance = Random(seed)
    steps, numbers = past(chance)
    right = draw("calibrate", chance, numbers)
    right.values["masters"], of = "", right.values["of"]
    wrong = step("calibrate", **right.values | {"result": chance.choice(RESULTS), "ago": chance.choice(AGO)})
    after, days, records = sequel(chance, numbers, of)
    correction = step(
        "correct", of=of, nth=records, result=right.values["result"], ago=right.values["ago"] + days
    )
    assert_same_after(bench, seed, [*steps, wrong, *after, correction], [*steps, right, *after])


@pytest.mark.parametrize("seed", seeds(quick=1, share=0.05))
def test_a_move_changes_nothing(bench, seed):
    with bench.life() as life:
        take_all(life, story(Random(seed), 20, without=("move",)))
        before = life.answers()
        life.take(step("move", policy_first=seed % 2 == 0))
        assert_same(before, life.answers(), seed, life.steps)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("seed", seeds(quick=1, share=0.005))
def test_a_backup_and_restore_changes_nothing(bench, seed, tmp_path):
    life = Driver(bench)
    take_all(life, story(Random(seed), 30, without=("move",)))
    before = life.answers()
    write_backup(tmp_path / "backup.zip")
    life.take(step("calibrate", of="G", result="fail"))
    life.take(step("status", of="G", to="lost"))
    (tmp_path / "data").mkdir(exist_ok=True)
    restore_backup(tmp_path / "backup.zip", overwrite=True)
    assert_same(before, life.answers(), seed, life.steps)

from decimal import Decimal as D

import pytest

from gauges import gap
from gauges.kinds import Kind
from gauges.limits import Specification
from gauges.refusal import Refusal
from gauges.schemes import compute
from gauges.verdict import Purpose


def stacks(text, purpose=Purpose.PERIODIC):
    limits = compute(Specification(text, Kind.GAP))
    return gap.stacks(limits.go, limits.nominal, purpose, limits.unit)


def test_the_working_size_is_interpolated():
    assert gap.working_size((D("30.000"), D(6)), (D("29.996"), D(2)), D(3)) == D("29.997")
    with pytest.raises(Refusal, match="outside the two loads"):
        gap.working_size((D("30.000"), D(6)), (D("29.996"), D(2)), D(7))
    with pytest.raises(Refusal, match="larger load"):
        gap.working_size((D("30.000"), D(2)), (D("29.996"), D(6)), D(3))


def test_the_disk_is_5_or_10_mm_under_size_and_the_blocks_make_up_the_rest():
    low, high = stacks("30 h8")
    assert (low.disk, low.size, high.size) == (25, D("29.992"), D("30.004"))
    assert low.jaws == ((D("2.5"),), (D("1.49"), D("1.002")))
    assert stacks("270 0/-0.05")[0].disk == 260
    assert stacks("30 h8", Purpose.NEW)[1].size == D("29.998")


def test_limits_between_block_steps_move_inwards():
    low, high = stacks("8 h6", Purpose.NEW)
    assert (low.size, high.size) == (D("7.997"), D("7.999"))


@pytest.mark.parametrize("text", ["2 h7", "5.5 g6", "12 h5", "100 a11", "480 zc9"])
def test_stacks_add_up(text):
    for stack in stacks(text):
        blocks = [*stack.jaws[0], *stack.jaws[1]]
        assert min(blocks) > 0
        assert stack.disk + sum(blocks) == stack.size


def test_passing_and_not_passing():
    go = compute(Specification("30 h8")).go

    def findings(low, high):
        return gap.judge_stacks(go, Purpose.PERIODIC, passes_low=low, passes_high=high).findings

    assert [findings(True, False), findings(True, True), findings(False, False)] == [
        (),
        ("worn-out",),
        ("undersize",),
    ]
    with pytest.raises(Refusal):
        findings(False, True)

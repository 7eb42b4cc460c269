from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gauges import wear
from gauges.decision import Decision, Rule
from gauges.kinds import Kind, Member
from gauges.limits import Specification
from gauges.refusal import Refusal
from gauges.schemes import compute
from gauges.verdict import Purpose, check_plausible, judge
from tests.samples import cases

PLUG = compute(Specification("25 H7"))


def sizes(text):
    return [D(word) for word in text.split()]


@pytest.mark.parametrize("case", cases("verdicts"), ids=lambda case: case["readings_mm"])
def test_verdicts_with_their_ties(case):
    end = compute(Specification(case["designation"], Kind(case["kind"]))).members[Member(case["side"])]
    readings = sizes(case["readings_mm"])
    result = judge(end, readings, Purpose(case["purpose"]))
    assert (result.verdict, list(result.findings)) == (case["verdict"], case["findings"].split())
    if case["wear_stage"]:
        assert wear.stage(wear.used(end, wear.most_worn(end, readings))) == case["wear_stage"]


@pytest.mark.parametrize("case", cases("decision_rules"), ids=lambda case: case["measured_um"])
def test_decision_rules(case):
    x, U, k, upper = (D(case[name]) for name in ("measured_um", "U_um", "k", "upper_um"))
    lower = D(case["lower_um"]) if case["lower_um"] else None
    verdicts = [Decision(rule, U, k).judge(x, lower, upper) for rule in Rule]
    assert verdicts == [case[name] for name in ("simple", "guard_band_r1", "non_binary_r1", "iso_14253")]
    expected = float(case["conformance_probability"])
    assert Decision(U=U, k=k).probability(x, lower, upper) == pytest.approx(expected, abs=1e-8)


def test_the_guard_band_scales_with_r():
    assert Decision(Rule.GUARD_BAND, D("0.8"), r=D("0.5")).judge(D("4.6"), D(1), D(5)) == "pass"


def test_remarks_say_which_reading_missed_which_limit_by_how_much():
    assert judge(PLUG.go, sizes("24.9985 24.9969 24.9990 24.9996")).remarks == (
        "Reading 2 (24.9969) is 0.1 µm below the wear limit 24.997.",
        "The range of the readings, 2.7 µm, is 0.2 µm over the form tolerance of 2.5 µm.",
    )


def test_lobing_is_judged_against_the_form_tolerance():
    readings = sizes("25.003 25.003 25.003 25.003")
    assert judge(PLUG.go, readings, roundness=D("0.0025")).verdict == "pass"
    assert judge(PLUG.go, readings, roundness=D("0.0026")).findings == ("form",)


def test_form_takes_the_rule_only_with_an_uncertainty_of_its_own():
    readings, rule = sizes("25.000 25.0024 25.001 25.001"), Decision(Rule.NON_BINARY, D("0.0005"))
    assert judge(PLUG.go, readings, decision=rule).verdict == "pass"
    assert judge(PLUG.go, readings, decision=rule, form_decision=rule).verdict == "conditional-pass"


def test_an_uncertainty_that_rules_out_passing_is_named():
    result = judge(PLUG.not_go, sizes("25.021 " * 4), decision=Decision(Rule.GUARD_BAND, D("0.0021")))
    assert result.verdict == "fail"
    assert "no reading could ever pass" in result.remarks[-1]


@pytest.mark.parametrize("reading", ["250.03", "2.5003", "26.003", "-25.003", "0.003"])
def test_wild_readings_are_refused(reading):
    with pytest.raises(Refusal, match="far outside the limits"):
        check_plausible(PLUG.go, D(reading), PLUG.unit)


@given(
    st.data(),
    st.lists(st.decimals("24.995", "25.007", places=4), min_size=4, max_size=9),
    st.sampled_from(list(Rule)),
)
def test_the_order_of_readings_does_not_matter(data, readings, rule):
    first, second = (
        judge(PLUG.go, order, decision=Decision(rule, D("0.0006")))
        for order in (readings, data.draw(st.permutations(readings)))
    )
    assert (first.verdict, first.findings, first.probability) == (
        second.verdict,
        second.findings,
        second.probability,
    )

from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gauges.kinds import WORKING_KINDS, Kind, Sides
from gauges.lengths import to_picometres
from gauges.limits import Specification, Zone
from gauges.refusal import Refusal
from gauges.schemes import compute, schemes
from tests.samples import cases


def limits(text, kind=None, scheme="", **more):
    return compute(Specification(text, kind and Kind(kind), scheme, **more))


@pytest.mark.parametrize("case", cases("limits"), ids=lambda c: f"{c['designation']} {c['scheme']}")
def test_published_and_computed_cases(case):
    found = limits(case["designation"], case["kind"], case["scheme"])
    assert found.go.zone == Zone(D(case["go_min"]), D(case["go_max"]))
    assert found.go.wear_limit == D(case["wear_limit"])
    assert found.not_go.zone == Zone(D(case["not_go_min"]), D(case["not_go_max"]))
    assert found.go.form == (D(case["form_tolerance"]) if case["form_tolerance"] else None)


def test_json_is_the_documented_object():
    assert limits("25H7").as_json() == {
        "designation": "25 H7",
        "kind": "plug",
        "scheme": "iso-r1938",
        "unit": "mm",
        "workpiece": {"min": "25.000", "max": "25.021"},
        "go": {"min": "25.001", "max": "25.005", "wear_limit": "24.997"},
        "not_go": {"min": "25.019", "max": "25.023"},
        "form_tolerance": "0.0025",
        "notes": [],
    }


def test_reference_disks_of_the_din_example():
    assert limits("270 0/-0.05", "gap").as_json()["reference_disks"] == {
        "go": {"min": "269.989", "max": "269.995"},
        "wear": {"min": "270.000", "max": "270.006"},
        "not_go": {"min": "269.951", "max": "269.957"},
    }
    disk = limits("270 0/-0.05", "reference-disk", sides=Sides.WEAR)
    assert (disk.go.zone, disk.go.form, disk.not_go) == (Zone(D("270"), D("270.006")), D("0.006"), None)


def test_setting_gauges_are_centred_on_the_workpiece_limits():
    ring = limits("25 H7", "setting-ring")
    assert (ring.go.zone, ring.go.wear_limit) == (Zone(D("24.99925"), D("25.00075")), D("25.00075"))
    assert ring.not_go.zone == Zone(D("25.02025"), D("25.02175"))
    assert limits("25 h9", "setting-plug").go.zone == Zone(D("24.99875"), D("25.00125"))


def test_ends_of_different_kinds_take_their_own_tolerances():
    found = limits("100 H7", "plug", not_go_kind=Kind.ROD).as_json()
    assert found["go"] == {"min": "100.002", "max": "100.008", "wear_limit": "99.996"}
    assert found["not_go"] == {"min": "100.033", "max": "100.037"}
    assert (found["form_tolerance"], found["not_go_form_tolerance"]) == ("0.004", "0.0025")


def test_adjustable_gauges_show_their_setting_range():
    assert limits("200 h9", "gap", adjustable=True).as_json()["setting_range"] == {
        "go": {"min": "199.979", "max": "199.996"},
        "not_go": {"min": "199.889", "max": "199.889"},
    }
    assert limits("200 H9", "rod", adjustable=True).setting_range["go"] == Zone(D("200.004"), D("200.021"))
    assert not limits("180 h9", "gap", adjustable=True).setting_range


def test_a_tolerance_between_rows_takes_the_next_larger_and_says_so():
    assert "52 µm (grade 7)" in limits("270 0/-0.05", "gap").notes[0]
    assert limits("25 +0.021/0", "plug").notes == ()


def test_gagemaker_is_exact_in_inches():
    found = limits('.2500" +.0010/-0 Class X', "plug").as_json()
    assert (found["scheme"], found["unit"], found["form_tolerance"]) == ("gagemaker", "in", "0.00002")
    assert found["go"] == {"min": "0.2500", "max": "0.25004", "wear_limit": "0.2500"}
    assert found["not_go"] == {"min": "0.25096", "max": "0.2510"}


def test_gagemaker_proposes_a_class_and_sizes_each_member():
    assert "Class X is proposed" in limits('0.25" +0.001/0', "plug", "gagemaker").notes[0]
    ring = limits('0.826" 0/-0.002 Class Z', "ring").as_json()
    assert ring["go"] == {"min": "0.82588", "max": "0.8260", "wear_limit": "0.8260"}
    assert ring["not_go"] == {"min": "0.8240", "max": "0.8241"}


def test_isa_uses_its_own_tolerances():
    found = limits("2 +0.007/0", "plug", "isa")
    assert (found.go.zone, found.notes) == (Zone(D("2"), D("2.002")), ())


def test_custom_takes_what_the_tables_refuse():
    figures = {"go_min": "600.005", "go_max": "600,02", "not_go_min": "600.06", "not_go_max": "600.07"}
    found = limits("600 H7", "rod", "custom", wear_limit="599.998", **figures)
    assert (found.designation, found.workpiece, found.go.wear_limit) == ("600 H7", None, D("599.998"))
    assert limits("600 H7 in housing", "rod", "custom", **figures).unit == "mm"
    with pytest.raises(Refusal, match="shrinks as it wears"):
        limits("600 H7", "rod", "custom", wear_limit="600.01", **figures)
    with pytest.raises(Refusal, match="wholly below"):
        limits("600 h7", "gap", "custom", **figures)


@pytest.mark.parametrize(
    ("text", "kind", "scheme", "cause"),
    [
        ("25 H5", "plug", "", "grades 6 to 16"),
        ("25 h17", "gap", "", "grades 5 to 16"),
        ("25 +1.4/0", "plug", "", "coarser than grade 16"),
        ("25 +0.004/0", "plug", "", "zones would meet"),
        ("500.001 +0.1/0", "plug", "", "over 500 mm"),
        ("200 H6N", "plug", "", "past the wear limit"),
        ("6 H7", "rod", "", "only over 6 mm"),
        ("10 H7", "plug", "isa", "Type the deviations"),
        ("25 +0.401/0", "plug", "shop-chart", "ends at a tolerance of 400"),
        ('0.25" +0.0001/0', "plug", "gagemaker", "Class XXX"),
        ('13" +0.01/0', "plug", "gagemaker", "12.010"),
        ("25 h7", "reference-disk", "shop-chart", "no rule"),
        ("25 +0.1", None, "", "hole or a shaft"),
        ("25 H7", "plug", "din", "no scheme"),
        ("25 H7", "plug", "custom", "go_min"),
    ],
)
def test_refusals_name_the_cause(text, kind, scheme, cause):
    with pytest.raises(Refusal, match=cause):
        limits(text, kind, scheme)


@given(
    size=st.decimals("0.5", "520", places=3),
    lower=st.decimals("-0.3", "0.3", places=4),
    tolerance=st.decimals("0.001", "2", places=4),
    kind=st.sampled_from(WORKING_KINDS),
    scheme=st.sampled_from([name for name in schemes() if name != "custom"]),
)
def test_zones_are_ordered_and_storable(size, lower, tolerance, kind, scheme):
    try:
        found = limits(f"{size} {lower + tolerance:+f}/{lower:+f}", kind, scheme)
    except Refusal:
        return
    go, not_go = found.go.zone, found.not_go.zone
    if kind.inside:
        assert not_go.min < not_go.max < go.min < go.max <= found.go.wear_limit
    else:
        assert found.go.wear_limit <= go.min < go.max < not_go.min < not_go.max
    assert all(to_picometres(figure) > 0 for figure in found.figures)

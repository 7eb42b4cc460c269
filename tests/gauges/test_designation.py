from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gauges.designation import parse
from gauges.kinds import Feature, Kind
from gauges.limits import Specification, Zone
from gauges.refusal import Refusal
from gauges.schemes import compute, schemes
from tests.samples import cases


@pytest.mark.parametrize("case", cases("designations"), ids=lambda case: case["typed"])
def test_sizes_as_people_type_them(case):
    spec = Specification(case["typed"], Kind(case["kind"]))
    if case["or_refused_because"]:
        with pytest.raises(Refusal):
            compute(spec)
    else:
        assert compute(spec).workpiece == Zone(D(case["min_mm"]), D(case["max_mm"]))


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("  ø 25\u00a0H 7 mm", "25 H7"),
        ("DIA 25mm H7A", "25 H7"),
        ("25 DIA 0/-0.1", "25 0/-0.1"),
        ("Ø4-Ø4.2", "4 +0.2/0"),
        ("4.0...4.1", "4 +0.1/0"),
        ("15.0/16.0", "15 +1/0"),
        ("5 mm +.1", "5 +0.1/0"),
        ("25 +.1", "25 +0.1/0"),
        ("10E9", "10 E9"),
        ("25H7N", "25 H7N"),
        ("25 H7 (+0,021/0)", "25 H7"),
        ("25H7g6", "25 H7"),
        ("46 –0,06", "46 0/-0.06"),
        ("10 mm +0.1 Class Z", "10 mm +0.1/0 Class Z"),
        ("20 + 0.02 - 0.04", "20 +0.02/-0.04"),
        ("46-0.06", "46 0/-0.06"),
        ("46 -0.06/0", "46 0/-0.06"),
        ("20 +/- 0.02", "20 ±0.02"),
        ("20 +0.05 +0.02", "20 +0.05/+0.02"),
        ("20 -0.02, -0.05", "20 -0.02/-0.05"),
        ("25.021-25.000", "25 +0.021/0"),
        ("24,98 bis 25,00", "24.98 +0.02/0"),
        ("1 1/4” ±.001 class zz", '1.25" ±0.001 Class ZZ'),
        (".2500/.2510 in", '0.25" +0.001/0'),
    ],
)
def test_spellings(typed, printed):
    assert str(parse(typed, Feature.HOLE)) == printed


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("25", "no tolerance"),
        ("25 0.1", "with their signs"),
        ("25 0/0.1", "has no sign"),
        ("25 +0.1/0.05", "has no sign"),
        ("1-0.6", "could be two limits"),
        ("460/-0.06", "cannot be read"),
        ("1.250,5 H7", "cannot be read"),
        ("25 0.020 - 0.041", "could be a minus"),
        ("25 (0.020–0.041)", "could be a minus"),
        ("25 +0.020 – 0.041", "could be a minus"),
        ("25 0 - 0.1", "could be a minus"),
        (".7500/.7550 Class X", "inches or millimetres"),
        (".2500 +.0010/-0", "inches or millimetres"),
        ('11/2" +.001', "apart from its fraction"),
        ("1.250 ±.005", "inches or millimetres"),
        ("0.250 +.005/-.000", "inches or millimetres"),
        ("15/16", "fraction of an inch"),
        ("4-Ø4.2", "begins with a count"),
        ("4 Φ4.5", "begins with a count"),
        ("12-Ø1", "begins with a count"),
        ("2x Ø10 H7", "begins with a count"),
        ("25 +21/0", "If µm are meant"),
        ("100 -12/-34", "If µm are meant"),
        ("10 H7 x 20", "may be a length"),
        ("8 x 12", "two sizes"),
        ("25 Js7", "Write JS7 for a hole"),
        ("25 H9N", "Write H9"),
        ("25 H7/g6", "is a fit"),
        ("25 g6/H7", "is no fit"),
        ("25 Q7", "no letter Q"),
        ("15 H9 +0.050", r"H9 is \+0.043/0"),
        ('25 mm +0.001"', "mixes"),
        ("1/4-20 UNC", "thread"),
        ("25 +0/-0", "are equal"),
        ("0.1 c11", "not above zero"),
        ("25 H7" + " " * 200, "at most 200"),
        ("２５ H7", "cannot be read"),
    ],
)
def test_what_is_unclear_is_refused_with_the_way_out(typed, cause):
    with pytest.raises(Refusal, match=cause):
        parse(typed)


def test_a_pair_of_limits_says_which_is_nominal():
    assert "lower one" in parse("25.000/25.021").notes[0]


@pytest.mark.parametrize(
    ("typed", "other"),
    [("10.005/10.020", "10 +0.02/+0.005"), ("180.083-180.043", "180 +0.083/+0.043"), ("10/10.015", "")],
)
def test_a_pair_just_over_a_size_step_names_the_other_spelling(typed, other):
    notes = parse(typed).notes
    assert f"write {other}:" in notes[1] if other else len(notes) == 1


def test_a_class_that_looks_like_a_length_says_how_it_was_read():
    assert "not as a length" in parse("Ø10x8").notes[0]
    assert parse("10 x8").notes == ()


def test_the_inch_scheme_wants_the_unit_of_a_small_size():
    with pytest.raises(Refusal, match="inches or millimetres"):
        compute(Specification("0.5 +0.05/0", Kind.PLUG, "gagemaker"))
    assert compute(Specification("5 mm +0.05", Kind.PLUG, "gagemaker")).designation == "5 mm +0.05/0"


PIECES = [
    "25",
    "0",
    ".5",
    "0,02",
    "1",
    "180",
    "9" * 30,
    "H7",
    "g6",
    "N",
    "js",
    "+",
    "-",
    "±",
    "/",
    " ",
    "Ø",
    '"',
    "mm",
]
TEXT = st.text(max_size=220) | st.lists(
    st.sampled_from([*PIECES, " Class X", "/4", "(", "E9"]), max_size=8
).map("".join)
SOUND = st.builds(
    "{}{} {}".format,
    st.decimals("0.001", "600", places=3),
    st.sampled_from(["", '"', " mm"]),
    st.from_regex(
        r"[A-Za-h](1[0-6]|[5-9])N?|[+-]0\.[0-9]{1,4}(/[+-]0\.[0-9]{1,3})?|±0,[0-9]{2}", fullmatch=True
    ),
)


@settings(max_examples=1500)
@given(TEXT | SOUND, st.sampled_from(list(Kind)), st.sampled_from(list(schemes())))
@pytest.mark.slow
def test_any_text_gives_limits_or_a_refusal_and_printing_changes_nothing(text, kind, scheme):
    try:
        piece = parse(text, kind.feature)
        assert parse(str(piece), kind.feature) == piece
        limits = compute(Specification(text, kind, scheme))
    except Refusal as refusal:
        assert str(refusal).endswith(".")
    else:
        assert compute(Specification(limits.designation, kind, scheme)).judges_like(limits)

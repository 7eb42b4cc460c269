import csv
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gauges.kinds import Kind, Sides
from gauges.lengths import parse_length
from gauges.limits import Specification
from gauges.refusal import Refusal
from gauges.schemes import compute
from gauges.tables import table
from gauges.threads import reading, wires


def cases(name):
    with (Path(__file__).parents[1] / "cases" / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def limits(text, kind=None, **more):
    return compute(Specification(text, kind and Kind(kind), **more))


def figures(found):
    zones = [found.as_json()[end] or {} for end in ("go", "not_go")]
    return " ".join(f"{Decimal(size).normalize():f}" for zone in zones for size in zone.values())


@pytest.mark.parametrize("case", cases("threads"), ids=lambda case: case["designation"])
def test_published_limits(case):
    found = limits(case["designation"])
    names = ("go_min", "go_max", "wear_limit", "not_go_min", "not_go_max", "not_go_wear_limit")
    assert (found.kind, figures(found)) == (case["kind"], " ".join(case[name] for name in names).strip())
    assert found.go.form is None and limits(found.designation) == found


def test_check_plugs():
    found = limits("M10x1.5-6g").as_json()["check_plugs"]
    order = [f"{end}_{plug}" for end in ("go", "not_go") for plug in ("enters", "new", "wear")]
    for key, case in zip([*order, "go_setting", "not_go_setting"], cases("thread_check_plugs"), strict=True):
        assert found[key] == {"min": case["min"], "max": case["max"]}, case["plug"]
    assert set(limits("M10-6g", sides=Sides.GO).check_plugs) == {*order[:3], "go_setting"}


@pytest.mark.parametrize("case", cases("three_wires"), ids=lambda case: case["designation"])
def test_three_wires(case):
    thread = reading.parse(case["designation"])
    over, wire = (parse_length(case[name], thread.unit) for name in ("over_wires", "wire"))
    wires.check(thread, wire)
    expected = case["pitch_diameter_simple" if thread.tpi else "pitch_diameter_with_rake"]
    assert wires.pitch_diameter(thread, over, wire) == parse_length(expected, thread.unit)


def test_wires_that_cannot_be_used():
    thread = reading.parse("M10-6H")
    assert wires.best_wire(thread) == Decimal("0.866")
    for wire, why in (("0.725", "sinks below"), ("1.65", "cannot touch")):
        with pytest.raises(Refusal, match=rf"{why}.*best wire is 0\.866 mm"):
            wires.check(thread, Decimal(wire))


@pytest.mark.parametrize(
    "meant, spellings",
    {
        "M10x1.5-6H": "M10-6H|M10 6H|m10x1.5-6H|M 10 X 1,5 6H|M10×1.5–6H|M10-1.5-6H|M10x1.50-6H6H|M10 P1.5 6H"
        "|М10х1,5-6Н|M10x1.5-6H GO/NOGO|M10x1.5-6H-L|M10x1.5 class 6H|M10-6 H|M10x1.5-6H RH",
        "M10x1-6g-LH": "M10x1-6g LH|M10x1LH-6g|M10x1 LH 6g|MF10x1-6gLH|M10x1-6g left hand|M10x1-6g L.H.",
        "M6x1-5g6g": "M6-5g6g|M6x1 5g 6g",
        "1/4-20 UNC-2B": '1/4"-20 UNC 2B|.250-20 2B|0.25-20-2b|¼-20UNC-2B|1/4x20 NC-2B|1/4 UNC-2B',
        "#10-32 UNF-2A": "10-32 2A|Nr.10-32 UNF-2A|No. 10-32UNF2A|# 10 - 32 - 2A|.190-32 2A|#10 UNF-2A",
        "1 1/4-7 UNC-2B": "1-1/4-7 2B|1¼-7 UNC-2B|1.250-7 2B|1.1/4-7 2B",
        "#1-64 UNC-2B": "1-64 2B",
        "1-8 UNC-2B": '1-8 2B|1" UNC 2B|1.000-8 2B',
        "2-4.5 UNC-2B": "2-4 1/2 UNC-2B|2-4,5 2B",
        "#0-80 UNF-2B": "0-80 2B",
        "5/16-24 UNF-2B": ".312-24 2B|.3125-24 2B|.313-24 UNF-2B",
        "1-14 UNS-2B": "1-14 UNF-2B|1-14 2B",
        "1/4-20 UNC-2B GO PD 0.2180 NOT GO PD 0.2230": "1/4-20 2B PD .2180/.2230|1/4-20 2B PD .2230-.2180"
        "|1/4-20 UNC-2B GO .2180 NO-GO .2230|1/4-20 2B NOGO P.D. .2230, GO P.D. .2180",
    }.items(),
)
def test_spellings(meant, spellings):
    for text in (meant, *spellings.split("|")):
        assert limits(text).designation == meant, text


@pytest.mark.parametrize(
    "text, kind, why",
    [
        *(
            (text, "thread-plug", "no computed limits. Type its limits")
            for text in (
                *("1/4-18 NPT", "G1/4", "G 1/2 A", "Tr24x5-7H", "1/2-10 ACME-2G", "M10x1.5-6H STI", "EG M8"),
                *("10-32 UNJF-3B", "MJ10x1.25-4H", "M16xPh3P1.5-6H", "Rc 1/8"),
            )
        ),
        ("M10x1.5", "thread-plug", "has no class.*custom scheme"),
        ("1/4-20 UNC", "thread-ring", "has no class"),
        ("10-32", None, "no class that tells"),
        ("M10x1.5-7H", None, "gost-24997.*custom"),
        ("M10x0.5-6H", None, "ISO 965-1 has no class 6H"),
        ("M1-6H", None, "ISO 965-1 has no class 6H"),
        ("M15-6H", None, "no coarse pitch"),
        ("M6x20-6H", None, "cannot be the pitch"),
        ("M10-6H +0.03", None, "cannot be read"),
        ("M10-6H before plating", None, "cannot be read"),
        ("M10-6AZ", "thread-plug", "cannot be"),
        ("M10-6E", None, "no class 6E"),
        ("M10-6H", "thread-ring", "internal thread"),
        ("M10-6g", "thread-plug", "external thread"),
        ("M10-6H/6g", None, "is a fit"),
        ("M10-6g", "ring", "thread-plug or thread-ring"),
        ("1/4-28 UNC-2B", None, "is UNF, not UNC"),
        ("3-28 UN-2B", None, "could be size #3 or 3 inches"),
        ("11/4-7 2B", None, "apart from its fraction"),
        (".31-24 2B", None, "cut short"),
        ("1/2-17 UNS-2B", None, "no tolerance for"),
        ("1/4-20 2B PD .2715/.2224", None, "cannot be a pitch diameter"),
        ("1/4-20 2B GO .2224 NO GO .2175", None, "GO pitch diameter lies below"),
        ("1/4-20 2B PD .2175", None, "whose pitch diameter"),
        ("25 H7", "thread-plug", "cannot be read as a thread"),
    ],
)
def test_refusals(text, kind, why):
    with pytest.raises(Refusal, match=why):
        limits(text, kind)


def test_the_scheme_follows_the_designation_unless_one_is_named():
    assert figures(limits("M10x1.5-7H", scheme="gost-24997")).startswith("9.035 9.049")
    for default, schemes in (
        ("gost-24997", "gost-24997 asme-b1.2 iso-r1938"),
        ("isa", "iso-1502 asme-b1.2 isa"),
    ):
        found = [compute(Specification(text), default).scheme for text in ("M8-6H", "1/4-20 2B", "25 H7")]
        assert found == schemes.split()
    for text, scheme in (("M8-6H", "asme-b1.2"), ("M8-6H", "iso-r1938"), ("25 H7", "iso-1502")):
        with pytest.raises(Refusal, match="is not for"):
            limits(text, scheme=scheme)


def test_a_fit_and_one_end():
    assert limits("M10-6H/6g", "thread-ring").designation == "M10x1.5-6g"
    assert figures(limits("1/4-20 2B NO GO")) == "0.2221 0.2224"


def test_printed_and_engraved_pitch_diameters_outrank_the_formulas():
    assert limits("5/8-11 2A").as_json()["workpiece"] == {"min": "0.5589", "max": "0.5644"}
    assert figures(limits("1/4-20 2B GO PD .2180")) == "0.218 0.2183 0.218 0.2221 0.2224"
    assert figures(limits("5/8-11 PD .5640/.5580", "thread-ring")) == "0.5637 0.564 0.564 0.558 0.5583"
    alone = limits("5/8-11 PD .5644", "thread-ring", sides=Sides.GO)
    assert (figures(alone), alone.workpiece) == ("0.5641 0.5644 0.5644", None)


def test_typed_limits():
    typed = {"go_min": "21.53", "go_max": "21.55", "not_go_min": "21.9", "not_go_max": "21.92"}
    found = limits("Tr24x5-7H", "thread-plug", scheme="custom", not_go_wear_limit="21.89", **typed)
    assert figures(found) == "21.53 21.55 21.53 21.9 21.92 21.89"
    assert limits("1/4-18 NPT", "thread-plug", scheme="custom", **typed).unit == "in"
    with pytest.raises(Refusal, match=r"basic one of M10x1\.5 is 9\.026"):
        limits("M10", "thread-plug", scheme="custom", **typed)


def test_a_plain_kind_with_typed_limits_keeps_a_thread_as_its_name():
    found = limits("M10-6H", "plug", scheme="custom", sides=Sides.GO, go_min="8.376", go_max="8.38")
    assert (found.kind, found.designation) == (Kind.PLUG, "M10-6H")


def test_every_standard_size_reads_back_and_has_its_ends_in_order():
    texts = [f"M{row['diameter_mm']}-{name}" for row in table("iso261_coarse")[3:] for name in ("6H", "6g")]
    for row in table("unified_series"):
        sizes = [f"{row['diameter_in']:.4f}-{tpi}" for name, tpi in row.items() if name != "diameter_in"]
        texts += [f"{size} {name}" for size in sizes for name in ("2A", "3A", "2B", "3B")]
    for text in texts:
        found = limits(text)
        assert limits(found.designation) == found
        assert (found.go.zone.middle > found.not_go.zone.middle) == found.kind.inside


WORDS = "M x - - / . , # 0 1 4 6 10 20 1.5 .25 1/4 6H 6g 2B UNC LH GO NO PD .2175 9.026 X ZZ plus master mm"


@settings(max_examples=600)
@given(st.lists(st.sampled_from([*WORDS.split(), " ", " ", '"']), max_size=9), st.sampled_from([None, *Kind]))
def test_any_text_is_refused_or_reads_back(words, kind):
    try:
        found = limits("".join(words), kind)
    except Refusal as refusal:
        assert str(refusal)
    else:
        sides = Sides.BOTH if len(found.members) == 2 else Sides.GO if found.go else Sides.NOT_GO
        assert limits(found.designation, found.kind, sides=sides).judges_like(found)

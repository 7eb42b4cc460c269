import pytest

from gauges.kinds import Kind, Sides
from gauges.limits import Specification
from gauges.refusal import Refusal
from gauges.schemes import compute


def limits(text, kind=None, **more):
    return compute(Specification(text, kind and Kind(kind), **more))


@pytest.mark.parametrize(
    "text, kind, name, end, low, high",
    [
        ('0.5000" X GO', "plug", '0.5000" Class X GO', "go", "0.5000", "0.50004"),
        ('0.5000" X NO GO', "plug", '0.5000" Class X NOT GO', "not_go", "0.49996", "0.5000"),
        ("1/2 in class Y GO", "ring", '0.5000" Class Y GO', "go", "0.49993", "0.5000"),
        ('1.0000" XX NOGO', "ring", '1.0000" Class XX NOT GO', "not_go", "1.0000", "1.00003"),
        ("3.10 mm class ZZ plus", None, "3.100 mm Class ZZ plus", "go", "3.100", "3.10508"),
        ("class ZZ plus 3,10 mm", "plug", "3.100 mm Class ZZ plus", "go", "3.100", "3.10508"),
        ('.125" ZZ-', None, '0.1250" Class ZZ minus', "not_go", "0.1248", "0.1250"),
        ('.125" ZZ GO minus', "plug", '0.1250" Class ZZ GO minus', "go", "0.1248", "0.1250"),
        ('2.0000" XX master', "ring", '2.0000" Class XX master', "go", "1.99998", "2.00002"),
        ("Ø35.000 X", "setting-ring", "35.000 mm Class X master", "go", "34.999238", "35.000762"),
        ("Ø35.000 ±0.001 master", "ring", "35.000 mm ±0.001 master", "go", "34.999", "35.001"),
    ],
)
def test_limits(text, kind, name, end, low, high):
    found = limits(text, kind)
    shown = found.as_json()
    assert (found.designation, list(found.members), shown[end]["min"], shown[end]["max"]) == (
        name,
        [end],
        low,
        high,
    )
    sides = Sides(end.replace("_", "-"))
    assert limits(name, found.kind, scheme=found.scheme, sides=sides) == found


def test_the_scheme_one_size_takes_deviations_as_the_gauges_own():
    found = limits("Ø35.000 ±0.001", "setting-ring", scheme="one-size")
    assert found.is_master and found.as_json()["go"] == {
        "min": "34.999",
        "max": "35.001",
        "wear_limit": "35.001",
    }
    assert limits("8.02 +0.002/0", "plug", scheme="one-size", sides=Sides.GO).designation.endswith(
        "+0.002/0 GO"
    )


@pytest.mark.parametrize(
    "text, kind, why",
    [
        ('0.5000" X GO', None, "Name the kind"),
        ("0.5000 X GO", "plug", "could be inches or millimetres"),
        ('0.5000" X', "plug", "Add GO or NOT GO"),
        ('0.5000" X GO NO GO', "plug", "two ends"),
        ("Ø35.000 master", "ring", "needs one tolerance"),
        ("25 H7 master", "ring", "workpiece's class"),
        ("35 ±1 master", "ring", "too wide"),
        ('0.5" X GO', "setting-ring", "has no GO or NOT GO"),
    ],
)
def test_refusals(text, kind, why):
    with pytest.raises(Refusal, match=why):
        limits(text, kind)


def test_gb_t_1957():
    """The textbook example, a fit of 25 H8/f7."""
    plug, gap = (limits("25 H8/f7", kind, scheme="gb-t-1957").as_json() for kind in ("plug", "gap"))
    assert plug["go"] == {"min": "25.0033", "max": "25.0067", "wear_limit": "25.000"}
    assert plug["not_go"] == {"min": "25.0296", "max": "25.033"} and plug["form_tolerance"] is None
    assert gap["go"] == {"min": "24.9754", "max": "24.9778", "wear_limit": "24.980"}
    assert gap["not_go"] == {"min": "24.959", "max": "24.9614"}
    assert limits("25 +0.033/0", "plug", scheme="gb-t-1957").as_json()["go"] == plug["go"]
    for text in ("25 H5", "25 +0.03/0"):
        with pytest.raises(Refusal, match="grades 6 to 16"):
            limits(text, "plug", scheme="gb-t-1957")

from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gauges.lengths import Unit, from_picometres, parse_length, show, to_picometres
from gauges.refusal import Refusal


@pytest.mark.parametrize(
    ("text", "mm"),
    [
        ("25,0031", "25.0031"),
        ("2E-05", "0.00002"),
        ("+025.0031", "25.0031"),
        ("01A+0025.003", "25.003"),
        (" −0,5 mm\r", "-0.5"),
        ('.25"', "6.35"),
    ],
)
def test_lengths_as_typed_or_sent(text, mm):
    assert parse_length(text) == D(mm)


@pytest.mark.parametrize(
    "text",
    ["", "abc", "NaN", "inf", "1e3", "1e+99", "1e-99", "25.00.3", "1,250.5", "25 003", "25.0000000001", "٢٥"],
)
def test_what_is_no_exact_length_is_refused(text):
    with pytest.raises(Refusal):
        parse_length(text)


@given(st.decimals("-900", "900", places=8), st.sampled_from(list(Unit)))
def test_lengths_survive_storing_and_printing(number, unit):
    stored = to_picometres(parse_length(f"{number:f}", unit))
    assert D(show(from_picometres(stored), unit)) == number

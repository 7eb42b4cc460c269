"""Every class at every size step, against a second reading of the tables in fractions.

The scheme derives gauge tolerances from IT grades; this takes them from the gauge tables' own columns.
"""

import csv
from decimal import Decimal
from fractions import Fraction as F
from functools import cache
from importlib.resources import files

import pytest

from gauges.designation import parse
from gauges.iso286 import LETTERS
from gauges.kinds import Kind
from gauges.limits import Specification
from gauges.refusal import Refusal
from gauges.schemes import compute


def read(name):
    rows = csv.DictReader((files("gauges") / "data" / f"{name}.csv").read_text().splitlines())
    return [{key: F(cell) if cell else None for key, cell in row.items()} for row in rows]


GRADES, DEVIATIONS = read("iso286_grades"), read("iso286_deviations")
HOLES, SHAFTS = read("gauges_for_holes"), read("gauges_for_shafts")


def at(rows, size):
    return [row for row in rows if row["over_mm"] < size <= row["up_to_mm"]]


@cache
def iso_286_at(size):
    return at(GRADES, size)[0], at(DEVIATIONS, size)[0]


def lower_deviation(size, letter, n):
    it, d = iso_286_at(size)
    T, small = it[f"IT{n}"], letter.lower()
    if size <= 1 and (small in ("a", "b") or n >= 14 or (letter == "N" and n > 8)):
        return None
    if small == "js":
        return -T / 2
    if LETTERS.index(small) <= LETTERS.index("h"):
        es = 0 if small == "h" else d[small]
        return None if es is None else es - T if letter == small else -es
    if letter == "j":
        return d.get({5: "j5_6", 6: "j5_6"}.get(n, f"j{n}"))
    if letter == "k":
        return d["k4_7"] if n <= 7 else 0
    if letter == small:
        return d[letter]
    if letter == "J":
        ES = d.get(f"J{n}")
    elif letter == "M" and n == 6 and 250 < size <= 315:
        ES = -9
    elif letter == "N" and n > 8:
        ES = -4 if size <= 3 else 0
    elif letter == "K" and n > 8:
        ES = 0 if size <= 3 else None
    elif (ei := d["k4_7" if letter == "K" else small]) is None:
        ES = None
    else:
        with_delta = size > 3 and n <= (8 if letter in ("K", "M", "N") else 7)
        ES = -ei + (T - it[f"IT{n - 1}"] if with_delta else 0)
    return None if ES is None else ES - T


def micrometres(found, size):
    zones = [found.go.zone, found.not_go.zone]
    figures = [zones[0].min, zones[0].max, found.go.wear_limit, zones[1].min, zones[1].max]
    return [(F(figure) - size) * 1000 for figure in figures]


@pytest.mark.slow
def test_every_class_and_size_step():
    defined = 0
    for size in [F(1)] + [row["up_to_mm"] for row in DEVIATIONS]:
        for kind, rows in ((Kind.PLUG, at(HOLES, size)), (Kind.GAP, at(SHAFTS, size))):
            for letter in (name.upper() if kind is Kind.PLUG else name for name in LETTERS):
                for row in rows:
                    spec = Specification(f"{size} {letter}{row['grade']}", kind)
                    K = lower_deviation(size, letter, int(row["grade"]))
                    if K is None:
                        with pytest.raises(Refusal, match="ISO 286 has no"):
                            compute(spec)
                        continue
                    G = K + row["T"]
                    if kind is Kind.PLUG:
                        go, worn, not_go = K + row["z"], K - row["y"] + row["alpha"], G - row["alpha"]
                    else:
                        go, worn, not_go = G - row["z1"], G + row["y1"] - row["alpha1"], K + row["alpha1"]
                    h = row.get("half_H") or row["half_H1"]
                    assert micrometres(compute(spec), size) == [
                        go - h,
                        go + h,
                        worn,
                        not_go - h,
                        not_go + h,
                    ], spec
                    defined += 1
    assert defined > 14_000


def test_spherical_and_disk_tolerances_are_those_of_the_tables():
    for rows, kind, letter, column in (
        (HOLES, Kind.ROD, "H", "half_Hs"),
        (SHAFTS, Kind.REFERENCE_DISK, "h", "half_Hp"),
    ):
        for row in (row for row in rows if row[column]):
            found = compute(Specification(f"{row['up_to_mm']} {letter}{row['grade']}", kind))
            assert F(found.go.zone.width) * 500 == row[column]


@pytest.mark.parametrize(
    ("text", "upper", "lower"),
    [
        ("25 K7", 6, -15),
        ("25 N7", -7, -28),
        ("25 P7", -14, -35),
        ("25 P9", -22, -74),
        ("25 M8", 4, -29),
        ("2 N9", -4, -29),
        ("300 M6", -9, -41),
        ("100 S7", -58, -93),
        ("50 J7", 14, -11),
        ("25 k6", 15, 2),
        ("25 j6", 9, -4),
        ("25 f7", -20, -41),
    ],
)
def test_well_known_deviations(text, upper, lower):
    piece = parse(text)
    assert (piece.upper, piece.lower) == (Decimal(upper) / 1000, Decimal(lower) / 1000)

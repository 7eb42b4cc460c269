"""Workpiece limits of ISO 286 tolerance classes, up to 500 mm. Figures here are µm, as in the standard."""

from dataclasses import dataclass
from decimal import Decimal

from gauges.kinds import Feature
from gauges.lengths import ZERO, plain
from gauges.refusal import Refusal
from gauges.tables import Row, rows_at, step_words
from gauges.words import _

_A_TO_G = ("a", "b", "c", "cd", "d", "e", "ef", "f", "fg", "g")
_M_TO_ZC = ("m", "n", "p", "r", "s", "t", "u", "v", "x", "y", "z", "za", "zb", "zc")
LETTERS = (*_A_TO_G, "h", "js", "j", "k", *_M_TO_ZC)


@dataclass(frozen=True)
class ToleranceClass:
    letter: str
    grade: int
    # The N of 6N, 7N and 8N: no wear margin outside the workpiece limit (clause 2.3).
    no_margin: bool = False

    @property
    def feature(self) -> Feature:
        return Feature.HOLE if self.letter.isupper() else Feature.SHAFT

    def __str__(self) -> str:
        return f"{self.letter}{self.grade}{'N' if self.no_margin else ''}"


def grades_at(size: Decimal) -> Row:
    """The standard tolerances IT1 to IT18 at a nominal size."""
    rows = rows_at("iso286_grades", size)
    if not rows:
        raise Refusal(
            _("{size} mm is over 500 mm, where the tables end. Use the custom scheme.").format(
                size=plain(size)
            )
        )
    return rows[0]


def deviations(size: Decimal, tolerance_class: ToleranceClass) -> tuple[Decimal, Decimal]:
    """The lower and upper deviation."""
    letter, grade = tolerance_class.letter, tolerance_class.grade
    if letter.lower() not in LETTERS:
        raise Refusal(_("ISO 286 has no letter {letter}.").format(letter=letter))
    if not 1 <= grade <= 18:
        raise Refusal(_("There is no grade {grade}: grades run from 1 to 18.").format(grade=grade))
    grades = grades_at(size)
    if size <= 1 and (letter.lower() in ("a", "b") or grade >= 14 or (letter == "N" and grade > 8)):
        raise Refusal(_("ISO 286 has no {name} up to 1 mm.").format(name=f"{letter}{grade}"))
    it = grades[f"IT{grade}"]
    if letter.lower() == "js":
        return -it / 2, it / 2
    row = rows_at("iso286_deviations", size)[0]
    try:
        if letter.lower() in (*_A_TO_G, "h"):
            es = ZERO if letter.lower() == "h" else row[letter.lower()]
            return (es - it, es) if letter.islower() else (-es, it - es)
        if letter.islower():
            ei = _shaft_ei(row, letter, grade)
            return ei, ei + it
        upper = _hole_es(row, grades, letter, grade)
        return upper - it, upper
    except KeyError:
        name = f"{letter}{grade}" if letter in "jJK" or grade < 3 else letter
        raise Refusal(
            _("ISO 286 has no {name} {step}. Type the deviations instead.").format(
                name=name, step=step_words(row)
            )
        ) from None


def _shaft_ei(row: Row, letter: str, grade: int) -> Decimal:
    if letter == "j":
        return row["j5_6" if grade in (5, 6) else f"j{grade}"]
    if letter == "k":
        return row["k4_7"] if 4 <= grade <= 7 else ZERO
    return row[letter]


def _hole_es(row: Row, grades: Row, letter: str, grade: int) -> Decimal:
    if letter == "J":
        return row[f"J{grade}"]
    if (letter, grade) == ("M", 6) and 250 < row["up_to_mm"] <= 315:
        return Decimal(-9)
    up_to_3 = row["up_to_mm"] <= 3
    ei = row["k4_7" if letter == "K" else letter.lower()]
    if up_to_3:
        return -ei
    if grade <= (8 if letter in "KMN" else 7):
        if grade < 3:
            raise KeyError("the standard gives Δ from grade 3")
        return -ei + grades[f"IT{grade}"] - grades[f"IT{grade - 1}"]
    if letter == "K":
        raise KeyError("K above grade 8")
    return ZERO if letter == "N" else -ei

"""Unified inch threads: sizes, series and the pitch diameters of their classes (ASME B1.1).

Figures here are inches, as in the standard, until they go into a `Thread` or a `Zone`.
"""

from decimal import Decimal
from fractions import Fraction
from functools import cache

from gauges.kinds import Feature
from gauges.lengths import INCH, plain
from gauges.limits import Step, Zone
from gauges.refusal import Refusal
from gauges.tables import row_with, text_rows
from gauges.threads.thread import Thread, half_up
from gauges.words import _

GRADED = ("UNC", "UNF", "UNEF")
NUMBERED = {n: Decimal("0.060") + Decimal("0.013") * n for n in (0, 1, 2, 3, 4, 5, 6, 8, 10, 12)}
_CONSTANT_PITCHES = (4, 6, 8, 12, 16, 20, 28, 32)
# Each class's tolerance, and how far its largest size lies below the basic one, in shares of T.
_CLASSES = {
    "1A": ("1.5", "0.3"),
    "2A": ("1", "0.3"),
    "3A": ("0.75", "0"),
    "1B": ("1.95", "0"),
    "2B": ("1.3", "0"),
    "3B": ("0.975", "0"),
}


def graded_pitches(D: Decimal) -> dict[str, Decimal]:
    """Threads an inch, by the series that have this size."""
    row = row_with("unified_series", "diameter_in", D)
    return {series: row[series] for series in GRADED if series in row}


def whole_size(n: int, tpi: Decimal) -> Decimal | None:
    """A bare 2 is size #2 in 2-56, and two inches in 2-8. None where the pitch does not tell."""
    if n in NUMBERED and tpi >= min(graded_pitches(NUMBERED[n]).values()):
        return NUMBERED[n]
    return Decimal(n) if n and tpi <= (32 if n == 1 else 20) else None


def _size_words(D: Decimal, tpi: Decimal) -> str:
    if numbers := [n for n, size in NUMBERED.items() if size == D]:
        return f"#{numbers[0]}"
    whole, part = divmod(Fraction(D), 1)
    if 64 % part.denominator:
        return plain(D, 3)
    if not part:
        return str(whole) if whole_size(whole, tpi) == D else f'{whole}"'
    return f"{whole} {part}" if whole else str(part)


def sized(D: Decimal, tpi: Decimal | None, named: str) -> Thread:
    """The size and pitch decide the series. `named` must not contradict them, and may stand for the pitch."""
    graded, notes = graded_pitches(D), []
    tpi = graded.get(named) if tpi is None else tpi
    if tpi is None:
        raise Refusal(_("Give the threads an inch, as in 1/4-20 UNC-2B."))
    if not 0 < D <= 24 or tpi * D < 3:
        raise Refusal(
            _("No thread of {size} in has {tpi} threads an inch.").format(size=plain(D), tpi=plain(tpi))
        )
    size = f"{_size_words(D, tpi)}-{plain(tpi)}"
    series = next((name for name in graded if graded[name] == tpi), "")
    if not series:
        usual = "UN" if tpi in _CONSTANT_PITCHES and not D * 16 % 1 else "UNS"
        series = named if named in ("UN", "UNS") else usual
    # 1-14 was the fine thread once, and is still marked so.
    if named in GRADED and named != series and not (D == 1 and tpi == 14 and named == "UNF"):
        raise Refusal(
            _("{size} is {series}, not {named}. Check the pitch and the series.").format(
                size=size, series=series, named=named
            )
        )
    if named and named != series:
        notes.append(_("{size} belongs to the series {series}.").format(size=size, series=series))
    return Thread(f"{size} {series}", D * INCH, INCH / tpi, tpi, series, notes=tuple(notes))


@cache
def _printed() -> dict[tuple[Decimal, Decimal, str], Zone]:
    rows = {}
    for row in text_rows("unified_printed"):
        D, tpi, _series, name = row["thread"].replace("-", " ").split()
        limits = (Decimal(row[f"pitch_diameter_{end}"]) * INCH for end in ("min", "max"))
        rows[Decimal(D), Decimal(tpi), name] = Zone(*limits)
    return rows


def pitch_diameters(thread: Thread) -> tuple[Zone, list[Step]]:
    assert thread.tpi
    D, P, name = thread.major / INCH, 1 / thread.tpi, thread.tolerance_class
    if printed := _printed().get((D, thread.tpi, name)):
        why = _("gauge makers' charts keep an older rounding for this thread, which stands here")
        return printed, [Step("ASME B1.1", why, f"{thread.size}-{name}")]
    LE = D if thread.series in ("UNC", "UNF") or thread.tpi in (4, 6, 8) else 9 * P
    terms = (
        Decimal("0.0015") * D ** (Decimal(1) / 3),
        Decimal("0.0015") * LE.sqrt(),
        Decimal("0.015") * P ** (Decimal(2) / 3),
    )
    T = sum((half_up(term, 6) for term in terms), Decimal(0))
    width, allowance = (half_up(Decimal(share) * T, 4) for share in _CLASSES[name])
    steps = [
        Step(
            "ASME B1.1",
            "T = 0.0015·D^(1/3) + 0.0015·√LE + 0.015·P^(2/3)",
            f"D = {plain(D)}, LE = {plain(half_up(LE, 4))}, P = 1/{plain(thread.tpi)}: T = {T}",
        ),
        Step(
            _("Class {name}").format(name=name),
            _("tolerance {}·T, allowance {}·T").format(*_CLASSES[name]),
            f"{width}, {allowance}",
        ),
    ]
    start = thread.basic - allowance * INCH
    if thread.feature is Feature.HOLE:
        return Zone(start, start + width * INCH), steps
    return Zone(start - width * INCH, start), steps

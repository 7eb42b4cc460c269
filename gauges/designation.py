"""The one reader of designations, as drawings, engravings and spreadsheets write them. It never guesses."""

import re
from dataclasses import replace
from decimal import Decimal

from gauges import iso286
from gauges.iso286 import ToleranceClass
from gauges.kinds import Feature
from gauges.lengths import LONGEST, MICROMETRE, MINUS_SIGNS, ZERO, Unit, plain
from gauges.refusal import Refusal
from gauges.tables import rows_at
from gauges.words import _
from gauges.workpiece import Workpiece

MAX_LENGTH = 200
GAUGE_CLASSES = ("XXX", "XX", "X", "Y", "Z", "ZZ")

# A tolerance of both this many millimetres and this share of the size is beyond any grade that is gauged.
_WIDE, _WIDE_SHARE = Decimal(3), Decimal("0.02")

_SIGNS = {
    **MINUS_SIGNS,
    **dict.fromkeys(map(ord, "″”“"), '"'),
    **dict.fromkeys(map(ord, "()[]{}^\u200b\ufeff"), " "),
    ord("＋"): "+",
    ord("⁄"): "/",
}
_NUMBER = r"(?:[0-9]+(?:[.,][0-9]+)?|[.,][0-9]+)(?![0-9]|[.,][0-9])"
_DIAMETER = re.compile(r"[Øø⌀∅ΦφϕФ]|%%c|\bdia(?:meter)?(?![a-z])(?:\.(?![0-9]))?", re.I)
# "4-Ø4.2" is four holes, where "25 DIA 0/-0.1" only has its sign behind the size.
_COUNTED = re.compile(rf" *[0-9]+ *(?:[-x×] *(?:{_DIAMETER.pattern})|(?:{_DIAMETER.pattern}) *[1-9])", re.I)
_BARE_POINT = re.compile(r"(?<![0-9.])\.[0-9]")
_THREAD = re.compile(
    r"^(?:M|MF|Tr|G|Rp|Rc|Pg) ?[0-9]|(?<![A-Za-z])(?:UN[CFJRS]?|UNEF|NPTF?|BSP[PT]?|BSW|ACME)(?![A-Za-z])"
)
_GAUGE_CLASS = re.compile(r",? ?\b(?:class|cl\.?) ?([a-z]+)$", re.I)
_MM = re.compile(r"mm(?![0-9])", re.I)
_INCH = re.compile(r"\"|''|(?<![a-z])in(?:ch(?:es)?)?(?![a-z])(?:\.(?![0-9]))?", re.I)
_FRACTION = re.compile(r"(?:([0-9]{1,2})[ -])?([0-9]{1,2})/(2|4|8|16|32|64)(?![0-9.,])")
_NOMINAL = re.compile(_NUMBER)
_CLASS = re.compile(r"([A-Za-z]{1,2}) ?([0-9]{1,2})(?![0-9]|[.,][0-9])(?: ?([NA])(?![A-Za-z0-9]))?")
_PAIR = re.compile(rf"(/|-|to|bis|÷|…|\.\.\.?|) ?({_NUMBER})")
_DEVIATIONS = re.compile(rf"([+±-]?) ?({_NUMBER})(?: ?[/;,]? ?([+-]?) ?({_NUMBER}))?")


def tidied(text: str) -> str:
    """With plain signs, single spaces and no mark for a diameter."""
    return " ".join(_DIAMETER.sub(" ", text.translate(_SIGNS)).split())


def is_thread(text: str) -> bool:
    return bool(_THREAD.search(text))


def names_gauge_class(text: str) -> bool:
    return bool(_GAUGE_CLASS.search(text))


def unit_of(text: str) -> Unit:
    """Of free text that is no size, where "in" may be just a word."""
    found = re.search(r"(?<![A-Za-z0-9])[0-9.,/]+ ?(\"|inch|in\b(?! [a-z]))", text.translate(_SIGNS), re.I)
    return Unit.INCH if found else Unit.MM


def parse(text: str, feature: Feature | None = None) -> Workpiece:
    """Read a designation. `feature` picks the side of a fit such as H7/g6."""
    if len(text) > MAX_LENGTH:
        raise Refusal(_("A designation has at most {n} characters.").format(n=MAX_LENGTH))
    rest = tidied(text)
    if not rest:
        raise Refusal(_("Give the size that the gauge checks, such as 25 H7 or 46 0/-0.06."))
    if is_thread(rest):
        raise Refusal(_("“{text}” is a thread, not a plain size.").format(text=text))
    if _COUNTED.match(text.translate(_SIGNS)):
        raise Refusal(
            _(
                "“{text}” begins with a count. Give only the size and its tolerance, as in Ø4.2 +0.1/0."
            ).format(text=text)
        )
    rest, gauge_class = _take_gauge_class(rest)
    unit, says_mm = Unit.INCH if _INCH.search(rest) else Unit.MM, bool(_MM.search(rest))
    # Only inches are written with no zero before the point, and gagemaker classes are made in inches.
    looks_like_inches = bool(gauge_class or _BARE_POINT.search(rest))
    if unit is Unit.MM and not says_mm and _FRACTION.fullmatch(rest):
        raise Refusal(
            _(
                "“{text}” could be two limits or a fraction of an inch. "
                "Write limits as 15.0/16.0, and a fraction with its unit and tolerance, as 15/16 in +.002."
            ).format(text=text)
        )
    if unit is Unit.INCH and says_mm:
        raise Refusal(_("“{text}” mixes millimetres and inches. Keep one of them.").format(text=text))
    rest = re.sub(r"\+ ?/? ?-(?= ?[0-9.,])", "±", _INCH.sub(" ", _MM.sub(" ", rest)))
    nominal, rest = _take_nominal(" ".join(rest.split()), unit, text)

    if not rest:
        raise Refusal(
            _(
                "“{text}” has no tolerance. Add a class or deviations, as in {size} H7 or {size} +0.1/0."
            ).format(text=text, size=plain(nominal / unit.mm))
        )
    if rest.startswith(("x ", "X ")):
        raise Refusal(
            _("“{text}” could be two sizes. If it is a class, write it with no space, as x7.").format(
                text=text
            )
        )
    if _CLASS.match(rest):
        workpiece = _from_class(nominal, rest, unit, feature, text)
    else:
        workpiece = _from_pair(nominal, rest, unit, text) or Workpiece(
            nominal, *_deviations(rest, unit, text), unit
        )
    workpiece = replace(workpiece, gauge_class=gauge_class, unit_written=says_mm or unit is Unit.INCH)
    if looks_like_inches and workpiece.may_be_inches:
        raise which_unit(text, workpiece)
    _check(workpiece, text)
    return workpiece


def which_unit(text: str, workpiece: Workpiece) -> Refusal:
    return Refusal(
        _("“{text}” could be inches or millimetres. Write {size} in or {size} mm.").format(
            text=text, size=plain(workpiece.nominal)
        )
    )


def _check(workpiece: Workpiece, text: str) -> None:
    if not workpiece.T:
        raise Refusal(_("The two limits of “{text}” are equal. A gauge needs a tolerance.").format(text=text))
    if workpiece.K <= 0:
        raise Refusal(_("The lower limit of “{text}” is not above zero.").format(text=text))
    typed_in_mm = workpiece.unit is Unit.MM and not workpiece.tolerance_class
    if typed_in_mm and max(_WIDE, _WIDE_SHARE * workpiece.nominal) <= workpiece.T:
        raise Refusal(
            _(
                "“{text}” has a tolerance of {T} mm. If µm are meant, write them in mm, as in 25 +0.021/0. "
                "If not, use the custom scheme."
            ).format(text=text, T=plain(workpiece.T))
        )


def _unreadable(text: str) -> Refusal:
    return Refusal(
        _(
            "“{text}” cannot be read as a size. Write it as 25 H7, 46 0/-0.06, 5.5 ±0.05, 25.000/25.021 "
            'or 0.25" +0.001/0.'
        ).format(text=text)
    )


def _length(digits: str, unit: Unit) -> Decimal:
    number = Decimal(digits.replace(",", "."))
    if number * unit.mm > LONGEST:
        raise Refusal(_("{number} is longer than any gauge.").format(number=digits))
    # Six decimals keep every limit of every scheme a whole number of picometres.
    if len(plain(number).partition(".")[2]) > 6:
        raise Refusal(_("{number} has more than six decimals. Round it.").format(number=digits))
    return number * unit.mm


def _take_gauge_class(rest: str) -> tuple[str, str]:
    found = _GAUGE_CLASS.search(rest)
    if not found:
        return rest, ""
    if found[1].upper() not in GAUGE_CLASSES:
        raise Refusal(
            _("There is no gagemaker class {name}. Use one of {classes}.").format(
                name=found[1], classes=", ".join(GAUGE_CLASSES)
            )
        )
    return rest[: found.start()], found[1].upper()


def _take_nominal(rest: str, unit: Unit, text: str) -> tuple[Decimal, str]:
    if unit is Unit.INCH and (found := _FRACTION.match(rest)):
        if int(found[2]) >= int(found[3]):
            raise Refusal(_("Write a whole number apart from its fraction, as in 1 1/2 in."))
        nominal = (int(found[1] or 0) + Decimal(found[2]) / int(found[3])) * unit.mm
    elif found := _NOMINAL.match(rest):
        nominal = _length(found[0], unit)
    else:
        raise _unreadable(text)
    if not nominal:
        raise Refusal(_("The nominal size of “{text}” is zero.").format(text=text))
    return nominal, rest[found.end() :].strip()


def _take_class(rest: str) -> tuple[ToleranceClass, str]:
    found = _CLASS.match(rest)
    assert found
    letter, grade = found[1], int(found[2])
    if not (letter.isupper() or letter.islower()):
        raise Refusal(
            _(
                "{name} mixes capitals and small letters. Write {hole} for a hole or {shaft} for a shaft."
            ).format(name=found[0], hole=f"{letter.upper()}{grade}", shaft=f"{letter.lower()}{grade}")
        )
    if found[2] == "01":
        raise Refusal(_("Grade 01 is finer than any limit gauge."))
    if found[3] == "N" and grade not in (6, 7, 8):
        raise Refusal(
            _("Only grades 6, 7 and 8 take an N (clause 2.3). Write {name}.").format(name=f"{letter}{grade}")
        )
    return ToleranceClass(letter, grade, found[3] == "N"), rest[found.end() :].strip()


def _from_class(nominal: Decimal, rest: str, unit: Unit, feature: Feature | None, text: str) -> Workpiece:
    tolerance_class, rest = _take_class(rest)
    notes: tuple[str, ...] = ()
    if re.search(r"[0-9]x[0-9]+ *$", text, re.I) and tolerance_class.letter in ("x", "X"):
        notes = (_("{name} is read as a tolerance class, not as a length.").format(name=tolerance_class),)
    if _CLASS.match(second := rest.lstrip("/- ")):
        if second.startswith(("x ", "X ")):
            raise Refusal(_("“{text}” ends in what may be a length. Leave it out.").format(text=text))
        hole = tolerance_class
        shaft, rest = _take_class(second)
        if rest or hole.feature is not Feature.HOLE or shaft.feature is not Feature.SHAFT:
            raise Refusal(
                _("“{text}” is no fit. A fit is a hole's class, then a shaft's: 25 H7/g6.").format(text=text)
            )
        if feature is None:
            raise Refusal(
                _("“{text}” is a fit. Name the gauge's kind, or write only {hole} or {shaft}.").format(
                    text=text, hole=hole, shaft=shaft
                )
            )
        tolerance_class = hole if feature is Feature.HOLE else shaft
        notes = (
            _("Of the fit {fit}, this gauge checks {name}.").format(
                fit=f"{hole}/{shaft}", name=tolerance_class
            ),
        )
    lower, upper = (d * MICROMETRE for d in iso286.deviations(nominal, tolerance_class))
    workpiece = Workpiece(nominal, lower, upper, unit, tolerance_class, notes=notes)
    if rest and _deviations(rest, unit, text) != (lower, upper):
        raise Refusal(
            _(
                "The class and the deviations of “{text}” disagree: {name} is {deviations} at this size. "
                "Keep only the one that is right."
            ).format(text=text, name=tolerance_class, deviations=workpiece.deviation_words())
        )
    return workpiece


def _from_pair(first: Decimal, rest: str, unit: Unit, text: str) -> Workpiece | None:
    """Two limits of size. After a hyphen, a small number is a deviation and one near the size is a limit."""
    found = _PAIR.fullmatch(rest)
    if not found:
        return None
    second = _length(found[2], unit)
    low, high = sorted((first, second))
    if found[1] == "-" and second <= first / 2:
        return None
    if low <= high * Decimal("0.8" if found[1] in ("-", "") else "0.5"):
        raise Refusal(
            _(
                "“{text}” could be two limits or a size with a deviation. Write limits as 25.000/25.021, "
                "and deviations with their signs, as 25 +0.021/0."
            ).format(text=text)
        )
    notes = [_("Two limits were given: the lower one is taken as the nominal size.")]
    step = next((row["over_mm"] for row in rows_at("gauges_for_holes", low)), ZERO)
    if unit is Unit.MM and low - step < min(Decimal(1), step / 20):
        notes.append(
            _(
                "It lies just over the end of a size step. If the drawing's nominal size is {step}, "
                "write {other}: ISO/R 1938 then gives other limits."
            ).format(step=plain(step), other=Workpiece(step, low - step, high - step))
        )
    return Workpiece(low, ZERO, high - low, unit, notes=tuple(notes))


def _deviations(rest: str, unit: Unit, text: str) -> tuple[Decimal, Decimal]:
    found = _DEVIATIONS.fullmatch(rest)
    if not found or (found[1] == "±" and found[4]):
        raise _unreadable(text)
    first, second = _length(found[2], unit), _length(found[4] or "0", unit)
    if found[1] == "±":
        return -first, first
    if re.fullmatch(rf"[+-]?{_NUMBER} - {_NUMBER}", rest) or (
        first and not found[1] and "/" not in rest and found[3] == "-"
    ):
        raise Refusal(
            _(
                "The dash in “{text}” could be a minus or mean “to”. Write deviations as 25 +0.02/-0.04."
            ).format(text=text)
        )
    # Beside a negative lower deviation, an upper one with no sign can only be positive.
    if (first and not found[1] and not (second and found[3] == "-")) or (second and not found[3]):
        raise Refusal(
            _("A deviation in “{text}” has no sign. Write + or - before it, as in 25 +0.021/0.").format(
                text=text
            )
        )
    pair = (-first if found[1] == "-" else first, -second if found[3] == "-" else second)
    return min(pair), max(pair)

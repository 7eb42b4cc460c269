"""A plain size among other words and numbers, as in "Plug gauge B4-300/L2 Ø14D10"."""

import re
from contextlib import suppress
from decimal import Decimal

from django.utils.translation import gettext as _

from gauges import designation
from gauges.kinds import Feature
from gauges.refusal import Refusal
from gauges.workpiece import Workpiece
from inventory.spreadsheets import vocabulary
from inventory.spreadsheets.vocabulary import CHINESE

TOLERANCED = re.compile(r"\d ?(?![xX]\d\d)[A-Za-z]{1,2} ?\d|[±+]|\d ?0? ?/ ?[-−]|\d [-−][\d.]")
# The numbers of standards, drawings and positions.
REFERENCE = re.compile(
    r"\b(?:DIN|ISO|IS|ASME|ANSI|GOST|ГОСТ|GB/?T?|PN|No\.?|Nr\.?|Pos\.?|Zeichnung|Dwg\.?)"
    r" ?(?:ISO ?|B)?\d[\w-]*(?:\.\d+)?"
    r"|#\d+|\b[A-Za-z] ?= ?\d\S*",
    re.I,
)
_DRAWING = re.compile(
    r"(?<!\S)(?![A-Za-z]{1,2}\d\d?(?:/[a-z]{1,2}\d\d?|[-+]0\S*)?[,)]?(?!\S))(?![Dd]ia)[A-Za-z]{1,5}-?\d[^\sØø⌀]*"
    r"|(?<!\S)\d+[A-Za-z]\d{3,}\S*|(?<!\S)\S*\d-[A-Za-z]{3,}-\S*"
)
_SIZE_WORD = re.compile(r"[\W\d_Øø]*|.*\d.*|(?i:mm|in|inch|class|cl\.?|x{1,3}|y|zz?|to|bis)[,.)]?|[A-Za-z]")
_NUMBER = r"(?<![\w.,])Ø? ?(?:\d+(?:[.,]\d+)?|\.\d+)(?![.,]?\d)(?: ?(?:mm|in\b|\"))?"
_END = r"(?<![a-z])(?:(?P<not_go>not?[ -]?go|ng|ausschuss|не)|go|gut|пр)(?![a-z])"
_LOOKALIKES = str.maketrans("АВСЕНКМРТХаесрх", "ABCEHKMPTXaecpx")


def spaced(text: str) -> str:
    """With words apart from the sizes beside them, and Latin letters in those."""
    text = re.sub(rf"(?<=[{CHINESE}])(?=[^{CHINESE}\s])|(?<=[^{CHINESE}\s])(?=[{CHINESE}])", " ", text)
    text = re.sub(r"(?<=[^\W\d]{3})(?=[Øø⌀(])|(?<=[a-zа-я]{4})(?=\d)", " ", text).replace("мм", "mm")
    return " ".join(word.translate(_LOOKALIKES) if re.search(r"\d", word) else word for word in text.split())


def parsed(text: str, feature: Feature = Feature.HOLE) -> Workpiece | None:
    """One that may be in either unit is read as millimetres."""
    for attempt in (text, f"{text} mm", re.sub(r"(?i) ?(class|cl\.?) ?\w+$", r" mm \g<0>", text)):
        with suppress(Refusal):
            return designation.parse(attempt, feature)
    return None


def runs(text: str) -> list[str]:
    """The runs of words that could be a size."""
    found: list[list[str]] = [[]]
    for word in _DRAWING.sub(" and ", REFERENCE.sub(" and ", spaced(text))).split():
        if _SIZE_WORD.fullmatch(word) and (found[-1] or re.search(r"\d", word)):
            found[-1].append(word)
        elif found[-1] and not vocabulary.mark("size").fullmatch(vocabulary.said(word)):
            found.append([])
    return [" ".join(run).strip(" ,;:-") for run in found if run]


def _once(run: str) -> str:
    """Of a size that is followed by its own two limits, as in "22 f7 (21.959-21.980)", the size."""
    found = re.fullmatch(rf"(.+?) ?[ (]({_NUMBER} ?[-/–] ?{_NUMBER})\)?", run)
    size, limits = (parsed(part) for part in found.groups()) if found else (None, None)
    return found[1] if found and size and limits and (size.K, size.G) == (limits.K, limits.G) else run


def size_within(description: str) -> str:
    """The one run of words that is a toleranced size, or nothing. A run is never cut short to make it fit."""
    sizes = {_once(run) for run in runs(description) if TOLERANCED.search(run) or parsed(run)}
    if len(sizes) > 1:
        raise Refusal(
            _("The description holds more than one size. Put the right one in a column of its own."),
            "designation",
        )
    return sizes.pop() if sizes else ""


def pair_within(text: str) -> tuple[str, Feature] | None:
    """From "8.02 go / 8.06 no-go": the two limits, and what their order says that the workpiece is."""
    sizes = [size.strip("Ø ") for size in re.findall(_NUMBER, REFERENCE.sub(" ", text), re.I)]
    ends = [bool(found["not_go"]) for found in re.finditer(_END, text, re.I)]
    if len(sizes) != 2 or sorted(ends) != [False, True]:
        return None
    order = "".join(
        "s" if re.search(r"\d", part[0]) else "e" for part in re.finditer(f"{_NUMBER}|{_END}", text, re.I)
    )
    go, not_go = (
        Decimal(re.sub(r"[^\d.]", "", size.replace(",", "."))) for size in (sizes[::-1] if ends[0] else sizes)
    )
    if order not in ("sese", "eses") or go == not_go:
        return None
    return "/".join(sizes), Feature.HOLE if go < not_go else Feature.SHAFT


def could_be_inches(size: str) -> bool:
    """Whether it has no unit and is written as inches are. 12 H7, 8,02-8,08 and 10 +0.1/0 are not."""
    piece = parsed(size)
    if (
        not piece
        or piece.tolerance_class
        or re.search(r"mm|in|[\"″”]|''|\d,\d", size, re.I)
        or piece.nominal > Decimal("12.01")
    ):
        return False
    is_fine = re.search(r"(?<!\d)\.\d|^\D*\d+\.\d{3}", size) or Decimal("0.006") > piece.T
    return bool(is_fine or piece.nominal < 3 or piece.gauge_class)

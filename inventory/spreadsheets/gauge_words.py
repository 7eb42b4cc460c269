"""What a row of someone's register means: its kind, its sides and its size, in English or German.

A description names the item first and its job after: "Plug gage 30 H7 for bearing ring". So only its head is
asked what the item is, and in English only the word before "gauge" names the kind.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from django.utils.translation import gettext as _

from gauges import designation
from gauges.kinds import Kind, Sides
from gauges.limits import Specification
from gauges.refusal import Refusal
from gauges.schemes import compute
from inventory.spreadsheets import marked_sizes
from inventory.spreadsheets.columns import words

# These make a plug or ring something other than plain.
_NOT_PLAIN = re.compile(r"thread|gewinde|spline|verzahn|taper(?! ?lock)|kegel|\bhex|sechskant|\bair\b|\bluft")
_INSTRUMENTS = re.compile(
    r"micromet|mikromet|messschraube|call?iper|messschieber"
    r"|gauge blocks?|slip gauge|(?<!kugel)endmass|indicator"
    r"|messuhr|feinzeiger|(height|depth|bore|dial|feeler|radius) gauge"
    r"|tiefenmass|fuehlerlehr|radienlehr|torque"
    r"|drehmoment|messmaschine|machine$|\bcmm\b|messdorn|messbolzen|thermomet|\bplate$|platte$|sine bar"
    r"|^other$|sonstig"
)
# English and German words. The first that fits names the kind.
_KINDS = {
    Kind.REFERENCE_DISK: (r"(reference|master|setting|check) dis[ck]", r"pruefscheibe|messscheibe"),
    Kind.SETTING_RING: (r"(setting|master|reference) ring", r"einstellring"),
    Kind.SETTING_PLUG: (r"(setting|master|reference) plug", r"einstelldorn"),
    Kind.SPHERICAL_PLUG: (r"spherical plug", r"kugellehr"),
    Kind.ROD: (r"rod", r"kugelendmass|stichmass"),
    Kind.BAR: (r"bar", r"flachlehr"),
    Kind.GAP: (r"gap|snap", r"rachenlehr"),
    Kind.RING: (r"ring", r"lehrring|ringlehr"),
    Kind.PLUG: (r"plug|pin", r"lehrdorn|^dorn$|pruefstift"),
}
_FILLERS = re.compile(
    r"\b(plain|go|no|not|nogo|only|limit|cylindrical|carbide|steel|double|ended"
    r"|reversible|taper ?lock|trilock"
    r"|thread|taper|spline|air|hex|set)\b"
)
_LIMIT_GAUGE = re.compile(r"limit gauge|grenzlehr|\bgo (no|not) ?go\b")
_NOT_GO = re.compile(r"\b(no|not) ?go\b|\bausschuss")
_GO = re.compile(r"\bgo\b|\bgut(?! aus)(\b|lehr|rachen|seite)")
_END_OF_HEAD = re.compile(r"\(|\S*\d|\b(?:for|with|für|fuer|mit|f\.)\s", re.I)
_TRAILING_SIDES = re.compile(r"((\bgo )?\b(no|not) ?go|\bgo|\bgut|\bausschuss)( only)?$")

_TOLERANCED = re.compile(r"\d ?(?![xX]\d\d)[A-Za-z]{1,2} ?\d|[±+]|\d ?0? ?/ ?[-−]|\d [-−][\d.]")
_THREAD = re.compile(r"\bM ?\d[\d.,]* ?([x×-] ?\d|\d[eghGH]\b)|\d ?- ?\d+[ -]?[123][AB]\b")
_NO_SIZE = re.compile(
    r"\b(?:DIN|ISO|IS|No\.?|Nr\.?|Pos\.?|Zeichnung|Dwg\.?) ?\d[\w-]*|#\d+|\b[A-Za-z] ?= ?\d\S*", re.I
)
_SIZE_WORD = re.compile(r"[^A-Za-z]*|.*\d.*|(?i:mm|in|inch|class|cl\.?|x{1,3}|y|zz?)[,.)]?|[A-Za-z]")


@dataclass(frozen=True)
class Meaning:
    # Empty where the class is to tell.
    kind: str
    sides: str
    designation: str
    # Why what looks like a limit gauge gets no limits.
    why_other: str = ""


def _head(description: str) -> str:
    """The words before the size or the job; after the size, where that comes first."""
    parts = [words(part) for part in _END_OF_HEAD.split(description)]
    return next((part for part in parts if re.search(r"[a-z]{3}", part) and part != "dia"), "")


@lru_cache(maxsize=4096)
def _plain_kind(said: str) -> Kind | None:
    bare = " ".join(_FILLERS.sub("", said).split())
    for kind, (english, german) in _KINDS.items():
        if re.search(rf"\b({english}) ?gauges?\b|{german}", said) or re.fullmatch(rf"({english})s?", bare):
            return kind
    return None


def _sides(said: str) -> str:
    not_go, go = bool(_NOT_GO.search(said)), bool(_GO.search(_NOT_GO.sub("", said)))
    if "grenz" in said or (go and not_go):
        return "both"
    return "go" if go else "not-go" if not_go else ""


def _reads(text: str) -> bool:
    try:
        designation.parse(text, Kind.PLUG.feature)
    except Refusal:
        return False
    return True


def size_within(description: str) -> str:
    """The one run of words that is a toleranced size, or nothing. A run is never cut short to make it fit."""
    sizes = {run for run in _runs(description) if _TOLERANCED.search(run) or _reads(run)}
    if len(sizes) > 1:
        raise Refusal(
            _("The description holds more than one size. Put the right one in a column of its own."),
            "designation",
        )
    return sizes.pop() if sizes else ""


def _runs(description: str) -> list[str]:
    runs: list[list[str]] = [[]]
    for word in re.sub(r"(?<=[A-Za-z]{3})(?=[Øø⌀(])", " ", _NO_SIZE.sub(" and ", description)).split():
        if _SIZE_WORD.fullmatch(word) and (runs[-1] or re.search(r"\d", word)):
            runs[-1].append(word)
        elif runs[-1]:
            runs.append([])
    return [" ".join(run).strip(" ,;:-") for run in runs if run]


def _is_other(cell: str, head: str, texts: tuple[str, str]) -> bool:
    by_cell, by_head, has_tolerance = (
        _plain_kind(cell),
        _plain_kind(head),
        any(map(_TOLERANCED.search, texts)),
    )
    if _NOT_PLAIN.search(cell) or (_INSTRUMENTS.search(cell) and not by_cell):
        return True
    if any(designation.is_thread(text) or (_THREAD.search(text) and not _reads(texts[0])) for text in texts):
        return True
    if _NOT_PLAIN.search(head) and (by_head or not (by_cell and has_tolerance)):
        return True
    is_set = re.search(r"(\bset|stifte?satz|dornsatz)$", f"{cell} {head}".strip()) and not has_tolerance
    return bool(is_set or (_INSTRUMENTS.search(head) and not (by_cell or by_head)))


def _joined(size_cell: str, description: str) -> str:
    """Where to look for a size: the description often repeats the size's column, and adds to it."""
    return description if words(size_cell) in words(description) else f"{size_cell} {description}"


def _computable(kind: Kind | None, sides: str, text: str, size_cell: str) -> Meaning:
    try:
        limits = compute(Specification(text, kind, sides=Sides(sides or Sides.BOTH)))
    except Refusal as refusal:
        return Meaning(Kind.OTHER.value, "", size_cell, str(refusal))
    return Meaning(limits.kind.value, sides, text)


def _as_thread(kind_cell: str, size_cell: str, description: str) -> Meaning | None:
    said = words(f"{kind_cell} {size_cell} {description}")
    plug, ring = (
        bool(re.search(names, said)) for names in (r"\b(plugs?|plg)\b|dorn", r"\brings?\b|lehrring")
    )
    if (plug and ring) or _INSTRUMENTS.search(said):
        return None
    kind = Kind.THREAD_PLUG if plug else Kind.THREAD_RING if ring else None
    text = _joined(size_cell, description)
    found = marked_sizes.thread_within(f"{kind_cell} {text}", kind.feature if kind else None)
    is_named = kind or re.search(r"\b(thread|thr?d) gauge|gewindelehr", said) or words(found) == said
    return _computable(kind, _sides(said), found, size_cell) if found and is_named else None


def _as_one_size(kind_cell: str, size_cell: str, description: str) -> Meaning | None:
    said = words(f"{kind_cell} {size_cell} {description}")
    text = _joined(size_cell, description)
    found = "" if re.search(r"\b(sets?|pins)\b|satz", said) else marked_sizes.one_size_within(text)
    kind = _plain_kind(words(kind_cell)) or _plain_kind(
        re.sub(r"\S*\d\S*|\b(class|x+|y|zz?)\b", "", words(description))
    )
    if not found or _NOT_PLAIN.search(said) or _INSTRUMENTS.search(said):
        return None
    return _computable(kind, _sides(said), found, size_cell)


@lru_cache(maxsize=4096)
def meaning(kind_cell: str, size_cell: str, description: str) -> Meaning:
    """What is no limit gauge is `other`. A plain one keeps its size, to be refused if need be."""
    if kind_cell.lower() != Kind.OTHER and not _reads(size_cell):
        marked = _as_thread(kind_cell, size_cell, description) or _as_one_size(
            kind_cell, size_cell, description
        )
        if marked:
            return marked
    cell, head, other = words(kind_cell), _head(description), Meaning(Kind.OTHER.value, "", size_cell)
    if _is_other(cell, head, (size_cell, description)):
        return other
    size = size_cell
    if not _TOLERANCED.search(size) and not _reads(size):
        size = size_within(description) or size or next(iter(_runs(description)), "")
    by_cell, by_head = _plain_kind(cell), _plain_kind(head)
    kind = by_cell or by_head
    if by_cell and by_head and by_cell is not by_head:
        # The description may be the more exact of the two, as "Setting ring" is beside "Ring".
        if by_head.value.endswith(by_cell.value) or (
            by_head.feature is by_cell.feature and not by_cell.reference
        ):
            kind = by_head
        elif not by_cell.value.endswith(by_head.value):
            raise Refusal(
                _("The kind is {one}, but the description says {other}.").format(one=by_cell, other=by_head),
                "kind",
            )
    if kind is None and not _LIMIT_GAUGE.search(f"{cell} {head}"):
        if not _TOLERANCED.search(size) and (kind_cell or description):
            return other
        if kind_cell:
            known = ", ".join(Kind)
            raise Refusal(
                _("This kind is not known, though the size is a limit gauge's. Use one of {known}.").format(
                    known=known
                ),
                "kind",
            )
    trailing = _TRAILING_SIDES.search(words(description))
    sides = _sides(f"{head} {trailing[0] if trailing else ''}") or _sides(cell)
    return Meaning(kind.value if kind else "", sides, size)

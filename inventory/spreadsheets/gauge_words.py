"""What a row of someone's register means: its kind, its sides and its size, in English or German."""

import re
from dataclasses import dataclass
from functools import lru_cache

from django.utils.translation import gettext as _

from gauges import designation
from gauges.kinds import Kind
from gauges.refusal import Refusal
from inventory.spreadsheets.columns import words

_NOT_PLAIN = re.compile(
    r"thread|gewinde|spline|verzahn|taper|kegel|\bhex|sechskant|micromet|mikromet|messschraube|call?iper|messschieber"
    r"|gauge blocks?|slip gauge|endmass|indicator|\bdial\b|messuhr|height gauge|depth|tiefen"
    r"|feeler|fuehler|radi(us|en)"
    r"|bore gauge|\bair\b|torque|drehmoment|messmaschine|measuring machine"
    r"|length machine|\bcmm\b|\bset\b|satz\b|^other$|sonstig"
)
# The first that fits names the kind.
_KINDS = {
    Kind.REFERENCE_DISK: r"(reference|master|setting|check) dis[ck]|pruefscheibe|messscheibe",
    Kind.SETTING_RING: r"(setting|master|reference) ring|einstellring",
    Kind.SETTING_PLUG: r"(setting|master|reference) plug|einstelldorn",
    Kind.SPHERICAL_PLUG: r"spherical plug|kugellehr",
    Kind.ROD: r"\brod\b|kugelendmass|stichmass",
    Kind.BAR: r"\bbar\b(?<!\d bar)|flachlehr",
    Kind.GAP: r"\bgap\b|\bsnap|rachenlehr",
    Kind.RING: r"\brings?\b|ringgauge|lehrring|ringlehr",
    Kind.PLUG: r"\bplug|\bpin gauge|lehrdorn|\bdorn\b|pruefstift",
}
_KIND_WORDS = {kind: re.compile(pattern) for kind, pattern in _KINDS.items()}
_LIMIT_GAUGE = re.compile(r"limit gauge|grenzlehr|\bgo (no|not) ?go\b")
_NOT_GO = re.compile(r"\b(no|not) ?go\b|ausschuss")
_GO = re.compile(r"\bgo\b|\bgut")
_TOLERANCED = re.compile(r"\d ?[A-Za-z]{1,2} ?\d|[±+]|\d ?0? ?/ ?[-−]|\d [-−]\d")
_SIZE_WORD = re.compile(r"[^A-Za-z]*|.*\d.*|(?i:mm|in|inch|class|cl\.?|x{1,3}|y|zz?)[,.)]?|[A-Za-z]")


@dataclass(frozen=True)
class Meaning:
    # Empty where the class is to tell.
    kind: str
    sides: str
    designation: str


def _named_kind(text: str) -> Kind | None:
    said = words(text)
    if _NOT_PLAIN.search(said.replace("kugelendmass", "")):
        return Kind.OTHER
    return next((kind for kind, pattern in _KIND_WORDS.items() if pattern.search(said)), None)


def _sides(text: str) -> str:
    said = words(text)
    not_go, go = bool(_NOT_GO.search(said)), bool(_GO.search(_NOT_GO.sub("", said)))
    return "" if go == not_go else "go" if go else "not-go"


def _size_within(description: str) -> str:
    """The one run of words that looks like a toleranced size. A run is never cut short to make it fit."""
    runs: list[list[str]] = [[]]
    for word in re.sub(r"(?<=[A-Za-z]{3})(?=[Øø⌀(])", " ", description).split():
        if _SIZE_WORD.fullmatch(word) and (runs[-1] or re.search(r"\d", word)):
            runs[-1].append(word)
        elif runs[-1]:
            runs.append([])
    texts = [" ".join(run).strip(" ,;:-") for run in runs if run]
    sizes = {text for text in texts if _TOLERANCED.search(text) or re.search(r"\d[/-][.\d]", text)}
    if len(sizes) > 1:
        raise Refusal(
            _("The description holds more than one size. Put the right one in a column of its own."),
            "designation",
        )
    return sizes.pop() if sizes else next(iter(texts), "")


@lru_cache(maxsize=4096)
def meaning(kind_cell: str, size_cell: str, description: str) -> Meaning:
    """What is no plain limit gauge is `other`.

    A plain one keeps its size as written, to be refused if need be.
    """
    if (
        kind_cell in set(Kind)
        and not designation.is_thread(size_cell)
        and (size_cell or kind_cell == Kind.OTHER)
    ):
        return Meaning(kind_cell, "", size_cell)
    by_cell, by_description = _named_kind(kind_cell), _named_kind(description)
    if Kind.OTHER in (by_cell, by_description, _named_kind(size_cell)):
        # "Plug gauge 25 H7 for the depth stop" is a plain gauge all the same.
        plain = by_cell is not Kind.OTHER and _is_plain(kind_cell, size_cell, description)
        if not plain:
            return Meaning(Kind.OTHER.value, "", size_cell)
        by_description = plain
    size = size_cell
    if not _TOLERANCED.search(size) and not re.search(r"\d ?[/-] ?[.\d]", size):
        within = _size_within(description)
        size = within if not size or _TOLERANCED.search(within) else size
    if designation.is_thread(size) or designation.is_thread(description):
        return Meaning(Kind.OTHER.value, "", size_cell)
    kind = by_cell or by_description
    # The description may be the more exact of the two, as "Setting ring" is beside "Ring".
    if (
        by_cell
        and by_description
        and by_description.reference
        and by_description.value.endswith(by_cell.value)
    ):
        kind = by_description
    if kind is None and not _LIMIT_GAUGE.search(words(f"{kind_cell} {description}")):
        if not _TOLERANCED.search(size) and (kind_cell or description):
            return Meaning(Kind.OTHER.value, "", size_cell)
        if kind_cell:
            raise Refusal(
                _("This kind is not known, though the size is a limit gauge's. Use one of {known}.").format(
                    known=", ".join(Kind)
                ),
                "kind",
            )
    return Meaning(kind.value if kind else "", _sides(f"{kind_cell} {description}"), size)


def _is_plain(kind_cell: str, size_cell: str, description: str) -> Kind | None:
    """The kind, if the words before the size or a "for" name a plain gauge and nothing else."""
    head = re.split(r"\d|\b(?:for|für|fuer|f\.)\s", description, maxsplit=1, flags=re.I)[0]
    kind = _named_kind(f"{kind_cell} {head}")
    has_class = re.search(r"(?<![A-Za-z\d.,])[\d.,]+ ?[A-Za-z]{1,2}\d", f"{size_cell} {description}")
    return kind if kind is not Kind.OTHER and has_class and _named_kind(size_cell) is None else None

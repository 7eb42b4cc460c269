"""A thread or one size among other words, as in "Thread plug 1/4-20 UNC-2B GO/NO GO, part 44107".

What is left over must have no bearing on the limits. Otherwise the text gives none.
"""

import re
from collections.abc import Callable, Iterator

from gauges import one_size
from gauges.kinds import Feature
from gauges.refusal import Refusal
from gauges.threads import reading

# Gauges with these have other limits than their designation gives, or are no limit gauges.
_SPECIAL = re.compile(
    r"\b(w(?!/)|sti|heli-?coil|insert|set(ting)? plugs?|check plugs?|truncated|plat(e|ed|ing)"
    r"|pre-?plat\w*|[ab]/?p"
    r"|coat\w*|(over|under) ?size\w*|o/?s|u/?s|special|spl|mod(ified)?|lead|start|wires?|taps?|die|depth"
    r"|locat\w*|pitch gauge|segment\w*|rolls?|snap|comparator|stud|fixture)\b|pruefdorn|prüfdorn|einstelldorn"
    r"|gegenlehr|aufma(ss|ß)|unterma(ss|ß)|beschicht|draht|bohrer",
    re.I,
)
_NAMES_THE_ITEM = re.compile(
    r"\b(thread(ed)?|thr?d|plugs?|plg|rings?|pins?|dis[ck]|ga[u]?ges?|guage|with|w/|handle)\b[.,]?|\S*lehr\S*",
    re.I,
)
# A standard's or a drawing's number.
_REFERENCE = re.compile(
    r"\b(?:DIN|ISO|ASME|ANSI|GOST|ГОСТ|IS)[ -]?(?:ISO ?)?B?\d[\d./-]*"
    r"|(?<![\d.,])\S*?(?<![\d.,])\d{4,}(?![.,]\d)\S*",
    re.I,
)
_LEFT_HAND = re.compile(r"\b(l\.?h\b|left|links)", re.I)
_MOST_WORDS = 30


def _runs(text: str) -> Iterator[tuple[str, str]]:
    """Each run of words with what is left over, the longest first."""
    words = _NAMES_THE_ITEM.sub(" ", text).split()
    for length in range(len(words) if len(words) <= _MOST_WORDS else 0, 0, -1):
        for start in range(len(words) - length + 1):
            run = " ".join(words[start : start + length]).strip(" ,;:-")
            yield run, " ".join([*words[:start], *words[start + length :]])


def is_special(text: str) -> bool:
    return bool(_SPECIAL.search(text))


def _within(text: str, reads: Callable[[str], bool]) -> str:
    if is_special(text):
        return ""
    for run, rest in _runs(text):
        if re.search(r"\d", run) and reads(run):
            if re.search(r"\d", _REFERENCE.sub(" ", rest)):
                return ""
            return f"{run} LH" if _LEFT_HAND.search(rest) else run
    return ""


def thread_within(text: str, feature: Feature | None) -> str:
    def reads(run: str) -> bool:
        try:
            return reading.looks_like_one(run) and bool(reading.parse(run, feature))
        except Refusal:
            return False

    return _within(text, reads)


def one_size_within(text: str) -> str:
    def reads(run: str) -> bool:
        try:
            return bool(one_size.parse(run))
        except Refusal:
            return False

    return _within(text, reads)

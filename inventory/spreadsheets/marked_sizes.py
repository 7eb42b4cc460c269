"""A thread or one size among other words, as in "Thread plug 1/4-20 UNC-2B GO/NO GO, part 44107".

What is left over must have no bearing on the limits. Otherwise the text gives none.
"""

import re
from collections.abc import Callable, Iterator

from gauges import designation, one_size
from gauges.kinds import Feature
from gauges.refusal import Refusal
from gauges.threads import reading
from inventory.spreadsheets import plain_sizes, vocabulary

_PART_NUMBER = re.compile(r"(?<![\d.,])\S*?(?<![\d.,])\d{4,}(?![.,]\d)\S*")
_THREAD = re.compile(
    r"(?<![\w-])M ?\d[\d.,]* ?([xX×*-] ?[\d.]|\d[eghGH]\b)|\d ?- ?\d+[ -]?[123][AB]\b|\bTr ?\d+[.,\d]* ?[xX×]"
    r"|(?<![\w./-])(#\d\d?|\d\d?/(2|4|8|16|32)|0?\.\d{3,4})\"? ?- ?[1-9]\d?(?![\d/]|[.,]\d)"
    r"|(?i:\d[ -]*(UN[CFS]?|UNEF|NPT)\b)"
)
_MOST_WORDS = 30


def is_special(text: str) -> bool:
    """Whether its words hint at other limits than a designation gives."""
    return vocabulary.has("special", re.sub(r"(?<=\b\w)\.(?=\w\b)|(?i:\bw/)", "", text))


def has_thread(text: str) -> bool:
    return designation.is_thread(text) or bool(_THREAD.search(text))


@vocabulary.cached
def _names_the_item(word: str) -> bool:
    names = [name for listed in vocabulary.listed("kinds").values() for name in listed]
    said = vocabulary.said(word)
    is_named = re.fullmatch(vocabulary.expression(names), said) or said in ("disk", "handle")
    return not re.search(r"\d", word) and bool(
        is_named or vocabulary.has("gauge", word) or vocabulary.has("thread", word)
    )


def _runs(text: str) -> Iterator[tuple[str, str]]:
    """Each run of words with what is left over, the longest first."""
    words = [word for word in plain_sizes.spaced(text).split() if not _names_the_item(word)]
    for length in range(len(words) if len(words) <= _MOST_WORDS else 0, 0, -1):
        for start in range(len(words) - length + 1):
            run = " ".join(words[start : start + length]).strip(" ,;:-")
            yield run, " ".join([*words[:start], *words[start + length :]])


def _within(text: str, reads: Callable[[str], bool]) -> str:
    for run, rest in _runs(text):
        try:
            if not (re.search(r"\d", run) and reads(run)):
                continue
        except Refusal:
            continue
        if is_special(rest) or re.search(r"\d", _PART_NUMBER.sub(" ", plain_sizes.REFERENCE.sub(" ", rest))):
            return ""
        return f"{run} LH" if vocabulary.has("left-hand", rest) else run
    return ""


def thread_within(text: str, feature: Feature | None) -> str:
    if is_special(text):
        return ""
    return _within(text, lambda run: reading.looks_like_one(run) and bool(reading.parse(run, feature)))


def one_size_within(text: str) -> str:
    return _within(text, lambda run: bool(one_size.parse(run)))

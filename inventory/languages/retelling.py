"""Sentences that were stored in English, told in the reader's language.

Each is recognised by its wording, which yields its values. So records from before any translation read as
well as new ones. What is not recognised stays as it is.
"""

import re
from functools import cache
from string import Formatter

from django.utils.translation import gettext

from inventory.choices import REASONS, Status
from inventory.languages import notation, stored_sentences
from inventory.languages.choice import in_english
from inventory.languages.sentences import ISO_DATE, QUANTITY

# No further than the end of its sentence.
_WORDS = r"(?:(?![.:] )[^\n]){1,200}?"
_ANYTHING = r"(?s:.*)"
_PATTERNS = {
    **dict.fromkeys(("reading", "limit", "disk"), r"-?[\d.]*\d"),
    **dict.fromkeys(("T", "U", "larger", "width", "form"), QUANTITY),
    "value": r"-?[\d.]*\d(?: µm| µin)?",
    "date": ISO_DATE,
    "status": "|".join(Status.values),
    "n": r"\d+",
    "file": r"[^\n]+\.\w{1,5}$",
    "jaws": r"[\d.]+(?:(?: \+ | and )[\d.]+)*",
    "reason": r"[^\n]*",
    "why": r"(?:[^.\n]+\.)?",
}
_STARTS = r"(?:^|(?<=[.:”] )|(?<=\n)|(?<=\())"


@cache
def _pattern(english: str) -> re.Pattern[str]:
    shapes, otherwise = ({}, _ANYTHING) if english in stored_sentences.MAIL_ERRORS else (_PATTERNS, _WORDS)
    parts = (
        re.escape(text) + (f"(?P<{name}>{shapes.get(name, otherwise)})" if name else "")
        for text, name, _spec, _conversion in Formatter().parse(english)
    )
    return re.compile(_STARTS + "".join(parts))


@cache
def _known() -> list[str]:
    """Of two that fit in one place, the one that begins with words is meant, and then the longer."""
    with in_english():
        causes = [str(sentence) for sentence in REASONS.values()]
    known = (*stored_sentences.FINDINGS, *stored_sentences.MAIL_ERRORS, *stored_sentences.REASONS, *causes)
    return sorted(known, key=lambda english: (english.startswith("{"), -len(english)))


def _value(name: str, text: str) -> str:
    if name == "jaws":
        return notation.figures(text).replace(" and ", gettext(" and "))
    if name in ("name", "what") and text in stored_sentences.PHRASES:
        return gettext(text)
    return retold(text) if name == "why" else text


def retold(text: str) -> str:
    """For what only Gaugebook writes, such as a record's remarks or the notes on a gauge's limits."""
    if not text or notation.is_english():
        return text
    told, position = [], 0
    while position < len(text):
        matches = [
            (found, english) for english in _known() if (found := _pattern(english).search(text, position))
        ]
        if not matches:
            break
        found, english = min(matches, key=lambda match: match[0].start())
        values = {name: _value(name, value) for name, value in found.groupdict().items()}
        told += [text[position : found.start()], gettext(english).format(**values)]
        position = found.end()
    return "".join(told) + text[position:]


def retold_reason(text: str | None) -> str:
    """For a field that people type into as well. Only a line that begins as one of Gaugebook's is retold."""
    if not text or notation.is_english():
        return text or ""
    return "\n".join(
        retold(line) if any(_pattern(english).match(line) for english in stored_sentences.REASONS) else line
        for line in text.split("\n")
    )

"""The seam that puts a translated sentence's figures, dates and codes into the reader's language.

A date or a Decimal is known by its type. Text is known by the name of its placeholder, and stays as it is
unless that name is listed here: so a gauge numbered 1.5, or whatever else someone typed, is safe by default.
"""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from string import Formatter
from typing import Any

from django.utils import translation
from django.utils.formats import get_format, localize

from inventory.choices import KINDS, RULES, SIDES, VERDICTS, Role, Status, Words
from inventory.languages import notation

FIGURES = {
    *("size", "sizes", "reading", "value", "limit", "wear_limit", "left", "by", "form", "width", "near"),
    *("low", "high", "first", "last", "over", "up_to", "small", "large", "larger", "largest", "example"),
    *("T", "U", "r", "t", "d", "step", "pitch", "tpi", "nearest", "basic", "best", "disk", "load", "force"),
    *("rate", "drift", "scatter", "margin", "scale_temperature", "gauge_expansion", "scale_expansion"),
}
DATES = {"date", "day", "due", "was", "sent", "expected", "expected_back", "early"}
_STATUSES: Words = dict(Status.choices)
_ROLES: Words = dict(Role.choices)
# An English sentence can hold the code itself.
_CODES: dict[str, Words] = {
    **dict.fromkeys(("status", "was"), _STATUSES),
    **dict.fromkeys(("verdict", "stated", "judged"), VERDICTS),
    **dict.fromkeys(("role", "needed"), _ROLES),
    **dict.fromkeys(("kind", "other"), KINDS),
    "rule": RULES,
    "side": SIDES,
}
_NUMBER = r"[+−-]?\d+(?:\.\d+)?"
# Figures and a unit, which a designation such as 25.5 H7 or 46.5 0/-0.06 is not.
QUANTITY = rf"{_NUMBER}(?: […/+] {_NUMBER})*(?: [^\s\d]+)?"
ISO_DATE = r"\d{4}-\d\d-\d\d"


def said(name: str, value: Any) -> Any:
    """What stands in the place of this name."""
    if isinstance(value, date):
        return localize(value) if isinstance(value, datetime) else notation.day(value)
    if isinstance(value, Decimal):
        return notation.figures(value)
    if not isinstance(value, str):
        return value
    if name in FIGURES and re.fullmatch(QUANTITY, value):
        return notation.figures(value)
    if name in DATES and re.fullmatch(ISO_DATE, value):
        with suppress(ValueError):
            return notation.day(date.fromisoformat(value))
    return _CODES.get(name, {}).get(value, value)


class _Filler(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        text = format(value, format_spec)
        return text.replace(",", get_format("THOUSAND_SEPARATOR")) if format_spec == "," else text


class Sentence(str):
    """A translation that knows its English. What the English puts in quotes was typed, and is left alone."""

    english: str

    def format(self, /, *arguments: Any, **values: Any) -> str:
        shown: Mapping[str, Any] = {
            name: value if f"“{{{name}}}”" in self.english else said(name, value)
            for name, value in values.items()
        }
        return _Filler().vformat(self, arguments, shown)


def _telling(translate: Callable[..., str]) -> Callable[..., str]:
    def tell(english: str, *plural: Any) -> str:
        text = translate(english, *plural)
        if "{" not in english or notation.is_english():
            return text
        sentence = Sentence(text)
        sentence.english = english
        return sentence

    return tell


def install() -> None:
    """Django has no hook for this. Below its own `gettext`, no call can forget it, whatever it imports."""
    backend: Any = translation._trans  # type: ignore[attr-defined]
    backend.gettext, backend.ngettext = _telling(backend.gettext), _telling(backend.ngettext)

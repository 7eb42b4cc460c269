"""Figures and dates in the reader's notation.

Everywhere else they are written with a decimal point and as 2026-12-24. They are turned at the last moment,
so nothing that is stored, computed with or read by a program has passed through here.
"""

import re
from datetime import date

from django.utils.dateformat import format as written
from django.utils.formats import get_format
from django.utils.translation import get_language

# One that stands alone: not that of M10x1.5, clause 3.7.4, B1.2 or 0.25-20 UNC.
_DECIMAL = re.compile(r"(?<![\w.,])(\d+)\.(\d+)(?![\w]|[.,-]\d)")


def is_english() -> bool:
    return (get_language() or "en").startswith("en")


def figures(text: object) -> str:
    """For text that Gaugebook has made. It cannot tell a gauge's number from a figure."""
    if is_english():
        return str(text)
    separator = get_format("DECIMAL_SEPARATOR")
    return _DECIMAL.sub(lambda found: f"{found[1]}{separator}{found[2]}", str(text))


def with_a_point(typed: str) -> str:
    """The way back, for an input that holds one figure."""
    return typed.replace(",", ".") if re.fullmatch(r'[+-]?\d+,\d+( *(mm|in|"))?', typed) else typed


def day(value: date) -> str:
    return value.isoformat() if is_english() else written(value, get_format("DATE_FORMAT"))


def month(value: date) -> str:
    return f"{value:%Y-%m}" if is_english() else f"{value:%m/%Y}"


def mid_sentence(words: object) -> str:
    """A label, in the middle of a sentence. Other languages may need its capitals, as German nouns do."""
    return str(words).lower() if is_english() else str(words)

"""The seam through which this package's sentences are translated, without it knowing by whom."""

from collections.abc import Callable

_translate: Callable[[str], str] = str


def translate_with(translator: Callable[[str], str]) -> None:
    global _translate
    _translate = translator


def gettext_noop(text: str) -> str:
    """Marks a constant for the catalogue. Whoever shows it translates it."""
    return text


def _(text: str) -> str:
    return _translate(text)

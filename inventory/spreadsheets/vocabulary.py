"""The words of people's spreadsheets, from a file for each language and from the shop's own files."""

import difflib
import re
import tomllib
from collections.abc import Callable
from functools import lru_cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

from django.conf import settings
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from inventory.spreadsheets.columns import words

BUILT_IN = Path(__file__).with_name("words")
# Chinese has no spaces between its words.
CHINESE = "\u4e00-\u9fff"
_Function = TypeVar("_Function", bound=Callable[..., Any])
_caches: list[Any] = []
_own_files: list[tuple[Path, int]] = []


def cached(function: _Function) -> _Function:
    """For an answer that rests on the words, and must go when they change."""
    _caches.append(lru_cache(maxsize=8192)(function))
    return cast(_Function, _caches[-1])


def cached_by_language(function: _Function) -> _Function:
    """For such an answer that holds a sentence."""

    @cached
    def answer(_language: str | None, *arguments: Any, **named: Any) -> Any:
        return function(*arguments, **named)

    @wraps(function)
    def ask(*arguments: Any, **named: Any) -> Any:
        return answer(get_language(), *arguments, **named)

    return cast(_Function, ask)


def refresh() -> None:
    """Take up what the shop has changed in its own files."""
    found = [(path, path.stat().st_mtime_ns) for path in sorted(Path(settings.DATA_DIR).glob("words/*.toml"))]
    if found != _own_files:
        _own_files[:] = found
        for cache in _caches:
            cache.cache_clear()
    _languages()


def _read(path: Path, like: dict[str, Any] | None) -> dict[str, dict[str, str]]:
    try:
        tables = tomllib.loads(path.read_text("utf-8-sig"))
    except ValueError as error:
        raise Refusal(_("{file} is no TOML in UTF-8: {error}").format(file=path, error=error)) from None
    for name, table in tables.items():
        for code, listed in table.items() if isinstance(table, dict) else [("", None)]:
            if not isinstance(listed, str) or (
                like and code not in like.get(name, ()) and name != "spellings"
            ):
                raise Refusal(
                    _("In {file}, “{entry}” is not known, or is no text. {model} shows all entries.").format(
                        file=path, entry=f"[{name}] {code}", model=BUILT_IN / "en.toml"
                    )
                )
    return tables


@cached
def _languages() -> list[dict[str, dict[str, str]]]:
    """The shop's own come first, so that they outrank ours."""
    english = _read(BUILT_IN / "en.toml", None)
    others = [path for path in sorted(BUILT_IN.glob("*.toml")) if path.stem != "en"]
    own = [_read(path, english) for path, _changed in _own_files]
    return [*own, english, *(_read(path, english) for path in others)]


@cached
def listed(table: str) -> dict[str, list[str]]:
    """By code, the best first: each language's first word, then each one's second."""
    ranked: dict[str, list[tuple[int, str]]] = {}
    for language in _languages():
        for code, text in language.get(table, {}).items():
            ranked.setdefault(code, []).extend(enumerate(filter(None, map(str.strip, text.split(",")))))
    return {
        code: [word for _rank, word in sorted(found, key=lambda pair: pair[0])]
        for code, found in ranked.items()
    }


@cached
def _spelled(word: str) -> str:
    spellings = listed("spellings")
    right = next((code for code, wrong in spellings.items() if word in wrong and code != "nearly"), None)
    if not right and len(word) >= 5 and word.isalpha():
        near = difflib.get_close_matches(word, spellings["nearly"], 1, 0.88)
        right = near[0] if near and not word.startswith(near[0]) else None
    return right or word


@cached
def said(text: str) -> str:
    """Its words, with misspellings and abbreviations put right."""
    return " ".join(map(_spelled, words(text[:400]).split()))


def key(text: str) -> str:
    """A sign such as a tick is its own key."""
    return said(text).replace(" ", "") or text.strip(" \ufe0f")


@cached
def codes(table: str) -> dict[str, str]:
    """From the `key` of each word to its code, which is a word too."""
    found = {key(code): code for code in listed(table) if not code.isdigit()}
    for language in _languages():
        for code, text in language.get(table, {}).items():
            for word in filter(None, map(key, text.split(","))):
                found.setdefault(word, code)
    return found


def code_for(table: str, text: str) -> str | None:
    return codes(table).get(key(text))


def is_nothing(text: str) -> bool:
    """Such as a dash or n/a."""
    return not text.strip(" -–—_./\\?*") or code_for("answer", text) == "nothing"


def _expression(word: str) -> str:
    bare = re.escape(said(word))
    if re.search(f"[{CHINESE}]", word):
        return bare
    return r"\b" + r"\w*" * word.startswith("*") + bare + r"\w*" * word.endswith("*") + r"\b"


def expression(listed_words: list[str]) -> str:
    """Finds any of them in what was `said`, the longest first."""
    return "|".join(map(_expression, sorted(listed_words, key=len, reverse=True))) or "(?!)"


@cached
def mark(code: str) -> re.Pattern[str]:
    return re.compile(expression(listed("marks")[code]))


def has(code: str, text: str) -> bool:
    return bool(mark(code).search(said(text)))

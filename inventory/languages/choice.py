"""The languages on offer, and speaking one of them for a while."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path
from typing import TypeVar

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from gauges.refusal import Refusal

# The language of all that is stored, and of all that programs read.
ENGLISH = "en"
SHIPPED = (ENGLISH, "de")
T = TypeVar("T")


def _name_of(code: str) -> str:
    with suppress(KeyError):
        return str(capfirst(translation.get_language_info(code)["name_local"]))
    return code


def offered() -> dict[str, str]:
    """Each with its own name for itself. A site adds one by putting a catalogue into its data folder."""
    added = [
        translation.to_language(catalogue.parents[1].name)
        for folder in settings.LOCALE_PATHS
        for catalogue in sorted(Path(folder).glob("*/LC_MESSAGES/django.mo"))
    ]
    return {code: _name_of(code) for code in (*SHIPPED, settings.LANGUAGE_CODE, *added)}


def choices() -> list[tuple[str, str]]:
    default = _("The server's default: {language}").format(language=_name_of(settings.LANGUAGE_CODE))
    return [("", default), *offered().items()]


def validate(code: str) -> None:
    if code not in offered():
        raise ValidationError(_("Choose one of the languages {known}.").format(known=", ".join(offered())))


def speaking(chosen: str) -> AbstractContextManager[object]:
    """With none chosen, the server's default."""
    language = chosen or settings.LANGUAGE_CODE
    return nullcontext() if translation.get_language() == language else translation.override(language)


def in_english() -> AbstractContextManager[object]:
    return speaking(ENGLISH)


def made_in(chosen: str, make: Callable[[], T]) -> T:
    """For work that changes nothing. Its result is in the chosen language, but a refusal in the caller's."""
    try:
        with speaking(chosen):
            return make()
    except Refusal:
        if translation.get_language() != (chosen or settings.LANGUAGE_CODE):
            make()
        raise


def each_made_in(chosen: str, items: Iterable[T]) -> Iterator[T]:
    """A generator runs in the language of whoever takes from it, which this one does not."""
    source = iter(items)
    while True:
        with speaking(chosen):
            try:
                item = next(source)
            except StopIteration:
                return
        yield item

"""Which encoding a text file has. Statistical detectors garble Ø, µ and ±, so where in doubt we ask."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path

from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from inventory.spreadsheets import vocabulary
from inventory.spreadsheets.questions import Question, Unanswered

WESTERN = "cp1252"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LIKELY = ("cp1250", "cp1251", "cp1254", "gb18030", "big5", "cp932", "cp949", "cp850", WESTERN)
_LETTERS = "äöüßéèêëàâáãåæçíìîïóòôõøúùûñœÄÖÜÉÈÊÀÂÁÃÅÆÇÍÎÓÔÕØÚÑŒ"
_SIGNS = "µ±°²³½¼¾×÷·–—‘’‚“”„…•€£®™©§«»´ºª¿¡\xa0\xad"
_NOT_WESTERN = re.compile(
    rf"[^\x00-\x7f{_LETTERS}{_SIGNS}]|[{_LETTERS}]{{3}}"
    # Polish and Czech letters show as these.
    r"|[a-z][£¿]|[³£][a-z]|[a-ln-z]³|œ[^iu]|[a-z]æ\b|ê\b(?<![a-z]cê)|[bcdfhjklmprstvz]ø[íeái]|[a-z]ì[a-z]|ñ[^aeiouáéíó]"
    # Chinese shows as pairs of signs.
    rf"|[½¼¾×÷·§«»´ºª¿¡©®][{_LETTERS}½¼¾÷§»´ºª¿¡©®](?<!×Ø)"
)


def _parts(path: Path, name: str) -> Iterator[str]:
    with path.open(encoding=name) as file:
        yield from iter(lambda: file.read(2**20), "")


def _is_text(path: Path, name: str) -> bool:
    with suppress(UnicodeError):
        parts = _parts(path, name)
        first = next(parts, "")
        is_markup = first.lstrip().startswith(("%PDF", "<"))
        return not is_markup and not any("\0" in part for part in chain([first], parts))
    return False


def _question(path: Path, names: list[str]) -> Question:
    """With one line of the file in each. Those in which we know the most words come first."""
    with path.open("rb") as file:
        lines = [line for line in file.read(2**22).splitlines() if not line.isascii()][:50]
    line = max(lines, key=lambda raw: sum(byte > 127 for byte in raw), default=b"")

    def known(name: str) -> int:
        text = b" ".join(lines).decode(name, "replace").replace(",", " ").replace(";", " ")
        found = (
            vocabulary.has(code, word)
            for word in text.split()[:400]
            for code in ("gauge", "instrument", "thread")
        )
        return sum(found) + sum(bool(vocabulary.code_for("headings", word)) for word in text.split()[:50])

    shown = {
        name: " ".join(line.decode(name, "replace").split())[:100]
        for name in sorted(names, key=known, reverse=True)
    }
    return Question(
        _("The file is not UTF-8, nor Western European. In which encoding is this line right?"),
        "encoding",
        shown,
    )


def _check_name(name: str) -> None:
    try:
        "".encode(name).decode(name)
        "a".encode(name)
    except (LookupError, ValueError):
        raise Refusal(
            _("There is no encoding “{name}”. Try cp1250, cp1251 or big5.").format(name=name[:40])
        ) from None


def encoding_of(path: Path, chosen: str = "") -> str:
    """A byte order mark, else strict UTF-8, else the one that was `chosen`, else cp1252 if it reads so."""
    with path.open("rb") as binary:
        start = binary.read(2000)
    marked = [name for mark, name in _MARKS if start.startswith(mark)]
    if not marked and start.count(0) > len(start) / 4:
        marked = ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    if chosen:
        _check_name(chosen)
    if _is_text(path, utf := next(iter(marked), "utf-8")):
        return utf
    if chosen:
        if not _is_text(path, chosen):
            raise Refusal(_("The file is not in the encoding {name}.").format(name=chosen))
        return chosen
    if not marked and _is_text(path, WESTERN) and not any(map(_NOT_WESTERN.search, _parts(path, WESTERN))):
        return WESTERN
    if not marked and (names := [name for name in _LIKELY if _is_text(path, name)]):
        raise Unanswered([_question(path, names)])
    raise Refusal(
        _("This is no spreadsheet or text file that can be read. Save it as XLSX, or as CSV in UTF-8.")
    )

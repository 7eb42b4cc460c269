"""Which field a heading names, exactly or loosely."""

import difflib
import re
from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from inventory.spreadsheets import vocabulary
from inventory.spreadsheets.vocabulary import CHINESE

UNUSED = "unused"
_PARTS = re.compile(
    rf"[\n|()\[\]（）]|/(?=\s?\w\w)(?<=\w\w/)| / | - "
    rf"|(?<=[{CHINESE}])\s*(?=[A-Za-z])|(?<=[A-Za-z.])\s*(?=[{CHINESE}])"
)
# Alone among other words, these still say what the column holds.
_TELLING = ("location", "maker", "serial", "status", "interval", "due", "notes", "verdict", UNUSED)


class Fit(IntEnum):
    EXACT = 0
    # One of its languages or lines, or all but words such as "gauge".
    PART = 1
    # Misspelt, or among other words. It counts only if the cells agree.
    LOOSE = 2


class Match(NamedTuple):
    fit: Fit
    rank: int
    field: str


class Headings:
    def __init__(self, names: Mapping[str, Sequence[str]]) -> None:
        """By field, its other names, the best first."""
        self._known: dict[str, tuple[int, str]] = {vocabulary.key(field): (0, field) for field in names}
        self._phrases: dict[str, str] = {}
        for field, others in names.items():
            for rank, name in enumerate(others, 1):
                self._known.setdefault(vocabulary.key(name), (rank, field))
            for name in (field, *others):
                said = vocabulary.said(name)
                if (
                    " " in said
                    or (field in _TELLING and len(said) > 2)
                    or re.search(f"[{CHINESE}]{{3}}", said)
                ):
                    self._phrases.setdefault(said, field)
        self._known.pop("", None)

    def _exactly(self, text: str) -> tuple[int, str] | None:
        return self._known.get(vocabulary.key(text))

    def _by_parts(self, heading: str) -> Iterator[tuple[int, str] | None]:
        for part in (re.sub(r"\(.*?\)|\[.*?\]", "", heading), *_PARTS.split(heading)):
            bare = vocabulary.mark("item").sub(" ", vocabulary.mark("gauge").sub(" ", vocabulary.said(part)))
            no_period = " ".join(
                word for word in bare.split() if not vocabulary.code_for("period", word) and word != "in"
            )
            if not vocabulary.code_for("period", part) and not vocabulary.code_for("unit", part):
                yield self._exactly(part) or self._exactly(bare) or self._exactly(no_period)

    def exactly(self, heading: str) -> Match | None:
        if found := self._exactly("no" if heading in ("#", "№") else heading[:200]):
            return Match(Fit.EXACT, *found)
        parts = set(filter(None, self._by_parts(heading[:200])))
        return Match(Fit.PART, *min(parts)) if len({field for _rank, field in parts}) == 1 else None

    def match(self, heading: str) -> Match | None:
        if found := self.exactly(heading):
            return found
        key, said = vocabulary.key(heading[:200]), f" {vocabulary.said(heading[:200])} "
        plain = [name for name in self._known if not name[-1].isdigit()] if len(key) > 5 else []
        if near := difflib.get_close_matches(key, plain, 1, 0.9):
            return Match(Fit.LOOSE, *self._known[near[0]])
        within = [p for p in self._phrases if f" {p} " in said or (not p.isascii() and p in said)]
        # "Calibration due date" holds both "calibration due" and "date", and "part serial no" is no serial.
        fields = {self._phrases[p] for p in within if not any(p != other and p in other for other in within)}
        field = (
            UNUSED
            if UNUSED in fields
            else "due"
            if "due" in fields
            else fields.pop()
            if len(fields) == 1
            else ""
        )
        return Match(Fit.LOOSE, 99, field) if field else None

    def count(self, cells: Sequence[str]) -> int:
        """How many different fields these cells name."""
        found = (self.exactly(cell) for cell in cells[:100] if cell and len(cell) < 120)
        return len({match.field for match in found if match})

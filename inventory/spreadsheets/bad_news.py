"""Words against a gauge that stand anywhere else than in its status or verdict.

No list of headings is ever complete, so the cells that nothing else reads are looked through for them.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from inventory.spreadsheets import dates, vocabulary
from inventory.spreadsheets.questions import IGNORE, Answers, Question

BARRING = ("retired", "lost", "quarantined")
# A rejection in Turkish, and the colour of NOT GO.
_TWO_FACED = ("red",)


class BadNews(NamedTuple):
    heading: str
    word: str
    # False for a word in the middle of a text, as in "replaces the scrapped one".
    is_plain: bool = True
    cell: str = ""

    def __str__(self) -> str:
        return f"{self.heading[:36]}: {self.word[:20]}"


def is_bad(text: str) -> bool:
    return vocabulary.said(text) not in _TWO_FACED and (
        vocabulary.code_for("status", text) in BARRING or vocabulary.code_for("verdict", text) == "fail"
    )


@vocabulary.cached
def _bad_words() -> re.Pattern[str]:
    listed = [word for code in BARRING for word in (code, *vocabulary.listed("status")[code])]
    listed += ["fail", *vocabulary.listed("verdict")["fail"]]
    return re.compile(
        vocabulary.expression(
            [word for word in listed if vocabulary.said(word) not in ("", "ng", *_TWO_FACED)]
        )
    )


@vocabulary.cached
def claim_of(heading: str) -> bool | None:
    """Whether a yes under it is good news, as under Pass, or bad, as under Date scrapped."""
    said = vocabulary.said(re.sub(r"\(.*?\)|\b[YJ]/N\b", "", heading))
    for name in (said, re.sub(r"\b(is|was|date|on|am|reason for|reason)\b", "", said)):
        if is_bad(name):
            return False
        if vocabulary.key(name) in ("issued", "checkedout", "checkedin", "instock", "current"):
            # These tell where it is.
            return None
        if (
            vocabulary.code_for("verdict", name) == "pass"
            or vocabulary.code_for("status", name) == "in-service"
        ):
            return True
    return None


@vocabulary.cached
def verdict_in(heading: str, cell: str) -> str:
    """For a column of yes and no."""
    claim, answer = claim_of(heading), vocabulary.code_for("answer", cell)
    if claim is False and not answer and dates.is_date(cell):
        answer = "yes"
    if claim is None or answer not in ("yes", "no"):
        return ""
    return "pass" if claim == (answer == "yes") else "fail"


@vocabulary.cached_by_language
def in_cell(heading: str, cell: str, is_name: bool = False) -> BadNews | None:
    """A name, such as Hold-down fixture, may begin with such a word and mean nothing by it."""
    if verdict_in(heading, cell) == "fail":
        return BadNews(heading, _("a date") if dates.is_date(cell) else cell)
    says_no = vocabulary.code_for("answer", cell) == "no" or vocabulary.is_nothing(cell)
    if is_bad(cell) or (claim_of(heading) is False and not says_no):
        return BadNews(heading, cell)
    found = _bad_words().search(vocabulary.said(cell))
    return BadNews(heading, found[0], not (is_name or found.start()), cell) if found else None


def meanings(
    news: Iterable[BadNews], answers: Answers, choices: Mapping[str, Any], notes: list[str]
) -> set[str]:
    """For a row that would otherwise let its gauge be used. Raises a question, or adds to `notes`."""
    meant = set()
    for item in news:
        code = answers.given(str(item), choices)
        if code is None and item.is_plain:
            text = _("“{news}” speaks against the gauge. What does it mean?").format(news=item)
            text += f" ({item.cell[:80]})" if item.cell else ""
            raise Question(text, "answers", {**choices, IGNORE: _("Nothing")}, str(item))
        if code is None:
            notes.append(
                _("“{news}” is taken as mere text. Check that the gauge may be used.").format(news=item)
            )
        elif code:
            meant.add(code)
    return meant

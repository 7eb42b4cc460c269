"""What an import asks instead of guessing, and the options that hold the answers."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from inventory.spreadsheets import vocabulary

# The answer that leaves a column or a word out.
IGNORE = "ignore"


@dataclass(frozen=True)
class Options:
    dry_run: bool = False
    skip_invalid: bool = False
    keep_unmapped: bool = False
    date_order: str = ""
    # A field for each column, in place of the guess.
    mapping: Sequence[str] = ()
    # From a heading to its field, and from a word in a cell to what it means.
    answers: Mapping[str, str] = field(default_factory=dict)
    # For text that is not UTF.
    encoding: str = ""
    # A name, or a number from 1.
    sheet: str = ""
    # None leaves it to the file.
    no_header: bool | None = None
    # Of sizes that name none.
    unit: str = ""
    without_limits: bool = False


class Question(Refusal):
    """`option` names the field of `Options` that takes the answer. For `answers`, `about_word` is the key."""

    def __init__(
        self, text: str, option: str, choices: Mapping[str, Any], about_word: str = "", field: str = ""
    ) -> None:
        super().__init__(text, field)
        self.option, self.word = option, about_word
        self.choices = {value: str(label) for value, label in choices.items()}

    def _flag(self, value: str) -> str:
        if self.option == "answers":
            return f"--map {shlex.quote(f'{self.word}={value}')}"
        if self.option == "no_header":
            return "--no-header" if value == "yes" else "--header"
        flag = "--" + self.option.replace("_", "-")
        return flag if self.option == "without_limits" else f"{flag} {shlex.quote(value)}"

    def with_flags(self) -> str:
        """For the command line."""
        flags = {self._flag(value): label for value, label in self.choices.items()}
        width = max(map(len, flags))
        lead = _("Add one of these:") if len(flags) > 1 else _("Add this:")
        return "\n".join([str(self), lead, *(f"  {flag:{width}}  {label}" for flag, label in flags.items())])

    def as_json(self) -> dict[str, Any]:
        return {
            "text": str(self),
            "option": self.option,
            "word": self.word,
            "choices": list(self.choices.items()),
        }


class Unanswered(Refusal):
    """No row can be read until these are answered."""

    def __init__(self, questions: Sequence[Question]) -> None:
        super().__init__("\n".join(question.with_flags() for question in questions))
        self.questions = questions


class Answers:
    """What the user has said that words in cells mean."""

    def __init__(self, answers: Mapping[str, str]) -> None:
        self._by_key = {vocabulary.key(word): code for word, code in answers.items()}

    def given(self, word: str, choices: Mapping[str, Any]) -> str | None:
        """Empty for a word that is to be left out."""
        code = self._by_key.get(vocabulary.key(word)) if self._by_key else None
        return "" if code == IGNORE else code if code in choices else None

    def meaning(self, word: str, choices: Mapping[str, Any], unknown: str, field: str) -> str:
        """`unknown` is the sentence to ask with."""
        code = self.given(word, choices)
        if code is None:
            all_choices = {**choices, IGNORE: _("Take it as an empty cell")}
            raise Question(unknown.format(word=word[:60]), "answers", all_choices, word[:60], field)
        return code

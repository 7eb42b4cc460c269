"""The one error that bad input causes, anywhere in Gaugebook."""

from collections.abc import Mapping
from typing import Self


class Refusal(ValueError):
    """Names the input, the cause and the way out. `problems` maps each field ("" for none) to its message."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.problems = {field: message}

    @classmethod
    def of(cls, problems: Mapping[str, str]) -> Self:
        refusal = cls(" ".join(problems.values()))
        refusal.problems = dict(problems)
        return refusal

    def about(self, field: str) -> "Refusal":
        """The same refusal, laid at `field` where it named none."""
        return Refusal.of({name or field: message for name, message in self.problems.items()})

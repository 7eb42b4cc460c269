"""Which column holds what, by its heading and by the look of its cells. What stays unsure is asked."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from itertools import pairwise

from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from inventory.spreadsheets import bad_news, dates, vocabulary
from inventory.spreadsheets.columns import COMPUTED, squeezed
from inventory.spreadsheets.headings import UNUSED, Fit, Headings, Match
from inventory.spreadsheets.questions import IGNORE, Question
from inventory.spreadsheets.reading import Table

# How many rows are looked at.
SAMPLE = 2000
# In a mapping, a column that waits for an answer.
UNDECIDED = "?"


class Survey:
    """`fields` starts from the headings. An importer's rules amend it, but for the `fixed` columns."""

    def __init__(self, table: Table, known: Headings) -> None:
        self.headings, self.places = table.headings, range(len(table.headings))
        self.rows = [table.cells(packed) for _line, packed in table.rows[:SAMPLE]]
        self.matches = [known.match(heading) for heading in table.headings]
        self.fields = [""] * len(table.headings)
        self.fixed: set[int] = set()
        self.notes: list[str] = []
        self.questions: dict[int, Question] = {}
        self._values: dict[int, Counter[str]] = {}
        for match, place in sorted((match, place) for place, match in enumerate(self.matches) if match):
            if match.field == COMPUTED or match.field not in (UNUSED, *self.fields):
                self.fields[place] = match.field

    def values(self, place: int) -> Counter[str]:
        """The cells that say something, with how often."""
        if place not in self._values:
            cells = Counter(row[place] for row in self.rows)
            self._values[place] = Counter(
                {cell: n for cell, n in cells.items() if cell and not _is_blank(cell)}
            )
        return self._values[place]

    def share(self, place: int, test: Callable[[str], object]) -> float:
        commonest = self.values(place).most_common(200)
        return sum(n for cell, n in commonest if test(cell)) / max(1, sum(n for _cell, n in commonest))

    def named(self, place: int) -> str:
        """The field that its heading names, whether or not it was given that."""
        match = self.matches[place]
        return match.field if match else ""

    def is_loose(self, place: int) -> bool:
        match = self.matches[place]
        return not match or match.fit is Fit.LOOSE

    def place_of(self, *fields: str) -> int | None:
        return next((place for place in self.places if self.fields[place] in fields), None)

    def is_settled(self, *fields: str) -> bool:
        return any(self.fields[place] in fields for place in self.fixed)

    def open(self) -> list[int]:
        """The columns that hold something, and of which nothing is known or asked yet."""
        taken = self.fixed | self.questions.keys()
        return [
            p
            for p in self.places
            if not (self.fields[p] or p in taken or self.named(p) == UNUSED or self.is_negative(p))
            and self.values(p)
        ]

    def assign(self, place: int, field: str, *, say: bool = True) -> None:
        if field and field != COMPUTED:
            self.fields = ["" if other == field else other for other in self.fields]
        self.fields[place] = field
        if say and field:
            note = _("By its cells, the column “{heading}” is read as {field}.")
            self.notes.append(note.format(heading=self.heading(place), field=field))

    def unassign_unless(self, field: str, test: Callable[[str], object], share: float = 0.5) -> None:
        """For a heading that only loosely names this field."""
        place = self.place_of(field)
        if (
            place is not None
            and place not in self.fixed
            and self.is_loose(place)
            and self.share(place, test) < share
        ):
            self.fields[place] = ""

    def heading(self, place: int) -> str:
        return " ".join(self.headings[place].split()) or f"#{place + 1}"

    def ask(self, place: int, text: str, choices: Mapping[str, str]) -> None:
        examples = ", ".join(cell for cell, _n in self.values(place).most_common(3))[:80]
        words = f"{text.format(heading=self.heading(place))} ({examples})"
        self.questions[place] = Question(
            words, "answers", {**choices, IGNORE: _("Leave it out")}, self.heading(place)
        )

    def take_answers(self, answers: Mapping[str, str], fields: Collection[str]) -> dict[str, str]:
        """Returns those that name no column, which are about words."""
        others = {}
        for name, answer in answers.items():
            place = self._place_named(name)
            field = "" if answer in ("", IGNORE) else answer
            if place is None or (field and field not in fields):
                others[name] = answer
            else:
                self.assign(place, field, say=False)
                self.fixed.add(place)
        return others

    def _place_named(self, name: str) -> int | None:
        by_heading = [p for p in self.places if name.strip() in (self.heading(p), self.headings[p])]
        by_heading += [p for p in self.places if squeezed(name) == squeezed(self.headings[p]) != ""]
        found = re.fullmatch(r"(?:#|col(?:umn)?[ _]?)?(?:(\d{1,3})|([a-z]))", name.strip(), re.I)
        by_number = [int(found[1]) - 1 if found[1] else ord(found[2].lower()) - ord("a")] if found else []
        is_bare = (
            found
            and name.strip() in (found[1], found[2])
            and any(name in self.values(p) for p in self.places)
        )
        if is_bare and self.headings[0] != _("Column {n}").format(n=1):
            # As in "1=in-service", it is about a cell.
            by_number = []
        return next((place for place in (*by_heading, *by_number) if place in self.places), None)

    def is_counter(self, place: int) -> bool:
        """1, 2, 3, perhaps with gaps, or going on from an earlier sheet."""
        cells = [row[place].removesuffix(".") for row in self.rows if row[place]]
        counted = [int(cell) for cell in cells if re.fullmatch(r"[1-9]\d{0,3}", cell)]
        steps = [after - before for before, after in pairwise(counted)]
        in_step = steps.count(1) >= 0.8 * len(steps) > 0 or (counted[:1] == [1] and min(steps, default=1) > 0)
        return len(counted) >= 0.9 * len(cells) and in_step

    def is_unique(self, place: int) -> bool:
        values = self.values(place)
        return len(values) >= 0.85 * values.total() and values.total() >= 0.6 * len(self.rows) > 0

    def looks_like_numbers(self, place: int) -> bool:
        return self.is_unique(place) and self.share(place, _is_identifier) >= 0.9

    def holds_dates(self, place: int) -> bool:
        return self.share(place, lambda cell: dates.is_date(cell) or dates.is_empty(cell)) >= 0.7 and bool(
            self.share(place, dates.is_date)
        )

    def is_negative(self, place: int) -> bool:
        """Under a heading such as Failed, a tick is no pass."""
        return bad_news.claim_of(self.headings[place]) is False

    def verdicts(self, place: int) -> float:
        """The share of its cells that are verdicts. A column that tells of due dates has none."""
        if self.share(place, lambda cell: vocabulary.code_for("status", cell) in ("due", "overdue")):
            return 0
        return self.share(place, lambda cell: vocabulary.code_for("verdict", cell))

    def tells_verdicts(self, place: int) -> bool:
        """With more than OK, which may be said of anything."""
        plain = self.share(
            place,
            lambda cell: vocabulary.code_for("verdict", cell) and vocabulary.key(cell) not in ("ok", "good"),
        )
        return bool(plain) and self.verdicts(place) >= 0.7

    def names_a_failure(self, place: int) -> bool:
        return bool(self.share(place, lambda cell: vocabulary.code_for("verdict", cell) == "fail"))

    def candidates(self, field: str) -> list[int]:
        """The columns whose heading names it, the best named first."""
        matches: list[tuple[Match, int]] = [
            (m, p) for p, m in enumerate(self.matches) if m and m.field == field
        ]
        return [p for _match, p in sorted(matches) if p not in self.fixed and self.fields[p] in ("", field)]

    def check(self, key: str) -> None:
        used = Counter(name for name in self.fields if name and name != COMPUTED)
        if twice := [name for name, count in used.items() if count > 1]:
            raise Refusal(_("Two columns are mapped to {name}. Keep one.").format(name=twice[0]))
        if key not in used:
            raise Refusal(
                _(
                    'No column holds the gauge\'s number. Head one “{name}”, or use --map "Tag={name}". '
                    "The headings found are: {found}."
                ).format(name=key, found=", ".join(map(self.heading, self.places))[:300])
            )


def _is_blank(cell: str) -> bool:
    return not cell[-1].isdigit() and vocabulary.is_nothing(cell)


def _is_identifier(cell: str) -> bool:
    is_measure = re.fullmatch(
        r"[+-]?\d*[.,]\d+|\d{1,2}|[Ø\d.,]+ ?[A-Za-z]{1,2}\d\d?|M\d[\d.,]* ?[x×-].*", cell
    )
    return (
        len(cell) <= 30
        and cell.count(" ") <= 1
        and bool(re.search(r"\d", cell))
        and not (is_measure or dates.is_date(cell))
    )

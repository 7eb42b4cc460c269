"""From a table's packed rows to values by field, and from a row's problems back to its cells."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, time
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from inventory.spreadsheets import bad_news, columns, dates, vocabulary
from inventory.spreadsheets.bad_news import BadNews
from inventory.spreadsheets.headings import UNUSED
from inventory.spreadsheets.questions import Answers, Options, Question
from inventory.spreadsheets.reading import Table
from inventory.spreadsheets.survey import Survey

# A field may be fed by several columns, as the size is by nominal and class, or GO by go_1 to go_n.
_STEMS = {
    "designation": ("nominal", "class", "tolerance", "upper", "lower", "minus", "go_size", "not_go_size"),
    "interval_months": ("interval",),
    "interval_days": ("interval",),
}
# With the columns that map to nothing.
_FREE_TEXT = ("", "description", "location", "notes", "remarks")


@dataclass
class Row:
    line: int
    # By field; empty cells too, since in an update they clear a value.
    values: dict[str, Any]
    # "Heading: cell" for the columns that map to nothing, if they are to be kept.
    leftovers: list[str] = field(default_factory=list)
    # "added", "updated", "unchanged" or "rejected".
    outcome: str = ""
    problems: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    # Says what the row comes to. Called only for the rows that are shown.
    describe: Callable[[], list[str]] = list
    # The time of day that stands beside its date, if any.
    hour: time | None = None
    # The defaults that were applied to it, which the report counts.
    assumed: list[str] = field(default_factory=list)
    # What the user can answer for all rows with the same problem.
    question: Question | None = None
    # What speaks against its gauge, outside its status and verdict.
    bad_news: list[BadNews] = field(default_factory=list)
    # What its columns of yes and no say, such as Out of tolerance.
    ticked_verdicts: set[str] = field(default_factory=set)
    is_called_overdue: bool = False

    def reject(self, refusal: Refusal) -> None:
        self.outcome, self.problems = "rejected", refusal.problems
        self.question = refusal if isinstance(refusal, Question) else self.question


class Rows:
    def __init__(
        self, table: Table, survey: Survey, key: str, date_fields: Sequence[str], options: Options
    ) -> None:
        self.table, self.today, self.keep = table, timezone.localdate(), options.keep_unmapped
        self.answers, self.notes = Answers(options.answers), list(survey.notes)
        self.places = {
            name: place for place, name in enumerate(survey.fields) if name not in ("", columns.COMPUTED)
        }
        self.unmapped = [place for place, name in enumerate(survey.fields) if not name]
        # By the line of each row that stands under a title such as Scrapped gauges.
        self._section_news: dict[int, BadNews] = {}
        self.data = self._without_titles(self.places.get(key))
        self._looked_through = [
            (place, name == "description" or (not name and survey.named(place) == UNUSED))
            for place, name in enumerate(survey.fields)
            if name in _FREE_TEXT and self.answers.given(survey.heading(place), {}) is None
        ]
        dated = {name: place for name, place in self.places.items() if name in date_fields}
        orders = dates.orders(
            {survey.heading(p): list(set(table.column(p))) for p in dated.values()}, options.date_order
        )
        self.orders = {name: orders[survey.heading(place)] for name, place in dated.items()}
        self._headings = list(map(survey.heading, survey.places))
        filled = [self._headings[p] for p in self.unmapped if any(table.column(p))]
        if telling := [heading for heading in filled if bad_news.claim_of(heading) is not None]:
            sentence = _("These columns are read only for whether a gauge is fit for use: {names}.")
            self.notes.append(sentence.format(names=", ".join(telling)))
        if unmapped := [heading for heading in filled if self.keep or heading not in telling]:
            sentence = (
                _("Kept in the notes: {names}.")
                if self.keep
                else _("These columns map to nothing and are left out: {names}.")
            )
            self.notes.append(sentence.format(names=", ".join(unmapped)))

    def _is_title(self, cells: list[str], key: int | None) -> bool:
        """A section's name, a total or a footer. A row that has a gauge's number is none."""
        filled, number = [cell for cell in cells if cell], "" if key is None else cells[key]
        if not filled or (re.search(r"\d", number) and len(number.split()) < 3 and ":" not in number):
            return not filled
        if vocabulary.mark("total").fullmatch(
            re.sub(r"[\d ]+$| (gauges|items)", "", vocabulary.said(filled[0]))
        ):
            return True
        is_words = " " in number or number.endswith(":") or vocabulary.has("gauge", number)
        is_alone = len(filled) == 1 and len(cells) >= 3
        return is_alone and (is_words if number else ":" in filled[0] or not re.search(r"\d", filled[0]))

    def _without_titles(self, key: int | None) -> list[tuple[int, str]]:
        data, titles, news = [], [], None
        for line, packed in self.table.rows:
            cells = self.table.cells(packed)
            if (key is None or not cells[key][-1:].isdigit() or " " in cells[key]) and self._is_title(
                cells, key
            ):
                titles.append(f"{line} ({' '.join(filter(None, cells))[:40]})")
                found = bad_news.in_cell(_("Section"), " ".join(filter(None, cells)))
                news = found._replace(is_plain=True) if found else None
            else:
                data.append((line, packed))
                if news:
                    self._section_news[line] = news
        if titles:
            listed = ", ".join(titles[:30]) + (" …" if titles[30:] else "")
            self.notes.append(_("Rows that are titles or totals are left out: {rows}.").format(rows=listed))
        return data

    def _date(self, row: Row, name: str, order: str) -> date | str:
        cell = row.values[name]
        if dates.is_empty(cell):
            return ""
        row.hour = row.hour or dates.time_in(cell)
        try:
            return dates.parse_date(cell, order, self.today)
        except Refusal as refusal:
            if month := dates.month_in(cell, self.today):
                if name == "due":
                    row.assumed.append(_("the due date is a month, and means its last day"))
                    return month[1]
                row.assumed.append(_("a date is only a month, and means its first day"))
                return month[0]
            if re.search(r"\d", cell):
                raise refusal.about(name) from None
        if bad_news.is_bad(cell):
            row.bad_news.append(BadNews(self._headings[self.places[name]], cell))
            return ""
        if name == "due" and vocabulary.code_for("status", cell) == "overdue":
            row.is_called_overdue = True
            return ""
        return self.answers.meaning(cell, {}, _("“{word}” is no date."), name)

    def _look_for_bad_news(self, row: Row, cells: list[str]) -> None:
        if news := self._section_news.get(row.line):
            row.bad_news.append(news)
        for place, is_name in self._looked_through:
            if cell := cells[place]:
                if news := bad_news.in_cell(self._headings[place], cell, is_name):
                    row.bad_news.append(news)
                if verdict := bad_news.verdict_in(self._headings[place], cell):
                    row.ticked_verdicts.add(verdict)

    def row(self, line: int, packed: str) -> Row:
        cells = self.table.cells(packed)
        row = Row(line, {name: cells[place] for name, place in self.places.items()})
        if len(cells) > len(self._headings):
            message = _(
                "This row has more cells than there are headings. "
                "A decimal comma in a file with commas between its cells does that."
            )
            row.reject(Refusal(message))
            return row
        self._look_for_bad_news(row, cells)
        if self.keep:
            row.leftovers = [
                f"{self._headings[place]}: {cells[place]}" for place in self.unmapped if cells[place]
            ]
        try:
            suspects = row.values if "#" in packed or "+" in packed else ("designation", "nominal")
            for name in suspects:
                if row.values.get(name):
                    columns.name_damage(name, row.values[name])
            for name, order in self.orders.items():
                row.values[name] = self._date(row, name, order)
        except Refusal as refusal:
            row.reject(refusal)
        return row

    def problems(self, row: Row, packed: str) -> Iterator[tuple[int, str, str, str]]:
        cells = self.table.cells(packed)
        for name, cause in row.problems.items():
            places = [
                place
                for its_field, place in self.places.items()
                if its_field == name
                or its_field.startswith(_STEMS.get(name, ()))
                or its_field.rstrip("0123456789") == f"{name}_"
            ]
            if (
                name in ("designation", "kind")
                and not any(cells[p] for p in places)
                and "description" in self.places
            ):
                places = [self.places["description"]]
            places = [p for p in places if cells[p]] or places[:1]
            heading = ", ".join(self._headings[p] for p in places) or name
            yield row.line, heading, " ".join(cells[p] for p in places)[:200], cause

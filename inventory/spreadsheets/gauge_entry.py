"""From a row of a register to what would be entered about its gauge, with a word on all that was assumed."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from gauges.kinds import WORKING_KINDS, Kind
from gauges.limits import TYPED_FIGURES
from gauges.refusal import Refusal
from inventory.choices import KINDS, MATERIALS, SIDES, USES, Status
from inventory.models import Gauge
from inventory.spreadsheets import (
    bad_news,
    columns,
    gauge_cells,
    gauge_columns,
    gauge_words,
    interval_cells,
    plain_sizes,
    vocabulary,
)
from inventory.spreadsheets.gauge_words import Meaning
from inventory.spreadsheets.importing import Row
from inventory.spreadsheets.questions import Answers, Options, Question
from inventory.spreadsheets.short_list import two_kinds

# A refusal about one of these leaves a gauge with no limits, but with all else.
ABOUT_LIMITS = frozenset({"designation", "kind", "sides"})
# In these, a word such as "none" may be a name.
_NAMES = ("number", "location", "maker", "serial")
_CODES = frozenset(Kind)
_FLAGS = (
    "adjustable",
    "interval_to_month_end",
    "interval_from_first_issue",
    "reference_only",
    "lacks_limits",
    "active",
)
_MAY_SAY_NOTHING = (
    *gauge_cells.SIZE_FIELDS,
    *_NAMES,
    "kind",
    "sides",
    "status",
    "verdict",
    "material",
    "use",
    "unit",
)


class GaugeEntry:
    """For the rows of one file."""

    def __init__(self, options: Options, unit_of_headings: str = "") -> None:
        self.answers, self.unit = Answers(options.answers), unit_of_headings or options.unit
        statuses = {**dict(Status.choices), interval_cells.NEVER: _("For reference only")}
        self._choices: dict[str, tuple[Mapping[str, Any], str]] = {
            "status": (statuses, _("The status “{word}” is not known.")),
            "verdict": ({"pass": _("Pass"), "fail": _("Fail")}, _("The verdict “{word}” is not known.")),
            "material": (MATERIALS, _("The material “{word}” is not known.")),
            "use": (USES, _("The use “{word}” is not known.")),
            "sides": (SIDES, _("The ends “{word}” are not known.")),
        }

    def entered(self, row: Row, existing: Gauge | None, *, without_limits: bool = False) -> dict[str, Any]:
        entered = dict(row.values)
        for name in () if "scheme" in entered and entered.get("sides") else entered.keys() & _MAY_SAY_NOTHING:
            cell = entered[name]
            if (
                cell
                and not cell[-1].isdigit()
                and not self.answers.given(cell, self._choices.get(name, ({},))[0])
                and (cell in columns.NOTHING if name in _NAMES else vocabulary.is_nothing(cell))
            ):
                entered[name] = ""
        if " / " in entered.get("kind", "") and (kinds := two_kinds().get(entered["kind"])):
            entered["kind"], entered["not_go_kind"] = map(str, kinds)
        self._translate(entered)
        has_none = interval_cells.take_interval(entered, self.answers)
        _take_state(entered, row, existing, has_no_interval=has_none)
        self._take_bad_news(entered, row, existing)
        entered["scheme"] = entered.get("scheme", "").lower()
        kept = (
            _leave_without_limits(entered, existing)
            if without_limits
            else self._identify(entered, row, existing)
        )
        for name in ("sides", "scheme", "kind"):
            if not entered.get(name):
                entered.pop(name, None)
        if entered.get("scheme", existing and existing.scheme) != "custom":
            for name in TYPED_FIGURES:
                entered.pop(name, None)
        if kept := kept + row.leftovers:
            notes = entered.get("notes", existing.notes if existing else "")
            entered["notes"] = "\n".join([notes, *(line for line in kept if line not in notes)])
        return entered

    def _take_bad_news(self, entered: dict[str, Any], row: Row, existing: Gauge | None) -> None:
        status = entered.get("status") or (existing and existing.status)
        if row.bad_news and status not in bad_news.BARRING:
            choices = {code: Status(code).label for code in bad_news.BARRING}
            meant = bad_news.meanings(row.bad_news, self.answers, choices, row.notes)
            entered["status"] = next((code for code in choices if code in meant), entered.get("status", ""))

    def _translate(self, entered: dict[str, Any]) -> None:
        for name, (choices, unknown) in self._choices.items():
            if (word := entered.get(name)) and word not in choices:
                code = self.answers.given(word, choices)
                code = vocabulary.code_for(name, word) if code is None else code
                entered[name] = self.answers.meaning(word, choices, unknown, name) if code is None else code
        for name in _FLAGS:
            if entered.get(name):
                entered[name] = vocabulary.code_for("answer", entered[name]) or entered[name]
        columns.translate(entered, {"not_go_kind": gauge_columns.CHOICES["not_go_kind"]})

    def _meaning(self, kind: str, size: str, description: str) -> Meaning:
        meant = gauge_words.meaning(kind, size, description)
        choices = {
            code.value: KINDS[code]
            for code in (*(k for k in WORKING_KINDS if not k.threaded), Kind.SETTING_RING, Kind.OTHER)
        }
        answer = self.answers.given(meant.unknown or kind, choices) if meant.unknown or kind else None
        if meant.unknown and not answer:
            text = _("This kind is not known, though the size is a limit gauge's: “{word}”.")
            raise Question(text.format(word=meant.unknown), "answers", choices, meant.unknown, "kind")
        return gauge_words.meaning(answer, size, description) if answer else meant

    def _identify(self, entered: dict[str, Any], row: Row, existing: Gauge | None) -> list[str]:
        """Set the kind, sides and designation. Returns lines for the notes."""
        kind, description = entered.get("kind", ""), entered.get("description", "")
        written, unit = gauge_cells.as_written(entered), entered.pop("unit", "")
        is_exported = kind in _CODES and entered.get("sides") and (entered["scheme"] or kind == Kind.OTHER)
        try:
            size = gauge_cells.take_size(entered)
        except Refusal:
            if gauge_words.meaning(kind, "", description).kind != Kind.OTHER:
                raise
            size = ""
        unit, tolerance_alone = entered.pop("unit", unit), entered.pop("tolerance_alone", False)
        if is_exported or (existing and not kind and _says_nothing_new(existing, size, description)):
            meant = Meaning(kind, "", size)
        elif existing and not kind and not existing.lacks_limits:
            # Words about a known gauge change nothing but a size that they state.
            is_plain = existing.kind != Kind.OTHER and not Kind(existing.kind).threaded
            within = (
                gauge_words.size_within(description)
                if is_plain and description != existing.description and not size
                else ""
            )
            is_as_before = existing.limits and size and gauge_words.meaning(existing.kind, size, description)
            meant = (
                replace(is_as_before, kind="", sides="") if is_as_before else Meaning("", "", size or within)
            )
        else:
            meant = self._meaning(kind, size, description)
            if existing and not _may_change(existing, meant, kind):
                meant = Meaning("", "", "")
            elif existing and not size and not re.search(r"\d", description):
                meant = replace(meant, designation="")
            _note_doubts(row, meant, size, is_new=not existing)

        final = meant.kind or (existing and existing.kind)
        if tolerance_alone and final != Kind.OTHER and not meant.designation:
            raise Refusal(_("There is a tolerance, but no nominal size to go with it."), "designation")
        entered["kind"], entered["sides"] = meant.kind, entered.get("sides") or meant.sides
        entered["designation"] = written if final == Kind.OTHER else meant.designation
        if final not in (Kind.OTHER, Kind.THREAD_PLUG, Kind.THREAD_RING) and entered["scheme"] != "custom":
            entered["designation"] = self._with_unit(
                meant.designation, unit, row, asks=not (is_exported or existing)
            )
        if existing and not entered["designation"]:
            del entered["designation"]
        if meant.why_other and not existing:
            entered["lacks_limits"] = True
        return _keep_its_kind(entered, kind) if meant.kind == Kind.OTHER and not existing else []

    def _with_unit(self, size: str, cell: str, row: Row, *, asks: bool) -> str:
        if cell or not size or gauge_words.has_a_class(size) or re.search(r"mm|in|[\"″”]|''", size, re.I):
            return gauge_cells.with_unit(size, cell)
        if self.unit:
            return gauge_cells.with_unit(size, self.unit)
        if plain_sizes.could_be_inches(size):
            text = _("A size with no unit, such as this, could be inches or millimetres.")
            raise Question(text, "unit", {"in": _("Inches"), "mm": _("Millimetres")}, field="designation")
        if asks:
            row.assumed.append(_("the size names no unit, and is read as millimetres"))
        return size


def _says_nothing_new(existing: Gauge, size: str, description: str) -> bool:
    """Its limits then need not be read from the words again."""
    has_limits = bool(existing.limit_set_id)
    return has_limits and size == existing.designation and description in ("", existing.description)


def _may_change(existing: Gauge, meant: Meaning, kind_cell: str) -> bool:
    """Words never turn a known item of kind other into a thread gauge, nor take a gauge's limits away."""
    if kind_cell in _CODES or existing.lacks_limits:
        return True
    if existing.kind == Kind.OTHER:
        return not (meant.kind and Kind(meant.kind).threaded)
    return meant.kind != Kind.OTHER or not (meant.why_other or Kind(existing.kind).threaded)


def _keep_its_kind(entered: dict[str, Any], kind_cell: str) -> list[str]:
    """An item of kind other has only its text to say what it is."""
    description = entered.get("description", "")
    if kind_cell.lower() == Kind.OTHER or vocabulary.key(kind_cell) in vocabulary.key(description):
        return []
    if description:
        return [f"Kind: {kind_cell}"]
    entered["description"] = kind_cell
    return []


def _leave_without_limits(entered: dict[str, Any], existing: Gauge | None) -> list[str]:
    written, kind = gauge_cells.as_written(entered), entered.pop("kind", "")
    for name in (*gauge_cells.SIZE_FIELDS, "unit", "sides", "scheme"):
        entered.pop(name, None)
    if existing and not existing.lacks_limits:
        return []
    entered |= {"kind": Kind.OTHER.value, "lacks_limits": True} | (
        {"designation": written} if written else {}
    )
    return [] if existing else _keep_its_kind(entered, kind)


def _take_state(entered: dict[str, Any], row: Row, existing: Gauge | None, *, has_no_interval: bool) -> None:
    """From its status, its last verdict, and an interval of zero."""
    status, verdict, active = entered.get("status", ""), entered.pop("verdict", ""), entered.pop("active", "")
    if active not in ("", "yes", "no", "nothing"):
        raise Refusal(_("“{value}” is neither yes nor no.").format(value=active[:40]), "active")
    if status in ("due", "overdue"):
        entered["status"] = ""
        row.is_called_overdue |= status == "overdue"
    if status == interval_cells.NEVER or has_no_interval:
        entered["status"] = "" if status == interval_cells.NEVER else entered.get("status", "")
        if not existing:
            entered["reference_only"] = True
            row.notes.append(_("It needs no calibration by this file, so it is for reference only."))
        elif not existing.reference_only:
            row.notes.append(_("It keeps its interval. To make it reference only, edit it."))
    if active == "no":
        entered["status"] = Status.RETIRED.value
    elif verdict.endswith("fail") and entered.get("status") not in (Status.RETIRED, Status.LOST):
        entered["status"] = Status.QUARANTINED.value
        row.notes.append(_("Its last verdict is a failure, so it is in quarantine."))


def _note_doubts(row: Row, meant: Meaning, size: str, *, is_new: bool) -> None:
    said = row.values.get("description", "")
    row.notes += meant.notes if is_new else ()
    if meant.kind == Kind.OTHER:
        if is_new and meant.why_other:
            row.notes.append(_("It is marked as lacking limits.") + " " + meant.why_other)
        elif is_new and row.values.get("kind", "").lower() != Kind.OTHER:
            row.assumed.append(_("no word names a limit gauge, so it comes in as kind other, with no limits"))
        return
    if is_new and not meant.kind:
        row.assumed.append(_("no word names the kind, so a hole gets a plug and a shaft a snap gauge"))
    if is_new and meant.sides in ("go", "not-go") and not row.values.get("sides"):
        row.notes.append(_("Its words say that it has one end only: {side}.").format(side=meant.sides))
    with suppress(Refusal):
        pieces = (
            size
            and said
            and [plain_sizes.parsed(text) for text in (gauge_words.size_within(said), meant.designation)]
        )
        if pieces and pieces[0] and pieces[1] and (pieces[0].K, pieces[0].G) != (pieces[1].K, pieces[1].G):
            row.notes.append(_("The description states another size than the size's column, which is taken."))

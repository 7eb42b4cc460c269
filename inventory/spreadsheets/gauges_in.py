"""Importing gauges. A number that is already in the register updates that gauge."""

import re
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from datetime import timedelta
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from gauges.lengths import Unit
from gauges.refusal import Refusal
from inventory.accounts.access import Actor
from inventory.choices import REASONS
from inventory.models import Gauge
from inventory.models.gauge import key_of
from inventory.printing.limit_rows import ends_in_words
from inventory.register import lookup
from inventory.register.registrar import Prepared, Registrar
from inventory.spreadsheets import (
    columns,
    exported_rows,
    gauge_columns,
    origins,
    timeline_cell,
    vocabulary,
)
from inventory.spreadsheets.gauge_entry import ABOUT_LIMITS, GaugeEntry
from inventory.spreadsheets.gauge_survey import survey_register
from inventory.spreadsheets.importing import Importer, Row
from inventory.spreadsheets.interval_cells import LIMITS
from inventory.spreadsheets.questions import Question
from inventory.spreadsheets.survey import Survey
from inventory.spreadsheets.timeline_cell import Exported
from inventory.timeline import from_files, merging, packing
from inventory.timeline.loading import Timeline, timelines_of

_Reader = Callable[[Row, Gauge | None], dict[str, Any]]


class GaugeImporter(Importer):
    known = columns.aliases(gauge_columns.HEADINGS)
    key = "number"
    usual, internal = gauge_columns.USUAL, gauge_columns.INTERNAL
    date_fields = ("last_calibrated", "due", "go_renewed", "quarantined_on")
    template = (
        gauge_columns.MAIN,
        (
            "EXAMPLE-1",
            "25 H7",
            "plug",
            "both",
            "iso-r1938",
            "steel",
            "Turning",
            "workshop",
            "12",
            "2026-03-14",
        ),
        ("EXAMPLE-2", "46 0/-0.06", "gap", "", "", "", "", "", "6", ""),
    )

    def __init__(self, actor: Actor, source: str) -> None:
        super().__init__(actor, source)
        self.registrar = Registrar(actor)
        self._origins, self._is_export = origins.Origins(), False
        self._known: list[Gauge] = []
        self._entry = GaugeEntry(self.options)
        self._default_words = {
            "interval": _("there is no interval, so it is {n} months").format(
                n=self.registrar.default_months
            ),
            "last_calibrated": _("there is no last calibration, so it may not be used yet"),
            "sides": _("no word names one end, so it has GO and NOT GO"),
            "material": _("there is no material, so it is steel"),
            "use": _("there is no use, so it is the workshop"),
        }
        self._timelines: dict[int, Timeline] = {}

    @classmethod
    def names(cls) -> dict[str, list[str]]:
        return gauge_columns.names()

    def look_at(self, survey: Survey) -> None:
        if not exported_rows.is_export(survey.headings):
            survey_register(survey)

    def check_mapping(self, mapping: Sequence[str]) -> None:
        """A number alone is enough: a file may update only the location, say."""
        self._is_export = exported_rows.is_export(self.headings)
        sizes = [
            heading
            for heading, name in zip(self.headings, mapping, strict=False)
            if name in ("designation", "nominal")
        ]
        units = (
            vocabulary.code_for("unit", unit) for unit in re.findall(r"[(\[](.*?)[)\]]", " ".join(sizes))
        )
        self._entry = GaugeEntry(self.options, next(filter(None, units), ""))

    def take(self, rows: Sequence[Row], *, write: bool) -> None:
        existing = lookup.locked_by_number((row.values["number"] for row in rows), lock=write)
        lookup.with_relations(existing.values())
        self._known, self._timelines = list(existing.values()), {}
        first_seen: dict[str, int] = {}
        good = []
        for row in rows:
            key = key_of(row.values["number"])
            if self._is_export:
                # Its status is the register's own, whatever its notes say.
                row.bad_news.clear()
            try:
                if key and first_seen.setdefault(key, row.line) != row.line:
                    raise Refusal(_("This number is already in row {n}.").format(n=first_seen[key]), "number")
                prepared = self._prepare_if_need_be_without_limits(row, existing.get(key))
            except Refusal as refusal:
                row.reject(refusal)
                continue
            gauge = prepared.gauge
            row.outcome = "added" if prepared.is_new else "updated" if prepared.changes else "unchanged"
            row.describe = partial(_describe, prepared)
            row.notes += prepared.notes
            if prepared.is_new and '"' in gauge.designation and gauge.limits and gauge.unit is Unit.MM:
                row.notes.append(
                    _(
                        "Its scheme is metric, so its readings are in mm. "
                        "For inches, give it the scheme gagemaker."
                    )
                )
            good.append(prepared)
        if write:
            self.registrar.store(good, _("Imported from {file}").format(file=self.source))

    def _prepare_if_need_be_without_limits(self, row: Row, existing: Gauge | None) -> Prepared:
        try:
            return self._prepare(row, existing, self._entry.entered)
        except Refusal as refusal:
            asks_unit = isinstance(refusal, Question) and refusal.option == "unit"
            if asks_unit or self._is_export or not refusal.problems.keys() <= ABOUT_LIMITS:
                raise
            if not (self.options.without_limits or (existing and existing.lacks_limits)):
                if not isinstance(refusal, Question):
                    row.question = _lacking_limits()
                raise
            row.assumed.clear()
            what = _("Its size is left as it is.") if existing else _("It is marked as lacking limits.")
            row.notes[:] = [] if existing and existing.lacks_limits else [f"{what} {refusal}"]
        return self._prepare(row, existing, partial(self._entry.entered, without_limits=True))

    def _timeline_of(self, gauge: Gauge) -> Timeline:
        """Those of the whole batch are read when the first is needed."""
        if not self._timelines:
            self._timelines = {timeline.gauge.pk: timeline for timeline in timelines_of(self._known)}
        return self._timelines[gauge.pk]

    def _prepare(self, row: Row, existing: Gauge | None, read: _Reader) -> Prepared:
        exported = timeline_cell.take(row.values)
        if existing is None:
            return self._prepare_new(row, exported, read)
        timeline_of, was = self._timeline_of, existing.reasons
        news = False
        if exported and packing.is_of(exported.timeline, timeline_of(existing)):
            row.notes += merging.merge(self._unpacked(exported, copy(existing)), timeline_of(existing))
            news = timeline_of(existing).has_changed
            exported_rows.keep_edits(row.values, exported, timeline_of(existing))
            entered = read(row, existing)
        else:
            entered = read(row, existing)
            if exported or self._is_export:
                row.notes += exported_rows.drop_improvements(entered, timeline_of(existing), self._try_out)
        prepared = self.registrar.prepare(
            existing, entered, from_file=True, timeline_of=timeline_of, news=news
        )
        if prepared.changes and (ended := [str(REASONS[r]) for r in was if r not in existing.reasons]):
            row.notes.append(_("This row ends a reason not to use it: {why}").format(why=" ".join(ended)))
        return prepared

    def _defaults(self, entered: dict[str, Any], gauge: Gauge) -> Iterator[str]:
        words = self._default_words
        if not gauge.reference_only:
            if not any(map(entered.get, LIMITS)):
                yield words["interval"]
            if not entered.get("last_calibrated"):
                yield words["last_calibrated"]
        if gauge.limit_set_id:
            yield from (
                words[name]
                for name in ("sides", "material", "use")
                if not entered.get(name) and (name != "sides" or gauge.sides == "both")
            )

    def _try_out(self, draft: Timeline, cells: dict[str, Any]) -> None:
        self.registrar.prepare(draft.gauge, cells, from_file=True, timeline_of=lambda _gauge: draft)

    def _unpacked(self, exported: Exported, gauge: Gauge) -> Timeline:
        timeline = Timeline(gauge, self.today)
        packing.unpack(exported.timeline, timeline)
        return timeline

    def _prepare_new(self, row: Row, exported: Exported | None, read: _Reader) -> Prepared:
        if not exported:
            if former := self._origins.once_numbered(row.values["number"]):
                if self._is_export:
                    raise origins.renumbered(former)
                row.notes.append(_("{number} once had this number.").format(number=former.number))
            entered = read(row, None)
            prepared = self.registrar.prepare(None, entered, from_file=True)
            if row.is_called_overdue and prepared.gauge.usable:
                prepared = self.registrar.prepare(
                    None, entered | {"due": self.today - timedelta(1)}, from_file=True
                )
                row.notes.append(
                    _("The file calls it overdue, though its dates do not. So it is due yesterday.")
                )
            row.assumed += self._defaults(entered, prepared.gauge)
            return prepared
        origin = self._origins.of(exported.timeline)
        if "number" not in exported.unedited(row.values):
            row.notes.append(
                _(
                    "This row was exported under another number, and brings that gauge's calibrations and "
                    "events along. For a different gauge, empty its timeline and its dates."
                )
            )
        elif origin:
            raise origins.renumbered(origin.gauge)

        def brought(gauge: Gauge) -> Timeline:
            timeline = self._unpacked(exported, gauge)
            if origin:
                where = _("{number}, whose timeline it has, is not usable.").format(
                    number=origin.gauge.number
                )
                row.notes += from_files.hold_if_barred_in(origin, timeline, where)
            return timeline

        exported_rows.keep_edits(row.values, exported, None)
        return self.registrar.prepare(None, read(row, None), from_file=True, timeline_of=brought)


def _lacking_limits() -> Question:
    text = _("The limits of a gauge cannot be read. If it is no limit gauge, give it the kind other.")
    return Question(text, "without_limits", {"yes": _("Take it in, marked as lacking limits")})


def _describe(prepared: Prepared) -> list[str]:
    gauge = prepared.gauge
    if not prepared.is_new:
        return [
            f"{name}: {before or '–'} → {after or '–'}" for name, (before, after) in prepared.changes.items()
        ]
    said = [f"{gauge.kind_words} {gauge.title}", *(ends_in_words(gauge.limits) if gauge.limits else ())]
    return [*said, _("due {date}").format(date=gauge.due)] if gauge.due else said

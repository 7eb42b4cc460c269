"""Importing gauges. A number that is already in the register updates that gauge."""

from collections.abc import Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from gauges.designation import parse
from gauges.kinds import Kind
from gauges.lengths import Unit
from gauges.limits import TYPED_FIGURES
from gauges.refusal import Refusal
from inventory.accounts.access import Actor
from inventory.choices import REASONS
from inventory.models import Gauge
from inventory.models.gauge import key_of
from inventory.printing.limit_rows import member_rows
from inventory.register import lookup
from inventory.register.registrar import Prepared, Registrar
from inventory.spreadsheets import (
    columns,
    exported_rows,
    gauge_cells,
    gauge_columns,
    gauge_words,
    origins,
    timeline_cell,
)
from inventory.spreadsheets.importing import Importer, Row
from inventory.spreadsheets.timeline_cell import Exported
from inventory.timeline import from_files, merging, packing
from inventory.timeline.loading import Timeline, timelines_of

_CODES = frozenset(Kind)


class GaugeImporter(Importer):
    known = columns.aliases(gauge_columns.HEADINGS)
    key = "number"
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
        self._timelines: dict[int, Timeline] = {}

    def check_mapping(self, mapping: Sequence[str]) -> None:
        """A number alone is enough: a file may update only the location, say."""
        self._is_export = exported_rows.is_export(self.headings)

    def take(self, rows: Sequence[Row], *, write: bool) -> None:
        existing = lookup.locked_by_number((row.values["number"] for row in rows), lock=write)
        lookup.with_relations(existing.values())
        self._known, self._timelines = list(existing.values()), {}
        first_seen: dict[str, int] = {}
        good = []
        for row in rows:
            key = key_of(row.values["number"])
            try:
                if key and first_seen.setdefault(key, row.line) != row.line:
                    raise Refusal(_("This number is already in row {n}.").format(n=first_seen[key]), "number")
                prepared = self._prepare(row, existing.get(key))
            except Refusal as refusal:
                row.reject(refusal)
                if "designation" in row.problems and not existing.get(key) and "other" not in str(refusal):
                    row.problems["designation"] += " " + _("If it is no limit gauge, give it the kind other.")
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

    def _timeline_of(self, gauge: Gauge) -> Timeline:
        """Those of the whole batch are read when the first is needed."""
        if not self._timelines:
            self._timelines = {timeline.gauge.pk: timeline for timeline in timelines_of(self._known)}
        return self._timelines[gauge.pk]

    def _prepare(self, row: Row, existing: Gauge | None) -> Prepared:
        exported = timeline_cell.take(row.values)
        if existing is None:
            return self._prepare_new(row, exported)
        timeline_of, was = self._timeline_of, existing.reasons
        news = False
        if exported and packing.is_of(exported.timeline, timeline_of(existing)):
            row.notes += merging.merge(self._unpacked(exported, copy(existing)), timeline_of(existing))
            news = timeline_of(existing).has_changed
            exported_rows.keep_edits(row.values, exported, timeline_of(existing))
            entered = _entered(row, existing)
        else:
            entered = _entered(row, existing)
            if exported or self._is_export:
                row.notes += exported_rows.drop_improvements(entered, timeline_of(existing), self._try_out)
        prepared = self.registrar.prepare(
            existing, entered, from_file=True, timeline_of=timeline_of, news=news
        )
        if prepared.changes and (ended := [str(REASONS[r]) for r in was if r not in existing.reasons]):
            row.notes.append(_("This row ends a reason not to use it: {why}").format(why=" ".join(ended)))
        return prepared

    def _try_out(self, draft: Timeline, cells: dict[str, Any]) -> None:
        self.registrar.prepare(draft.gauge, cells, from_file=True, timeline_of=lambda _gauge: draft)

    def _unpacked(self, exported: Exported, gauge: Gauge) -> Timeline:
        timeline = Timeline(gauge, self.today)
        packing.unpack(exported.timeline, timeline)
        return timeline

    def _prepare_new(self, row: Row, exported: Exported | None) -> Prepared:
        if not exported:
            if former := self._origins.once_numbered(row.values["number"]):
                if self._is_export:
                    raise origins.renumbered(former)
                row.notes.append(_("{number} once had this number.").format(number=former.number))
            return self.registrar.prepare(None, _entered(row, None), from_file=True)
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
        return self.registrar.prepare(None, _entered(row, None), from_file=True, timeline_of=brought)


def _entered(row: Row, existing: Gauge | None) -> dict[str, Any]:
    entered = dict(row.values)
    columns.translate(entered, gauge_columns.CHOICES)
    gauge_cells.take_interval(entered)
    entered["scheme"] = entered.get("scheme", "").lower()
    _identify(entered, row, existing)
    for name in ("sides", "scheme", "kind"):
        if not entered.get(name):
            entered.pop(name, None)
    if entered.get("scheme", existing and existing.scheme) != "custom":
        for name in TYPED_FIGURES:
            entered.pop(name, None)
    if row.leftovers:
        notes = entered.get("notes", existing.notes if existing else "")
        entered["notes"] = "\n".join([notes, *(line for line in row.leftovers if line not in notes)])
    return entered


def _identify(entered: dict[str, Any], row: Row, existing: Gauge | None) -> None:
    """Set the kind, sides and designation."""
    size, unit = gauge_cells.take_size(entered), entered.pop("unit", "")
    kind, description = entered.get("kind", ""), entered.get("description", "")
    tolerance_alone = entered.pop("tolerance_alone", False)
    if kind in _CODES and entered.get("sides") and (entered["scheme"] or kind == Kind.OTHER):
        # As an export says it: there is nothing to work out.
        meant = gauge_words.Meaning(kind, "", size)
    elif existing and not kind:
        # Words about a known gauge change nothing but a size that they state.
        is_plain = existing.kind != Kind.OTHER and not Kind(existing.kind).threaded
        within = "" if size or not is_plain else gauge_words.size_within(description)
        meant = gauge_words.Meaning("", "", size or (within if description != existing.description else ""))
    else:
        meant = gauge_words.meaning(kind, size, description)
        if existing and _is_one_of_threads_and_other(existing.kind, meant.kind) and kind not in _CODES:
            meant = gauge_words.Meaning("", "", "")
        if existing and not size and not gauge_words.size_within(description):
            meant = replace(meant, designation="")
        _note_doubts(row, meant, size, is_new=not existing)
    is_plain = (meant.kind or (existing and existing.kind)) != Kind.OTHER
    if tolerance_alone and is_plain:
        raise Refusal(_("There is a tolerance, but no nominal size to go with it."), "designation")
    entered["kind"], entered["sides"] = meant.kind, entered.get("sides") or meant.sides
    entered["designation"] = meant.designation
    is_thread = (meant.kind or (existing and existing.kind)) in (Kind.THREAD_PLUG, Kind.THREAD_RING)
    if is_plain and not is_thread and entered["scheme"] != "custom":
        entered["designation"] = gauge_cells.with_unit(meant.designation, unit)
    if existing and not meant.designation:
        del entered["designation"]


def _is_one_of_threads_and_other(*kinds: str) -> bool:
    """Words never turn a known item of kind other into a thread gauge, or back. The admin does that."""
    return Kind.OTHER in kinds and any(kind and Kind(kind).threaded for kind in kinds)


def _note_doubts(row: Row, meant: gauge_words.Meaning, size: str, *, is_new: bool) -> None:
    said = row.values.get("description", "")
    if meant.kind == Kind.OTHER:
        if is_new and row.values.get("kind", "").lower() != Kind.OTHER:
            row.notes.append(
                " ".join(
                    [_("It comes in as kind other, with due dates but no limits."), meant.why_other]
                ).strip()
            )
        return
    if is_new and said and not meant.kind:
        row.notes.append(_("No word names its kind, so that is taken from the class."))
    if is_new and meant.sides in ("go", "not-go") and not row.values.get("sides"):
        row.notes.append(_("Its words say that it has one side only: {side}.").format(side=meant.sides))
    with suppress(Refusal):
        if size and said and parse(gauge_words.size_within(said)) != parse(meant.designation):
            row.notes.append(_("The description states another size than the size's column, which is taken."))


def _describe(prepared: Prepared) -> list[str]:
    gauge = prepared.gauge
    if not prepared.is_new:
        return [
            f"{name}: {before or '–'} → {after or '–'}" for name, (before, after) in prepared.changes.items()
        ]
    said = [f"{gauge.kind_words} {gauge.title}"]
    for row in member_rows(gauge.limits) if gauge.limits else ():
        if row.member:
            worn = _(", worn out at {size}").format(size=row.wear_limit) if row.wear_limit else ""
            said.append(f"{row.name} {row.min} … {row.max}{worn}")
    return [*said, _("due {date}").format(date=gauge.due)] if gauge.due else said

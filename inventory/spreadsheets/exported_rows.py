"""An exported row tells of how things stood then. Only what was edited since may change anything."""

from collections.abc import Callable, Sequence
from typing import Any

from django.utils.translation import gettext as _

from gauges.due_dates import Interval
from gauges.refusal import Refusal
from gauges.standing import Standing
from inventory.register import specification
from inventory.register.gauge_values import INTERVALS
from inventory.spreadsheets.gauges_out import BAR_COLUMNS, cells_of
from inventory.spreadsheets.timeline_cell import Exported
from inventory.spreadsheets.writing import cell
from inventory.timeline.lab import the_lab
from inventory.timeline.loading import Timeline

# These follow from the timeline.
_RESULTS = ("status", "last_calibrated", "due", "go_renewed")
_LIMITS = (*specification.READERS, "form_tolerance_reason")
_ONLY_IN_EXPORTS = ("go_renewed_place_in_day", *BAR_COLUMNS)


def is_export(headings: Sequence[str]) -> bool:
    return any(
        name in _ONLY_IN_EXPORTS or name.startswith(("wear_used", "wear_stage", "wear_out_"))
        for name in headings
    )


def _present_cells(timeline: Timeline) -> dict[str, str]:
    """Where merged events gave it another interval or other limits, the gauge is to follow them."""
    cells, standing = cells_of(timeline.gauge), timeline.standing()
    cells |= dict(zip(INTERVALS, map(cell, standing.interval), strict=True))
    if standing.limits != timeline.gauge.fingerprint:
        for name in (*_LIMITS, "unit"):
            cells.pop(name)
    return cells


def keep_edits(cells: dict[str, Any], exported: Exported, known: Timeline | None) -> None:
    """The other cells are made to say what a known gauge now has, since some are read together."""
    unedited, present = exported.unedited(cells), _present_cells(known) if known else {}
    for name in (*_ONLY_IN_EXPORTS, *unedited.intersection(_RESULTS)):
        cells.pop(name, None)
    cells |= {name: present[name] for name in unedited.intersection(present, cells)}


def _runs_longer(new: Interval, old: Interval) -> bool:
    counts = any(was and (not now or now > was) for now, was in zip(new[:4], old[:4], strict=True))
    return counts or any(now > was for now, was in zip(new[4:], old[4:], strict=True))


def _is_better(new: Standing, old: Standing) -> bool:
    was, now = old.due_by_calendar, new.due_by_calendar
    later = was is not None and (now is None or now > was)
    return later or not set(old.reasons) <= set(new.reasons) or _runs_longer(new.interval, old.interval)


def drop_improvements(
    entered: dict[str, Any], timeline: Timeline, try_out: Callable[[Timeline, dict[str, Any]], object]
) -> list[str]:
    """For an export that cannot show which cells were edited. Returns a note if any is dropped."""
    groups = {
        _("limits"): _LIMITS,
        _("interval"): tuple(INTERVALS),
        _("last calibration"): ("last_calibrated",),
        _("status"): ("status", *BAR_COLUMNS[1:]),
        _("due date"): ("due",),
    }
    before, dropped, stated = timeline.standing(), [], entered.get("last_calibrated")
    if entered.get("awaits_calibration_as") or (stated and stated != before.calibrated):
        # That due date was worked out from what no longer holds.
        entered.pop("due", None)
    for title, names in groups.items():
        draft = timeline.draft()
        try:
            try_out(draft, {name: entered[name] for name in names if name in entered})
            after = draft.standing()
            better = _is_better(after, before)
            if "last_calibrated" in names and draft.added:
                # A date that is no correction could vouch for the gauge after a void. A master's could end
                # the doubt about other gauges.
                better |= after.calibrated == before.calibrated or bool(the_lab().resting_on([timeline]))
        except Refusal:
            # A due date is refused for lying too far ahead. Other refusals are reported with the row.
            better = "due" in names
        if better:
            dropped.append(title)
            for name in names:
                entered.pop(name, None)
    note = _(
        "Left out: {cells}. This export does not show which cells were edited, so it may not make the gauge "
        "more usable. Change that on the gauge's page, or edit a new export."
    )
    return [note.format(cells=", ".join(dropped))] if dropped else []

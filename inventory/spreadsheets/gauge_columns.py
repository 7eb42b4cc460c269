"""The columns of a register. The words that people use for them are in `words/`."""

from collections.abc import Mapping, Sequence

from gauges.kinds import Kind
from inventory.choices import Status
from inventory.register.gauge_values import CARRIED_OVER, READERS
from inventory.spreadsheets import columns, timeline_cell, vocabulary

MAIN = (
    "number",
    "designation",
    "kind",
    "sides",
    "scheme",
    "material",
    "location",
    "use",
    "interval_months",
    "last_calibrated",
)
COMPUTED = (
    *("wear_used", "wear_stage", "wear_out_early", "wear_out_expected", "wear_out_late"),
    *("rejected_row", "rejected_because"),
)
# In the order in which the page offers them.
USUAL = (
    *("number", "description", "designation", "kind", "status", "last_calibrated", "due", "interval"),
    *(
        "interval_months",
        "interval_days",
        "interval_years",
        "location",
        "serial",
        "maker",
        "notes",
        "verdict",
    ),
)
# Only an export has these.
INTERNAL = (*(name for name in CARRIED_OVER if name != "due"), "lacks_limits", *timeline_cell.HEADINGS)


def names() -> dict[str, list[str]]:
    """By field, its other headings."""
    own: dict[str, list[str]] = {name: [] for name in (*READERS, *CARRIED_OVER, *timeline_cell.HEADINGS)}
    return own | vocabulary.listed("headings") | {columns.COMPUTED: list(COMPUTED)}


def spaced(listed: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """In the form that `columns.aliases` takes."""
    return {
        code: " ".join("_".join(word.split()) for word in words if columns.squeezed(word))
        for code, words in listed.items()
        if code != "unused"
    }


# The built-in words, for programs that read them.
HEADINGS = spaced(names())
NUMBER_NAMES = HEADINGS["number"]
CHOICES = {
    **{name: columns.aliases(spaced(vocabulary.listed(name))) for name in ("sides", "material", "use")},
    "status": columns.aliases(spaced({code: vocabulary.listed("status")[code] for code in Status.values})),
    "not_go_kind": columns.aliases(dict.fromkeys(map(str, Kind), "")),
    **dict.fromkeys(("adjustable", "interval_to_month_end", "interval_from_first_issue"), columns.YES_OR_NO),
}

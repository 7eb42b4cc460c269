"""The register for people to read: the list's columns, with real numbers and dates."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache
from itertools import permutations

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from gauges.kinds import Kind
from inventory.choices import KINDS, REASONS
from inventory.languages.choice import offered, speaking
from inventory.models import Gauge, Preferences
from inventory.register.usability import WARNINGS, warnings_for
from inventory.spreadsheets import vocabulary
from inventory.spreadsheets.writing import Cell


def is_short_list(headings: Sequence[str]) -> bool:
    """In whichever language it was written."""
    given = set(map(vocabulary.key, headings))
    for language in offered():
        with speaking(language):
            if {vocabulary.key(_("Why not")), vocabulary.key(_("May wear out"))} <= given:
                return True
    return False


@cache
def two_kinds() -> dict[str, tuple[str, str]]:
    """The codes of GO and NOT GO, by the words that a list has for such a gauge."""
    pairs = [(go, not_go) for go, not_go in permutations(Kind, 2) if go.feature is not_go.feature]
    found: dict[str, tuple[str, str]] = {}
    for language in offered():
        with speaking(language):
            found |= {f"{KINDS[go]} / {KINDS[not_go]}": (go, not_go) for go, not_go in pairs}
    return found


def short_rows(gauges: QuerySet[Gauge]) -> Iterator[list[Cell]]:
    yield [
        *(_("Number"), _("Size"), _("Description"), _("Kind"), _("Location"), _("Usable"), _("Why not")),
        *(_("Wear used, %"), _("May wear out"), _("Last calibrated"), _("Due"), _("Warnings")),
    ]
    today, soon = timezone.localdate(), Preferences.current().due_soon_days
    for gauge in gauges.select_related("location").iterator(1000):
        reasons, used = gauge.reasons, [u for u in (gauge.wear_used, gauge.not_go_wear_used) if u is not None]
        yield [
            *(gauge.number, gauge.designation, gauge.description, gauge.kind_words, gauge.location_name),
            _("no") if reasons else _("reference only") if gauge.reference_only else _("yes"),
            " ".join(str(REASONS[reason]) for reason in reasons),
            round(Decimal(max(0, *used) * 100), 1) if used else None,
            *(gauge.wear_out_early, gauge.last_calibrated, gauge.good_until),
            " ".join(str(WARNINGS[code]) for code in warnings_for(gauge, today, soon)),
        ]

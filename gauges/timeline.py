"""The dated facts of a gauge's life. `gauges.standing` says what follows from them."""

from collections.abc import Iterable
from datetime import date, datetime
from enum import StrEnum
from typing import NamedTuple

from gauges.due_dates import Interval

# The later date governs; within a day, the order of entry.
Place = tuple[date, datetime]


class What(StrEnum):
    # Calibrations that count.
    PASSED = "passed"
    FAILED = "failed"
    # Movements.
    ISSUED = "issued"
    RETURNED = "returned"
    # Events.
    REGISTERED = "registered"
    HELD = "held"
    RELEASED = "released"
    LOST = "lost"
    FOUND = "found"
    RETIRED = "retired"
    REINSTATED = "reinstated"
    RENEWED = "renewed"
    LIMITS_SET = "limits-set"
    INTERVAL_SET = "interval-set"
    DATE_STATED = "date-stated"
    DUE_SET = "due-set"
    # The wear forecast brought the due date forward, or with no date, no longer does.
    WEAR_DUE = "wear-due"
    # Its uses were used up in a register that did not pass on how many they were.
    USES_CARRIED_OVER = "uses-carried-over"
    SENT_TO_LAB = "sent-to-lab"
    BACK_FROM_LAB = "back-from-lab"
    # Events that do not bear on the standing by themselves.
    RECORD_ACCEPTED = "record-accepted"
    REPLACEMENT_ORDERED = "replacement-ordered"
    RENUMBERED = "renumbered"
    MATERIAL_SET = "material-set"


CALIBRATIONS = frozenset({What.PASSED, What.FAILED})


class Fact(NamedTuple):
    day: date
    at: datetime
    what: What
    # Those that were set, or that a calibration was judged by. Equal text means equal verdicts; empty, none.
    limits: str = ""
    interval: Interval = Interval()
    # Of a calibration.
    verdict: str = ""
    failed_as_found: bool = False
    in_doubt: bool = False
    # A due date that was set, and the date of the calibration whose due date it replaces.
    due: date | None = None
    after: date | None = None
    # The parts gauged, of a return.
    uses: int = 0

    @property
    def place(self) -> Place:
        return self.day, self.at


def in_order(facts: Iterable[Fact]) -> list[Fact]:
    """A failing correction that awaits approval shares its place with the pass that it corrects."""
    return sorted(facts, key=lambda fact: (fact.day, fact.at, fact.what is What.FAILED))

"""Whether a master vouches for a calibration that was made with it."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from gauges.standing import standing_on
from gauges.timeline import CALIBRATIONS, Fact, Place

FAILED_NEXT, REFERENCE_ONLY = "failed-next", "reference-only"


class Doubt(NamedTuple):
    master: str
    # A reason why the master was not usable, or one of the two above.
    why: str
    # Since when it was not, or when it failed.
    day: date

    @property
    def key(self) -> str:
        """By which the acceptance of a record names the doubts that it answers."""
        return f"{self.master} {self.why} {self.day}"


def faults(master: Sequence[Fact], used_at: Place) -> list[tuple[str, date]]:
    """By all that is known now, it was not usable then, or failed as found at its next calibration."""
    then = standing_on(master, *used_at)
    found = [(reason.value, then.since[reason]) for reason in then.reasons]
    if then.interval.reference_only:
        found.append((REFERENCE_ONLY, then.day))
    later = [fact for fact in master if fact.what in CALIBRATIONS and fact.place >= used_at]
    # A failing correction that awaits approval shares its place with the pass that it corrects.
    if any(fact.failed_as_found and fact.place == later[0].place for fact in later):
        found.append((FAILED_NEXT, later[0].day))
    return found

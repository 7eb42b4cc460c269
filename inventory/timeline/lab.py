"""The seam through which the register learns of calibrations, which are kept in the app above it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

from inventory.accounts.access import Actor

if TYPE_CHECKING:
    from inventory.timeline.loading import Timeline


class Lab(Protocol):
    def read(self, timelines: Sequence["Timeline"]) -> None:
        """Fill in their calibrations."""

    def complete(self, timelines: Sequence["Timeline"]) -> None:
        """Add the events that the lab's records call for, before a change is saved."""

    def follow(self, actor: Actor, timelines: Sequence["Timeline"]) -> None:
        """Bring what the lab derives from them in line. The writer saves the gauges."""

    def who_calibrated(self, timelines: Sequence["Timeline"]) -> dict[int, str]:
        """By the gauge's id, the person or outside lab behind its last calibration, where that is known."""

    def resting_on(self, timelines: Sequence["Timeline"]) -> set[int]:
        """The ids of the gauges whose standing may have changed with these masters'."""


_lab: Lab


def connect(lab: Lab) -> None:
    global _lab
    _lab = lab


def the_lab() -> Lab:
    return _lab

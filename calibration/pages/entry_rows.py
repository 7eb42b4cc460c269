"""The rows of inputs on the entry form: one for each end, and one for each point."""

from dataclasses import dataclass
from typing import Any

from inventory.printing.point_rows import PointRow


@dataclass(frozen=True)
class SlotRow:
    slot: str
    member: str
    label: str
    limits: str
    as_left: bool
    is_gap: bool
    has_roundness: bool
    # (position, where it lies, value)
    inputs: list[tuple[int, str, str]]
    errors: Any
    # The position at which to go on after a refusal.
    resume_at: int
    # By purpose, what a gap gauge's stacks or a thread ring's plugs must do.
    stacks: list[tuple[str, list[str]]]
    is_thread: bool = False
    setting_plug: str = ""

    @property
    def takes_readings_when(self) -> str:
        if self.is_thread:
            return "thread_method=pitch-diameter|wires"
        return "gap_method=readings" if self.is_gap else ""

    @property
    def load_fields(self) -> str:
        return " ".join(f"{self.slot}_{name}_{n}" for n in (1, 2) for name in ("disk", "load"))

    @property
    def stack_fields(self) -> str:
        return f"{self.slot}_passes_low {self.slot}_passes_high"

    @property
    def plug_fields(self) -> str:
        return f"{self.slot}_low_plug_enters {self.slot}_high_plug_enters"


@dataclass(frozen=True)
class PointInput:
    point: PointRow
    value: str
    # Where to go on after a refusal.
    is_amiss: bool

"""Judging one end: by readings, a gap gauge by either method of clause 3.7.4, a thread ring by plugs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from calibration.entry import threads
from calibration.entry.conditions import Corrections, length, small_length
from calibration.entry.fields import SLOT_DETAILS, SLOTS
from gauges import gap
from gauges.corrections import rounded
from gauges.decision import Decision, Rule
from gauges.kinds import Kind, Member
from gauges.lengths import ZERO, Unit, parse_length, plain, show
from gauges.limits import Limits, MemberLimits
from gauges.refusal import Refusal
from gauges.threads import rings
from gauges.verdict import FEWEST_READINGS, Purpose, Result, check_plausible, judge
from inventory.languages.choice import ENGLISH, made_in
from inventory.languages.notation import figures

_METHOD_OF = {
    "roundness": "readings",
    "passes_low": "stacks",
    "passes_high": "stacks",
    "low_plug_enters": "check-plugs",
    "high_plug_enters": "check-plugs",
    "setting_fit": "setting-plug",
}
_NAMES = {
    slot: {f"{slot}_{ending}": _METHOD_OF.get(ending, "loads") for ending in SLOT_DETAILS} for slot in SLOTS
}


def about_reading(member: Member, position: int) -> str:
    return _("{member} reading {n}:").format(member=member.label, n=position)


def stack_words(stack: gap.Stack, unit: Unit) -> str:
    jaws = _(" and ").join(" + ".join(show(block, unit, 0) for block in jaw) for jaw in stack.jaws if jaw)
    made_of = _("disk {disk} with blocks {jaws}") if stack.disk else _("blocks {jaws}, with no disk")
    return made_of.format(disk=show(stack.disk, unit, 0), jaws=figures(jaws))


@dataclass
class Judged:
    result: Result
    readings: tuple[Decimal, ...] = ()
    # Kept with the result: the method if not readings, the corrections, the stacks.
    extras: dict[str, Any] = field(default_factory=dict)
    # Why this is not yet enough for a record.
    lacking: str = ""

    def as_json(self) -> dict[str, Any]:
        result = self.result
        stored: dict[str, Any] = {"verdict": result.verdict.value, **self.extras}
        if result.findings:
            stored["findings"] = [finding.value for finding in result.findings]
        if result.remarks:
            stored["remarks"], stored["each"] = (
                list(result.remarks),
                [verdict.value for verdict in result.each],
            )
        if result.probability is not None:
            stored["probability"] = result.probability
        return stored


@dataclass(frozen=True)
class Bench:
    """All that the slots of one calibration share."""

    clean: dict[str, Any]
    limits: Limits
    purpose: Purpose
    decision: Decision
    form_decision: Decision
    corrections: Corrections

    def has(self, slot: str) -> bool:
        return slot in self.clean or not self.clean.keys().isdisjoint(_NAMES[slot])

    def judge(self, slot: str, end: MemberLimits) -> Judged:
        method = self._method(end)
        strays = [name for name in self.clean.keys() & _NAMES[slot].keys() if _NAMES[slot][name] != method]
        if strays or (slot in self.clean and method != "readings"):
            raise Refusal(
                _("This value has no place in the method “{method}”. Clear it, or change the method.").format(
                    method=self.clean.get("thread_method", "pitch-diameter") if end.kind.threaded else method
                ),
                min(strays, default=slot),
            )
        try:
            way = {
                "readings": self._by_readings,
                "loads": self._by_loads,
                "stacks": self._by_stacks,
                "check-plugs": self._by_check_plugs,
                "setting-plug": self._by_setting_plug,
            }[method]
            # Its remarks are stored.
            judged = made_in(ENGLISH, lambda: way(slot, end))
        except Refusal as refusal:
            raise refusal.about(slot) from None
        if method == "readings" and not end.kind.threaded and len(judged.readings) < FEWEST_READINGS:
            judged.lacking = self._too_few(slot, judged.readings)
        return judged

    def _too_few(self, slot: str, readings: Sequence[Decimal]) -> str:
        return _("{member} needs at least four readings (clause 3.7), and has {n}.").format(
            member=self.limits.label_of(SLOTS[slot]), n=len(readings)
        )

    def _method(self, end: MemberLimits) -> str:
        name = "thread_method" if end.kind.threaded else "gap_method" if end.kind is Kind.GAP else ""
        method: str = self.clean.get(name, "readings")
        return "readings" if method in ("pitch-diameter", "wires") else method

    def _result(self, end: MemberLimits, readings: list[Decimal], roundness: Decimal | None = None) -> Result:
        return judge(
            end,
            readings,
            self.purpose,
            decision=self.decision,
            form_decision=self.form_decision,
            roundness=roundness,
            unit=self.limits.unit,
        )

    def _sizes(self, slot: str, end: MemberLimits, wires: threads.Wires | None) -> list[Decimal]:
        """As they were read, with the master's size where they are deviations from that."""
        unit, base = self.limits.unit, ZERO
        if "deviations_from" in self.clean:
            name = f"{SLOTS[slot]}_master_size"
            base = length(self.clean, name, unit) or ZERO
            if not base:
                raise Refusal(
                    _("Give the size of the master that the {member} readings deviate from.").format(
                        member=self.limits.label_of(SLOTS[slot])
                    ),
                    name,
                )
        readings, problems, zone = [], [], end.with_wear
        for position, typed in enumerate(self.clean.get(slot, ()), 1):
            try:
                if typed:
                    readings.append(base + parse_length(typed, unit))
                    size = wires.pitch_diameter(readings[-1]) if wires else readings[-1]
                    if not zone.min <= size <= zone.max:
                        threads.check_plausible(self.limits, end, size, by_wires=bool(wires))
                        check_plausible(end, size, unit)
            except Refusal as refusal:
                problems.append(f"{about_reading(SLOTS[slot], position)} {refusal}")
        if problems:
            raise Refusal(" ".join(problems))
        return readings

    def _by_readings(self, slot: str, end: MemberLimits) -> Judged:
        unit, by_wires = self.limits.unit, self.clean.get("thread_method") == "wires"
        wires = threads.wires_for(self.clean, self.limits) if by_wires else None
        readings = self._sizes(slot, end, wires)
        if end.kind.threaded and not readings:
            label = self.limits.label_of(SLOTS[slot])
            raise Refusal(_("{member} needs at least one reading.").format(member=label))
        if not readings:
            raise Refusal(self._too_few(slot, readings))
        extras: dict[str, Any] = {}
        if self.corrections:
            parts = self.corrections.parts(end.kind, readings[0], unit)
            extras["corrections"] = {name: plain(part) for name, part in parts.items()}
            readings = [reading + sum(parts.values()) for reading in readings]
        if wires:
            extras["over_wires"] = [plain(reading) for reading in readings]
            readings = [wires.pitch_diameter(reading) for reading in readings]
        roundness = small_length(self.clean, f"{slot}_roundness", unit)
        if roundness is not None and (end.kind is Kind.GAP or end.form is None):
            raise Refusal(
                _("Roundness is judged only for a round gauge with a form tolerance."), f"{slot}_roundness"
            )
        return Judged(self._result(end, readings, roundness), tuple(readings), extras)

    def _by_loads(self, slot: str, end: MemberLimits) -> Judged:
        unit, pairs = self.limits.unit, []
        for n in (1, 2):
            disk, load = length(self.clean, f"{slot}_disk_{n}", unit), self.clean.get(f"{slot}_load_{n}")
            if disk is None or load is None:
                raise Refusal(
                    _("{member} needs two disks, each with its load.").format(member=SLOTS[slot].label)
                )
            check_plausible(end, disk, unit)
            pairs.append((disk, load))
        if "working_load" not in self.clean:
            raise Refusal(
                _("Give the working load, or the gauge's own weight if none is marked."), "working_load"
            )
        size = rounded(gap.working_size(pairs[0], pairs[1], self.clean["working_load"]), unit)
        extras: dict[str, Any] = {"method": "loads"}
        if temperatures := self.corrections.temperatures:
            # The working size is defined under load, so only the temperature is corrected.
            part = rounded(temperatures.correction(size), unit)
            size, extras["corrections"] = size + part, {"temperature": plain(part)}
        return Judged(self._result(end, [size]), (size,), extras)

    def _simple_only(self) -> None:
        if self.decision.rule is not Rule.SIMPLE:
            raise Refusal(
                _("A passes / does not pass check gives no size, so only simple acceptance applies."),
                "decision_rule",
            )

    def _by_check_plugs(self, slot: str, end: MemberLimits) -> Judged:
        self._simple_only()
        low, high = (self.clean.get(f"{slot}_{name}_plug_enters") for name in ("low", "high"))
        if not (low and high):
            raise Refusal(
                _("Say for both plugs whether they enter {member}.").format(member=SLOTS[slot].label)
            )
        result = rings.judge_check_plugs(
            end, self.purpose, small_enters=low == "yes", large_enters=high == "yes"
        )
        return Judged(result, (), {"method": "check-plugs"})

    def _by_setting_plug(self, slot: str, end: MemberLimits) -> Judged:
        self._simple_only()
        result = rings.judge_setting(end, self.purpose, self.clean[f"{slot}_setting_fit"])
        return Judged(result, (), {"method": "setting-plug"})

    def _by_stacks(self, slot: str, end: MemberLimits) -> Judged:
        self._simple_only()
        low, high = (self.clean.get(f"{slot}_passes_{name}") for name in ("low", "high"))
        if not (low and high):
            raise Refusal(
                _("Say for both stacks whether {member} passes over them.").format(member=SLOTS[slot].label)
            )
        result = gap.judge_stacks(end, self.purpose, passes_low=low == "yes", passes_high=high == "yes")
        unit = self.limits.unit
        stacks = gap.stacks(end, self.limits.nominal, self.purpose, unit)
        words = [f"{show(stack.size, unit)} ({stack_words(stack, unit)})" for stack in stacks]
        return Judged(result, (), {"method": "stacks", "stacks": words})

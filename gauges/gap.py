"""The two ways of clause 3.7.4 to find a gap gauge's working size with reference disks."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from gauges.decision import Verdict
from gauges.lengths import INCH, ZERO, Unit, plain
from gauges.limits import MemberLimits
from gauges.refusal import Refusal
from gauges.verdict import Purpose, Result, accepted, finding_for
from gauges.words import _

_FINEST_BLOCK_STEP = Decimal("0.0005")


def working_size(first: tuple[Decimal, Decimal], second: tuple[Decimal, Decimal], load: Decimal) -> Decimal:
    """Method (a): interpolate between two (disk diameter, load under which the gauge passes it)."""
    (small, light), (large, heavy) = sorted((first, second))
    if small == large:
        raise Refusal(_("The two disks must differ in diameter."))
    if heavy <= light:
        raise Refusal(_("The larger disk must take the larger load. Check which load belongs to which disk."))
    if not light <= load <= heavy:
        raise Refusal(
            _(
                "The working load of {load} N lies outside the two loads. "
                "Choose disks on either side of the working size."
            ).format(load=plain(load))
        )
    return small + (large - small) * (load - light) / (heavy - light)


@dataclass(frozen=True)
class Stack:
    """A disk with gauge blocks on the two jaws, which together come to `size`."""

    size: Decimal
    disk: Decimal
    jaws: tuple[tuple[Decimal, ...], tuple[Decimal, ...]]


def stacks(end: MemberLimits, nominal: Decimal, purpose: Purpose, unit: Unit) -> tuple[Stack, Stack]:
    """Method (b): what the gauge must pass over, and what it must not.

    Metric blocks come in steps of 0.5 µm, so a limit between two steps is moved inwards.
    """
    zone = accepted(end, purpose)
    if unit is Unit.INCH:
        disk = max(ZERO, nominal - INCH * Decimal("0.2" if nominal <= 100 else "0.4"))
        disk = disk if disk < zone.min else ZERO
        low, high = (Stack(size, disk, ((size - disk,), ())) for size in (zone.min, zone.max))
        return low, high
    # A whole number of millimetres, so that the disk is one that a lab can own.
    disk = max(ZERO, min(nominal - (5 if nominal <= 100 else 10), zone.min - 4) // 1)
    sizes = [
        (limit / _FINEST_BLOCK_STEP).to_integral_value(rounding) * _FINEST_BLOCK_STEP
        for limit, rounding in ((zone.min, ROUND_CEILING), (zone.max, ROUND_FLOOR))
    ]
    if sizes[0] >= sizes[1]:
        sizes = [zone.min, zone.max]
    low, high = (Stack(size, disk, _shared_out(_blocks(size - disk))) for size in sizes)
    return low, high


def _blocks(length: Decimal) -> list[Decimal]:
    """Blocks of the common 112-piece set, last decimal first; one made-up stack where the set cannot."""
    blocks, rest = [], length
    for step in (Decimal("0.001"), Decimal("0.01"), Decimal("0.5")):
        if part := rest % step:
            blocks.append(1 + part)
            rest -= 1 + part
    if rest < 0 or length % _FINEST_BLOCK_STEP:
        return [length]
    return [*blocks, rest] if rest else blocks


def _shared_out(blocks: list[Decimal]) -> tuple[tuple[Decimal, ...], tuple[Decimal, ...]]:
    jaws: tuple[list[Decimal], list[Decimal]] = ([], [])
    for block in sorted(blocks, reverse=True):
        min(jaws, key=sum).append(block)
    return tuple(jaws[0]), tuple(jaws[1])


def judge_stacks(end: MemberLimits, purpose: Purpose, *, passes_low: bool, passes_high: bool) -> Result:
    if passes_low and not passes_high:
        return Result(Verdict.PASS)
    if passes_high and not passes_low:
        raise Refusal(
            _("A gauge that passes over the larger stack also passes over the smaller. Check again.")
        )
    remark = (
        _("It passes over the stack for the highest permissible size.")
        if passes_high
        else _("It does not pass over the stack for the lowest permissible size.")
    )
    return Result(Verdict.FAIL, (finding_for(end, purpose, too_small=not passes_low),), (remark,))

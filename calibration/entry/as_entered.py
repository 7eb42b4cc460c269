"""A saved calibration, turned back into the values that were entered for it."""

from typing import Any

from calibration.entry.fields import LENGTHS, POINT_SLOTS, POINTS, SLOTS, verdicts_in
from calibration.entry.points import carried_to
from calibration.models import Calibration
from gauges.decision import FAILING, worst
from gauges.kinds import Member
from gauges.lengths import Unit, show_exactly
from gauges.plans.points import PointList
from inventory.models.gauge import key_of

# Defaults that were taken from the gauge, which may have been edited since.
_FROM_THE_GAUGE = ("working_load", "gauge_expansion")


def typed_details(record: Calibration) -> dict[str, Any]:
    """Without the defaults that were applied, which must follow the next gauge and temperature."""
    assumed = ("assumed", *record.inputs.get("assumed", ()))
    typed = {name: value for name, value in record.inputs.items() if name not in assumed}
    return typed | {"decision_rule": record.decision_rule}


def takes_a_verdict(record: Calibration) -> bool:
    """Whether its verdict is one that the lab itself may type, with no readings behind it."""
    if limits := record.limits:
        return limits.kind.threaded and not record.has_judged_ends
    return not record.results


def rests_on_a_files_verdict(record: Calibration) -> bool:
    """Whether it was imported with a verdict and too few readings, or with a worse verdict than they give."""
    if record.outside_lab or takes_a_verdict(record):
        return False
    if (record.limits and not record.has_judged_ends) or "" in record.results.get(POINTS, {}).get(
        "readings", ()
    ):
        return True
    found, left = verdicts_in(record.results)
    return not found or (record.found_verdict, record.verdict) != (worst(found), worst(left))


def _points(record: Calibration, plan: PointList | None) -> dict[str, list[str]]:
    if not (record.plan and plan):
        return {}
    return {
        slot: carried_to(plan, record.plan, record.results[slot]["readings"])
        for slot in POINT_SLOTS
        if slot in record.results
    }


def _masters(record: Calibration) -> dict[str, Any]:
    """By the numbers that they have now."""
    uses = list(record.masters.select_related("master").order_by("id"))
    named: dict[str, Any] = {}
    if typed := record.inputs.get("deviations_from"):
        compared = next(
            (u for u in uses if key_of(typed) in (key_of(u.number), u.master.number_key)), uses[-1]
        )
        uses.remove(compared)
        named["deviations_from"] = compared.master.number
    return named | {"masters": [use.master.number for use in uses]}


def as_entered(record: Calibration, unit: Unit, plan: PointList | None = None) -> dict[str, Any]:
    """What a correction starts from. It will be read in `unit`, so lengths in another one name theirs.

    Its points are put in the order of `plan`, which is its own unless another is given.
    """
    entered: dict[str, Any] = {
        slot: [show_exactly(reading, record.unit) for reading in getattr(record, slot)]
        for slot, result in record.results.items()
        if slot in SLOTS and "method" not in result
    }
    entered |= _points(record, plan or record.plan)
    entered |= {name: record.inputs[name] for name in _FROM_THE_GAUGE if name in record.inputs}
    entered |= typed_details(record) | _masters(record) | {"date": record.date, "purpose": record.purpose}
    stated, worked_on = entered.get("verdict"), record.results.keys() - {*Member, POINTS}
    if not (record.outside_lab or takes_a_verdict(record) or rests_on_a_files_verdict(record)):
        entered |= {"verdict": None, "found_verdict": None}
    elif entered.get("found_verdict") == stated and stated not in FAILING and not worked_on:
        # A pass as found follows the verdict, should that be corrected. A failure must be taken back by name.
        entered["found_verdict"] = None
    if unit is not record.unit and record.limits:

        def with_unit(text: str) -> str:
            return f"{text} {record.unit}" if text[-1:].isdigit() else text

        entered |= {name: with_unit(entered[name]) for name in LENGTHS & entered.keys()}
        entered |= {slot: list(map(with_unit, entered[slot])) for slot in SLOTS.keys() & entered.keys()}
    return entered

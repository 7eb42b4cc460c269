"""A saved calibration, turned back into the values that were entered for it."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from calibration.entry.fields import LENGTHS, SLOTS
from calibration.models import Calibration
from gauges.decision import Verdict, worst
from gauges.kinds import Member
from gauges.lengths import Unit, show_exactly
from gauges.refusal import Refusal


def typed_details(record: Calibration) -> dict[str, Any]:
    """Without the defaults that were applied, which must follow the next gauge and temperature."""
    assumed = ("assumed", *record.inputs.get("assumed", ()))
    typed = {name: value for name, value in record.inputs.items() if name not in assumed}
    return typed | {"decision_rule": record.decision_rule}


def as_entered(record: Calibration, unit: Unit) -> dict[str, Any]:
    """What a correction starts from. It will be read in `unit`, so lengths in another one name theirs."""
    entered: dict[str, Any] = {
        slot: [show_exactly(reading, record.unit) for reading in getattr(record, slot)]
        for slot, result in record.results.items()
        if "method" not in result
    }
    entered |= typed_details(record) | {"date": record.date, "purpose": record.purpose}
    if record.results and not record.outside_lab:
        # An imported record keeps the file's verdicts, which are not for typing.
        entered = {name: value for name, value in entered.items() if name not in ("verdict", "found_verdict")}
    if unit is not record.unit:

        def with_unit(text: str) -> str:
            return f"{text} {record.unit}" if text[-1:].isdigit() else text

        entered |= {name: with_unit(entered[name]) for name in LENGTHS & entered.keys()}
        entered |= {slot: list(map(with_unit, entered[slot])) for slot in SLOTS.keys() & entered.keys()}
    return entered


def with_changes(record: Calibration, unit: Unit, changes: Mapping[str, Any]) -> dict[str, Any]:
    """A correction's values. A file's worse verdict is not given up for the readings' unless asked."""
    if record.results and not record.outside_lab and "verdict" not in changes:
        found = {slot: Verdict(result["verdict"]) for slot, result in record.results.items()}
        as_found = {member: found[member] for member in Member if member in found}
        as_left = [found.get(f"{member}_left", verdict) for member, verdict in as_found.items()]
        if (record.found_verdict, record.verdict) != (worst(as_found.values()), worst(as_left)):
            raise Refusal(
                _(
                    "That record was imported with a worse verdict than its readings give. "
                    "To judge the correction by its readings alone, send this field as null."
                ),
                "verdict",
            )
    return as_entered(record, unit) | dict(changes)

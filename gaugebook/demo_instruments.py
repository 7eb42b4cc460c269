"""The simulated instruments and sets of the demo, with their test plans."""

import random
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from calibration.records.saving import record_calibration
from calibration.records.sets import change_member
from gauges.lengths import plain
from gauges.plans import building
from gauges.plans.points import Point, PointList
from gauges.plans.verdict import REMOVED, YES
from inventory.accounts.access import Actor
from inventory.models import Gauge
from inventory.plans.changing import save_plan
from inventory.register.registrar import register_gauge

BLOCKS = "SIM-GB-01"


def _kinds() -> list[tuple[str, str, int, PointList]]:
    """The letters of its numbers, its description, how many there are, and its plan."""
    zero = Decimal(0)
    caliper = building.over_range(zero, Decimal(150), 4, "±0.03", "mm")
    pins = building.stepped(Decimal(3), Decimal("3.5"), Decimal("0.02"))
    return [
        ("MIC", "Outside micrometer 0–25 mm", 8, building.micrometer(zero, "mm")),
        ("MIB", "Outside micrometer 25–50 mm", 4, building.micrometer(Decimal(25), "mm")),
        ("CAL", "Caliper 150 mm", 12, replace(caliper, points=(*caliper.points, Point("Jaws undamaged")))),
        ("IND", "Dial indicator 10 mm", 5, building.over_range(Decimal(1), Decimal(10), 4, "±0.015", "mm")),
        ("TRQ", "Torque wrench 100 N·m", 2, building.over_range(Decimal(20), Decimal(100), 3, "4%", "N·m")),
        ("PIN", "Pin set 3.00–3.50 mm", 2, building.set_of(pins, "ZZ minus", "mm")),
    ]


def _reading(point: Point, drift: float, chance: random.Random) -> str:
    """`drift` runs from -1 at the lower limit to 1 at the upper."""
    if point.lower is None or point.upper is None:
        return YES
    half = (point.upper - point.lower) / 2
    value = point.lower + half * Decimal(1 + drift + chance.uniform(-0.15, 0.15))
    return plain(round(value, 1 - half.adjusted()))


def _history(actor: Actor, item: Gauge, plan: PointList, chance: random.Random, today: date) -> None:
    last, final = today - timedelta(chance.randint(10, 375)), chance.uniform(-0.7, 0.7)
    fails = item.number in ("SIM-CAL-03", "SIM-PIN-01")
    for back in (2, 1, 0):
        readings = [_reading(point, final * (3 - back) / 3, chance) for point in plan.points]
        if fails and not back:
            readings[2] = _reading(plan.points[2], -1.5, chance)
        entered = {"date": last - timedelta(355 * back), "points": readings, "temperature": "20"}
        masters = [BLOCKS] if plan.unit == "mm" else []
        record_calibration(actor=actor, gauge=item, entered=entered | {"masters": masters})
    if fails and plan.is_set:
        change_member(
            actor=actor, gauge=item, member=plan.points[2].label, reading=REMOVED, reason="Simulated: worn."
        )


def simulate(actor: Actor, chance: random.Random, today: date, note: str) -> None:
    for letters, description, count, plan in _kinds():
        save_plan(actor=actor, **plan.as_json())
        for n in range(1, count + 1):
            item = register_gauge(
                actor=actor,
                number=f"SIM-{letters}-{n:02d}",
                kind="other",
                description=description,
                plan=plan.name,
                location=chance.choice(("Turning", "Milling", "Grinding", "Final inspection")),
                notes=note,
            )
            _history(actor, item, plan, chance, today)
    register_gauge(
        actor=actor,
        number="SIM-RUL-01",
        kind="other",
        description="Steel rule 300 mm",
        reference_only=True,
        location="Turning",
        notes=note,
    )

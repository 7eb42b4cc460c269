"""A simulated register, so that every page has something to show.

Its wear rates are made up, and are used nowhere else.
"""

import random
import secrets
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.http import HttpRequest
from django.utils import timezone

from calibration.alerts import audience
from calibration.alerts.run import send_alerts
from calibration.certificates.signing import sign_calibration
from calibration.entry.threads import thread_of
from calibration.models import Calibration
from calibration.records.saving import record_calibration, renew_member
from calibration.wear.refresh import run_backtest
from gaugebook import demo_instruments
from gauges import wear
from gauges.kinds import Member
from gauges.lengths import parse_length, show
from gauges.limits import Limits
from gauges.threads import wires
from inventory.accounts import people, policy
from inventory.accounts.access import Actor, actor_for
from inventory.choices import Role
from inventory.models import Gauge, User
from inventory.register import movements
from inventory.register.registrar import change_gauge, register_gauge

# Designation, kind, and how many gauges the plant has of it.
SIZES = (
    ("25 H7", "plug", 4),
    ("20 g6", "ring", 1),
    ("30 h8", "gap", 2),
    ("46 0/-0.06", "gap", 1),
    ('.2500" +.0010/-0 Class Z', "plug", 1),
    *((f"{size}-6H", "thread-plug", 4) for size in ("M4", "M5", "M6", "M8", "M10", "M12", "M16")),
    *((f"{size}-6H", "thread-plug", 2) for size in ("M3", "M8x1", "M12x1.5", "M20x1.5", "M24")),
    *((f"{size}-6g", "thread-ring", 3) for size in ("M6", "M8", "M10", "M12", "M16x1.5")),
    *(
        (f"{size}-2B", "thread-plug", 4)
        for size in ("#8-32", "#10-32", "1/4-20", "5/16-18", "3/8-16", "1/2-13")
    ),
    *((f"{size}-2A", "thread-ring", 3) for size in ("#10-32", "1/4-20", "1/4-28", "3/8-16", "1/2-20")),
    ("M10x1-6H-LH", "thread-plug", 1),
    ("3/4-16 UNF-3B", "thread-plug", 2),
    *((size, "plug", 1) for size in ('0.5000" Class X GO', "3.10 mm Class ZZ plus", "6.00 mm Class Z minus")),
    ("35 ±0.001 master", "setting-ring", 1),
)
PLACES = ("Turning", "Milling", "Grinding")
MACHINE = "SIM-LM-01"
NOTE = "Simulated: this gauge and its readings do not exist."


def prepare() -> str:
    """Fill the demo's database if it is empty, and set a new password. Returns how to sign in."""
    password, setter = secrets.token_urlsafe(9), Actor("(demo)", Role.ADMIN)
    with transaction.atomic():
        user = people.save_user(
            actor=setter,
            user=User.objects.filter(username="demo").first(),
            username="demo",
            full_name="Demo admin",
            email="demo@example.com",
            role=Role.ADMIN.value,
            password=password,
        )
        if is_new := not Gauge.objects.exists():
            simulate(actor_for(user), password)
    if is_new:
        send_alerts(at_once=True)
        run_backtest()
    return f"Sign in as demo, with the password {password}"


def simulate(actor: Actor, password: str) -> None:
    chance, today = random.Random(1938), timezone.localdate()
    policy.change_preferences(
        actor=actor,
        lab_name="Simulated gauge lab",
        lab_address="Demo data: no such lab exists",
        lab_country="DE",
    )
    audience.subscribe(actor=actor)
    _others(actor, today)
    number = 0
    for designation, kind, count in SIZES:
        for copy in range(count):
            number += 1
            inspects = copy == count - 1 and count > 2
            gauge = register_gauge(
                actor=actor,
                number=f"SIM-{number:03d}",
                designation=designation,
                kind=kind,
                material="tungsten-carbide" if number % 9 == 0 else "steel",
                maker="Simulated maker",
                serial=f"S{4000 + 7 * number}",
                location="Final inspection" if inspects else PLACES[number % 3],
                use="inspection" if inspects else "workshop",
                working_load="5" if kind == "gap" else "",
                interval_months=6 if number % 4 == 0 else 12,
                notes=NOTE,
            )
            _history(actor, gauge, chance, today)
    demo_instruments.simulate(actor, chance, today, NOTE)
    _daily_life(actor, password)


def _others(actor: Actor, today: date) -> None:
    for number, description in (
        (MACHINE, "Length measuring machine"),
        ("SIM-GB-01", "Gauge blocks, set of 112"),
        ("SIM-NPT-01", "Thread plug 1/4-18 NPT"),
    ):
        item = register_gauge(
            actor=actor, number=number, kind="other", description=description, location="Lab", notes=NOTE
        )
        for year in range(7, -1, -1):
            entered = {
                "date": today - timedelta(360 * year + 100),
                "verdict": "pass",
                "outside_lab": "Simulated outside lab",
            }
            record_calibration(
                actor=actor, gauge=item, entered=entered | {"certificate_number": f"SIM-{item.pk}-{year}"}
            )
    disk = register_gauge(
        actor=actor,
        number="SIM-RD-01",
        designation="30 h8",
        kind="reference-disk",
        sides="wear",
        location="Lab",
        notes=NOTE,
    )
    record_calibration(
        actor=actor,
        gauge=disk,
        entered={"date": today - timedelta(40), "go": ["30.0041", "30.0040", "30.0042", "30.0041"]},
    )
    register_gauge(
        actor=actor,
        number="SIM-OLD-01",
        kind="other",
        description="Thread plug gauge M14x1.5 6H",
        last_calibrated=today - timedelta(90),
        location="Lab",
        notes=NOTE,
    )
    register_gauge(actor=actor, number="SIM-NEW-01", designation="18 H7", location="Lab", notes=NOTE)


def _history(actor: Actor, gauge: Gauge, chance: random.Random, today: date) -> None:
    limits = gauge.limits
    assert limits and gauge.interval_months
    interval, visits = gauge.interval_months * 30, chance.randint(2, 5 if gauge.interval_months == 6 else 4)
    days = [today - timedelta(chance.randint(10, interval + 25))]
    while len(days) < visits:
        days.insert(0, days[0] - timedelta(interval + chance.randint(-25, 20)))
    final = min(chance.betavariate(2.2, 2.4) * 1.15, 1.2) * (0.3 if gauge.material != "steel" else 1)
    final = 1.08 if gauge.pk % 23 == 0 else final
    # Near enough to the middle of the zone for the first readings to pass as new.
    noise = min(0.00015, float(min(end.zone.width for end in limits.members.values())) / 14)
    not_go_share, by_wires = chance.uniform(0.1, 1.1), gauge.kind == "thread-plug" and gauge.pk % 2
    for day in days:
        used = final * ((day - days[0]) / (days[-1] - days[0])) ** 0.85
        entered: dict[str, Any] = {
            "date": day,
            "purpose": "new" if day == days[0] else "periodic",
            "masters": [MACHINE],
        }
        for member, end in limits.members.items():
            share = used if member is Member.GO else used * not_go_share
            worn = float(wear.allowance(end)) * share if end.wear_limit else 0.0
            middle = float(end.zone.middle) + (worn if end.kind.inside else -worn)
            sizes = (
                round(
                    Decimal(middle + chance.gauss(0, noise)) / limits.unit.mm,
                    4 if limits.unit == "mm" else 6,
                )
                for _n in range(2 if limits.kind.threaded else 4)
            )
            entered[member] = [show(size * limits.unit.mm, limits.unit) for size in sizes]
        entered |= {"temperature": "20", "uncertainty": "0.0005" if limits.unit == "mm" else "0.00002"}
        if by_wires:
            entered |= _over_wires(limits, entered)
        if gauge.pk % 7 == 0 and noise == 0.00015:
            entered["decision_rule"] = "non-binary"
        record_calibration(actor=actor, gauge=gauge, entered=entered)


def _over_wires(limits: Limits, entered: dict[str, Any]) -> dict[str, Any]:
    """The sizes over the best wires that give about the same pitch diameters."""
    thread, unit = thread_of(limits), limits.unit
    assert thread
    wire = wires.best_wire(thread)
    near = thread.basic + wire
    above = near - wires.pitch_diameter(thread, near, wire)
    sizes = {
        member.value: [show(parse_length(size, unit) + above, unit) for size in entered[member]]
        for member in limits.members
    }
    return {**sizes, "thread_method": "wires", "wire_diameter": show(wire, unit)}


def _daily_life(actor: Actor, password: str) -> None:
    sound = [
        g
        for g in Gauge.objects.filter(wear_stage="ok", use="workshop").order_by("pk")
        if not movements.why_not_issue(g)
    ]
    for place, gauge in enumerate(sound[::8]):
        movements.issue_gauge(
            actor=actor, gauge=gauge, machine=f"Lathe {place + 1}", job=f"SIM-JOB-{410 + place}"
        )
        if place % 2:
            movements.return_gauge(actor=actor, gauge=gauge, uses=250 * place)
    change_gauge(actor=actor, gauge=sound[-2], status="lost", reason="Simulated: not found at stocktaking.")
    change_gauge(
        actor=actor, gauge=sound[-3], status="retired", reason="Simulated: the part is no longer made."
    )
    renew_member(actor=actor, gauge=sound[3], member="go", how="replaced", reason="Simulated: chipped.")
    for record in Calibration.objects.exclude(limit_set=None).order_by("-date", "-id")[:2]:
        sign_calibration(actor=actor, calibration=record, password=password, request=HttpRequest())

"""What a register holds beside its gauges and calibrations, in the same shares whatever its size.

This runs inside an installation's own process, after the imports and before the first alert run.
"""

from datetime import timedelta
from decimal import Decimal
from random import Random

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.db.models import F
from django.http import HttpRequest
from django.utils import timezone

from calibration.alerts import audience
from calibration.certificates.signing import sign_calibration
from calibration.models import Alert, ImpactReview
from calibration.records import attachments
from calibration.records.saving import record_calibration
from gauges.plans import building
from inventory.accounts import people, policy
from inventory.accounts.access import actor_for
from inventory.database import bulk
from inventory.models import Dispatch, DispatchLine, Gauge, Movement, User
from inventory.plans.changing import save_plan
from inventory.register import batches, dispatches, files
from inventory.register.registrar import register_gauge
from inventory.spreadsheets import jobs

MACHINE = "SIM-MACHINE"


def one_in(n, rest):
    return Gauge.objects.alias(rest=F("pk") % n).filter(rest=rest).order_by("pk")


def _movements():
    """Each gauge went out once since its last calibration, and one in 20 is still out.

    Only the facts are written. The alert run, which reviews all that was imported, derives the rest.
    """
    now, today, chance = timezone.now(), timezone.localdate(), Random(1)
    for batch in bulk.batches(Gauge.objects.order_by("pk").values_list("pk", "last_calibrated")):
        movements = []
        for key, calibrated in batch:
            issued = now - timedelta(chance.uniform(0, min(30, (today - calibrated).days - 0.9)))
            movement = Movement(
                gauge_id=key, machine=f"Lathe {key % 40}", issued_at=issued, issued_by="admin"
            )
            if key % 20 != 3:
                movement.returned_at, movement.returned_by = issued + (now - issued) / 2, "admin"
            movements.append(movement)
        bulk.insert(movements)


def _dispatches(actor):
    """One gauge in 100 is away, five to a dispatch."""
    back = timezone.localdate() + timedelta(14)
    for n, gauges in enumerate(bulk.batches(one_in(100, 7), 5)):
        dispatches.send_to_lab(actor=actor, gauges=gauges, lab=f"Lab {n % 2}", expected_back=back)


def _one_of_each(actor, password):
    """So that every route has something to show."""
    policy.change_preferences(actor=actor, lab_name="Simulated lab", lab_address="None", lab_country="DE")
    people.change_own_email(actor=actor, email="admin@example.com")
    audience.subscribe(actor=actor_for(User.objects.get(username="admin")), kind="late")
    sizes = building.stepped(Decimal(3), Decimal("3.1"), Decimal("0.02"))
    plan = save_plan(actor=actor, **building.set_of(sizes, "ZZ minus", "mm").as_json())
    pins = register_gauge(actor=actor, number="SIM-PINS", kind="other", description="Pins", plan=plan.name)
    measured = [str(point.upper) for point in plan.version.value.points]
    record_calibration(actor=actor, gauge=pins, entered={"points": measured})
    machine = register_gauge(actor=actor, number=MACHINE, kind="other", description="Measuring machine")
    passed = {"date": timezone.localdate() - timedelta(9), "verdict": "pass", "outside_lab": "Lab 0"}
    record_calibration(actor=actor, gauge=machine, entered=passed)
    gauge = register_gauge(actor=actor, number="SIM-SIGNED", designation="25 H7")
    readings = {"go": ["25.003"] * 4, "not_go": ["25.021"] * 4, "masters": [MACHINE]}
    record = record_calibration(
        actor=actor, gauge=gauge, entered=readings | {"temperature": "20", "uncertainty": "0.0005"}
    )
    sign_calibration(actor=actor, calibration=record, password=password, request=HttpRequest())
    attachments.attach(actor=actor, calibration=record, upload=SimpleUploadedFile("note.txt", b"Simulated"))
    files.add_file(actor=actor, gauge=gauge, upload=SimpleUploadedFile("note.txt", b"Simulated"))
    upload = SimpleUploadedFile("list.csv", b"number,designation\nNEW-1,25 H7\n")
    jobs.start_job(actor=actor, subject="gauges", upload=upload)


@transaction.atomic
def before_the_alert_run(password):
    actor = actor_for(User.objects.get(username="admin"))
    one_in(5, 4).update(use="inspection")
    _movements()
    _dispatches(actor)
    for gauges in bulk.batches(one_in(200, 11)):
        batches.hold_gauges(actor=actor, gauges=gauges, reason="Simulated")
    _one_of_each(actor, password)


def _last_years_dispatches():
    """Only the notes: one for each ten gauges."""
    day = timezone.localdate() - timedelta(365)
    groups = list(bulk.batches(one_in(5, 0).values_list("pk", flat=True), 2))
    notes = [Dispatch(lab="Lab 0", sent_on=day, expected_back=day, by="admin") for _group in groups]
    bulk.insert(notes)
    pairs = zip(notes, groups, strict=True)
    bulk.insert([DispatchLine(dispatch=note, gauge_id=key) for note, keys in pairs for key in keys])


@transaction.atomic
def after_the_alert_run():
    """Half of the reviews are closed, and each alert has a closed one from the year before."""
    now, year = timezone.now(), timedelta(365)
    ImpactReview.objects.alias(rest=F("pk") % 2).filter(rest=0).update(
        closed_at=now, closed_by="admin", disposition="no-impact", reason="Simulated"
    )
    alerts = list(Alert.objects.order_by("pk"))
    for alert in alerts:
        alert.key, alert.notify_at = f"before {alert.pk}", None
        alert.raised_at, alert.closed_at = now - year, now - year / 2
    bulk.insert(alerts)
    _last_years_dispatches()

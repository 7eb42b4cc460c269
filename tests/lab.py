"""Short ways to set a scene. The figures are for a 25 H7 plug: GO 25.001 to 25.005, worn out at 24.997."""

import html
import io
import re
from datetime import timedelta

from django.core.management import call_command
from django.utils import timezone
from django.utils.html import strip_tags

from calibration.models import ImpactReview
from calibration.records.saving import record_calibration, renew_member
from calibration.records.withdrawals import void_calibration
from inventory.accounts import people, policy
from inventory.accounts.access import COMMAND_LINE
from inventory.models import Gauge
from inventory.models.gauge import usable_on
from inventory.register.movements import issue_gauge, return_gauge, why_not_issue
from inventory.register.registrar import change_gauge, register_gauge
from inventory.timeline.loading import standing_of

PASSWORD = "four readings each"
NEW, NEAR, WORN, NOT_GO = "25.003", "24.998", "24.996", "25.021"


def user(name, role, email=""):
    return people.save_user(actor=COMMAND_LINE, username=name, role=role, email=email, password=PASSWORD)


def prefer(**values):
    return policy.change_preferences(actor=COMMAND_LINE, **values)


def register(number="PG-1", designation="25 H7", **more):
    return register_gauge(actor=COMMAND_LINE, number=number, designation=designation, **more)


def change(gauge, **values):
    change_gauge(actor=COMMAND_LINE, gauge=gauge, **values)
    gauge.refresh_from_db()


def calibrate(
    gauge, go=NEW, date="", *, not_go=NOT_GO, actor=COMMAND_LINE, supersedes=None, anew=False, **more
):
    """A size stands for four equal readings. `gauge` is brought up to date."""
    entered = {"date": date, "go": four(go), "not_go": four(not_go), **more}
    record = record_calibration(
        actor=actor,
        gauge=gauge,
        entered=entered,
        supersedes=supersedes,
        reason="A slip.",
        by_present_limits=anew,
    )
    gauge.refresh_from_db()
    return record


def void(record, actor=COMMAND_LINE):
    void_calibration(actor=actor, calibration=record, reason="Wrong.")
    record.gauge.refresh_from_db()
    return record.gauge


def renew(gauge, member="go", **more):
    renew_member(actor=COMMAND_LINE, gauge=gauge, member=member, how="replaced", reason="Chipped.", **more)


def lend(gauge, uses=None):
    issue_gauge(actor=COMMAND_LINE, gauge=gauge, job="J")
    return_gauge(actor=COMMAND_LINE, gauge=gauge, uses=uses)


def open_reviews():
    return [review.calibration for review in ImpactReview.objects.filter(closed_at=None)]


def four(size):
    return [size] * 4 if isinstance(size, str) else size


def master(number="LM-1", date="2026-01-15", **more):
    item = register(number, "", kind="other", description="Length machine", **more)
    calibrate(
        item, None, date, not_go=None, verdict="pass", outside_lab="Outside lab", certificate_number="X-17"
    )
    return item


def run(*command):
    out = io.StringIO()
    call_command(*map(str, command), stdout=out, stderr=out)
    return out.getvalue()


def text_of(response):
    return " ".join(
        html.unescape(
            strip_tags(re.sub(r"(</(td|th|dt|dd|span)>|<br>)", r" \1", response.content.decode()))
        ).split()
    )


def ago(days):
    return timezone.localdate() - timedelta(days)


def the(number="PG-1"):
    return Gauge.objects.get(number=number)


def reasons(number="PG-1"):
    """Why it may not be used, on which its timeline, the list's columns and the desk must agree."""
    gauge = the(number)
    found = standing_of(gauge).reasons
    refused = why_not_issue(gauge) and not gauge.out_since
    assert gauge.reasons == found and (gauge.out_since or bool(refused) == bool(found))
    assert Gauge.objects.filter(usable_on(ago(0)), pk=gauge.pk).exists() == (not found)
    return " ".join(found)

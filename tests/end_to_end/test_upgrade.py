"""From release 1.0.0, in place and by its backup, with a gauge in every state that it could hold."""

import json
import re
import sys

import pytest

from tests.releases import STATES, lay_down_1_0_0

ANSWERS = json.loads((STATES / "answers.json").read_text())
ON_THAT_DAY = """
import datetime, time_machine
from gaugebook.cli import main
with time_machine.travel(datetime.datetime(2026, 6, 10, 10, tzinfo=datetime.UTC)):
    main()
"""
LOOK = """
import datetime, json
from calibration.models import ImpactReview
from inventory.models import Gauge
from inventory.timeline.loading import timelines_of
days = [datetime.date(2026, 6, 10) - datetime.timedelta(n) for n in range(120)]
reviews = ImpactReview.objects.filter(closed_at=None).values_list("calibration__gauge__number", flat=True)
print(json.dumps({
    t.gauge.number: {
        "reasons": " ".join(t.gauge.reasons), "status": t.gauge.status, "due": t.gauge.due,
        "past": {str(day): " ".join(t.standing(day).reasons) for day in days},
        "under_review": t.gauge.number in reviews,
    }
    for t in timelines_of(list(Gauge.objects.all()))
}, default=str))
"""
# Release 1.0.0 took these for usable.
NOW_BARRED = {
    "CASE-01": "overdue",
    "CASE-02": "failed",
    "CASE-04": "failed renewed",
    "CASE-05-FILE": "failed",
    "CASE-05-TYPED": "failed",
    "CASE-07": "renewed",
    "CASE-08": "renewed",
    "LIMITS-CHANGED-THEN-STATED": "limits-changed",
    **dict.fromkeys(("CASE-20", "CASE-21-RENEWED", "CASE-21-STATED", "CASE-22-TOUCHED"), "in-doubt"),
    **dict.fromkeys(("MASTER-FAILED-TOUCHED", "MASTER-VOIDED-TOUCHED"), "in-doubt"),
}
# The new rules alone would release these.
NOW_HELD = {"LIMITS-GIVEN": "held", "LIMITS-GIVEN-STATED": "held"}


def on_that_day(site, *arguments):
    site.env["GAUGEBOOK_TIME_ZONE"] = "Europe/Berlin"
    return site.run("-c", ON_THAT_DAY, *arguments, program=sys.executable).stdout


@pytest.mark.parametrize("way", ["in place", "by a backup"])
def test_an_upgrade_releases_nothing_and_names_each_changed_answer(install, database, way):
    site = install(database)
    if way == "in place":
        lay_down_1_0_0(site)
    said = on_that_day(site, *(["upgrade"] if way == "in place" else ["restore", STATES / "backup.zip"]))
    now = json.loads(on_that_day(site, "shell", "--no-imports", "--command", LOOK))

    assert now.keys() == ANSWERS.keys()
    told, changed = dict(re.findall(r"^  (\S+): (.+)$", said, re.M)), NOW_BARRED | NOW_HELD
    assert {number: now[number]["reasons"] for number in told} == changed
    assert "The doubt is about the master CASE-20-MASTER." in told["CASE-20"]
    assert "Its limits had changed. The new rules would have released it" in told["LIMITS-GIVEN"]
    for number in ANSWERS.keys() - changed.keys():
        was, gauge = ANSWERS[number], now[number]
        assert (not gauge["reasons"], gauge["status"]) == (was["usable"], was["status"]), number
        assert gauge["reasons"] or gauge["due"] == was["due"], number

    # What only the audit trail knew is now on the timeline.
    for number, reason in (
        ("HELD-RELEASED", "held"),
        ("LOST-RETURNED-PASSED", "lost"),
        ("REINSTATED", "retired"),
        ("RENEWED-NOT-GO-PASSED", "renewed"),
        ("INTERVAL-LENGTHENED", "overdue"),
        ("LIMITS-CHANGED-PASSED", "limits-changed"),
        ("USES-USED-UP-PASSED", "used-up"),
    ):
        assert (now[number]["reasons"], reason in now[number]["past"].values()) == ("", True), number
    for number in ("CASE-02", "CASE-05-FILE", "CASE-17", "CASE-18-VOIDED", "CASE-18-CORRECTED", "CASE-19"):
        assert now[number]["under_review"], number
    assert not any(now[number]["under_review"] for number in ("HISTORY-OLD-FAILURES", "REVIEW-CLOSED"))


def test_an_upgrade_that_was_cut_short_bars_every_gauge_until_it_is_finished(install):
    site = install()
    lay_down_1_0_0(site)
    on_that_day(site, "migrate", "inventory", "0004")
    usable = "from inventory.models import Gauge; print(Gauge.objects.filter(unusable_from=None).count())"
    assert on_that_day(site, "shell", "--no-imports", "--command", usable) == "0\n"
    assert "changed the standing of 16 gauges" in on_that_day(site, "upgrade")
    assert "would release every held gauge" in site.run("migrate", "inventory", "0002", check=False).stderr

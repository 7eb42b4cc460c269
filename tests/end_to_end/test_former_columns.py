"""The columns that a gauge had in release 1.0.0, beside what that release held in them."""

import json
from datetime import date, datetime, timedelta

import pytest

from gaugebook.legacy.columns import READERS
from inventory.database.backup import restore_backup
from inventory.models import Gauge
from inventory.models.former_columns import COLUMNS
from inventory.timeline.loading import timelines_of
from tests.releases import STATES

pytestmark = pytest.mark.filterwarnings("ignore:.*gaugebook.interface:DeprecationWarning")
# Where the timeline's answer is not that of 1.0.0, apart from the sequences that it got wrong.
DIFFERENT = {
    # The upgrade holds these, and first limits outdate nothing.
    "LIMITS-GIVEN": "hold_open held_on held_at outdated_on status_since",
    "LIMITS-GIVEN-STATED": "hold_open held_on held_at outdated_on status_since",
    # Only a pass that counts ends a hold.
    **dict.fromkeys(("HELD-FAILED", "MOVED-AWAITING-PASS", "MOVED-FAILED"), "hold_open"),
    # It was registered as quarantined, which is read as a hold.
    "MOVED-USED-UP": "hold_open held_on held_at used_up_on",
    "MOVED-USED-UP-PASSED": "held_on held_at",
    # A stated date ends nothing, and a record's limits differ from the day of the record.
    **dict.fromkeys(("LIMITS-CHANGED-THEN-STATED", "MOVED-LIMITS-CHANGED"), "outdated_on"),
    # Nothing is left of an extension that does not hold.
    "EXTENDED-NEW-INTERVAL": "due_set_after",
    "FILE-DUE-MARK": "due_set_to due_set_after",
    # A fact counts from its date, whenever it was entered or withdrawn.
    **dict.fromkeys(
        (
            *("APPROVED", "AWAITING-CORRECTION-TO-FAIL", "CORRECTED-TO-FAIL", "CORRECTED-TO-PASS"),
            *("HELD-PASS-VOIDED", "LIMITS-REJUDGED", "LOST-CALIBRATED-BACKDATED", "LOST-CALIBRATION-VOIDED"),
            *("MASTER-FAILED-TOUCHED-PASSED", "RENEWED-GO-BACKDATED", "RENEWED-GO-BACKDATED-PASSED"),
            *("RENEWED-NOT-GO-BACKDATED", "RENEWED-NOT-GO-BACKDATED-PASSED", "VOIDED-FAIL"),
        ),
        "status_since",
    ),
}


def is_as_written(value, was):
    if isinstance(value, datetime) and was:
        # An event has the moment of its audit row, which was written just after the column.
        return abs(value - datetime.fromisoformat(was)) < timedelta(seconds=1)
    return (value.isoformat() if isinstance(value, date) else value) == was


def test_the_columns_read_as_in_a_register_of_1_0_0(transactional_db, lab, settings):
    settings.DATA_DIR.mkdir()
    restore_backup(STATES / "backup.zip")
    answers = json.loads((STATES / "answers.json").read_text())
    queried = {row.pop("number"): row for row in Gauge.objects.values("number", *COLUMNS)}
    different = {}
    for timeline in timelines_of(list(Gauge.objects.all())):
        number = timeline.gauge.number
        read, was = {name: READERS[name](timeline) for name in COLUMNS}, answers[number]["columns"]
        assert queried[number] == read, number
        # 1.0.0 kept the limits of a stated date after the date had gone.
        compared = COLUMNS if was["prior_calibration"] else COLUMNS - {"prior_limit_set"}
        if names := {name for name in compared if not is_as_written(read[name], was[name])}:
            different[number] = names
    assert {number: names for number, names in different.items() if not number.startswith("CASE-")} == {
        number: set(names.split()) for number, names in DIFFERENT.items()
    }
    gauge = Gauge.objects.get(number="MOVED-HELD")
    assert {name: getattr(gauge, name) for name in COLUMNS} == queried["MOVED-HELD"]

"""An export that comes back changes what was edited, and one that moves on takes the timeline along."""

import json
from random import Random

import pytest
from django.db import transaction

from inventory.accounts.access import COMMAND_LINE
from inventory.models import AuditEntry, Gauge
from inventory.register.movements import issue_gauge, return_gauge
from inventory.timeline.loading import standing_of
from inventory.timeline.withdrawing import withdraw_event
from tests.files import exported, without_timeline
from tests.lab import WORN, ago, calibrate, change, lend, prefer, reasons, register, renew, run, the, void
from tests.releases import STATES

pytestmark = pytest.mark.usefixtures("lab")


def test_an_unedited_export_undoes_nothing_that_happened_since(files):
    gauge = register(location="Turning", maker="Old", notes="Two\nlines")
    calibrate(gauge, date=ago(9))
    rows, history = exported(), exported("calibrations")
    change(gauge, designation="40 H7", location="Milling", maker="", interval_months=6, notes="")
    entries = AuditEntry.objects.count()
    assert "0 updated, 1 unchanged" in files.take(rows)
    assert "0 added, 0 updated, 1 unchanged" in files.take(history, "calibrations")
    assert (AuditEntry.objects.count(), reasons()) == (entries, "limits-changed")


def test_an_export_from_while_a_correction_awaited_approval_changes_nothing(gauge, files):
    passed = calibrate(gauge, date=ago(5))
    prefer(second_person_approval=True)
    failed = calibrate(gauge, WORN, ago(9), supersedes=passed)
    rows = exported()
    void(failed)
    assert ("1 unchanged" in files.take(rows), reasons()) == (True, "")


def test_only_the_edited_cells_are_taken_however_a_spreadsheet_saved_the_others(files):
    gauge = register(location="Turning", last_calibrated="2026-03-14", working_load="2.5")
    rows = exported()
    change(gauge, location="Milling", last_calibrated="2026-04-01", working_load="3")
    files.take(
        rows, maker="New", interval_months="6 months", last_calibrated="14.03.2026", working_load="2,50"
    )
    gauge = the()
    assert (gauge.maker, gauge.location.name, gauge.working_load, str(gauge.due)) == (
        "New",
        "Milling",
        "3",
        "2026-10-01",
    )


def test_an_edited_status_is_a_request_but_ends_no_hold(gauge, files):
    calibrate(gauge)
    files.take(exported(), status="quarantined")
    assert "a file releases no gauge" in files.take(exported(), status="in-service")
    assert reasons() == "held"


def test_an_edited_record_is_not_dropped_in_silence(gauge, files):
    calibrate(gauge, remarks="First.")
    assert "on file with other details" in files.take(
        exported("calibrations"), "calibrations", remarks="Other."
    )


@pytest.mark.parametrize(
    ("since", "left_out"), [({"interval_months": 1}, "interval"), ({"designation": "25 H8"}, "limits")]
)
def test_an_export_that_cannot_show_its_edits_makes_nothing_better(gauge, files, since, left_out):
    calibrate(gauge, date=ago(100))
    rows = without_timeline(exported())
    change(gauge, **since)
    before = reasons()
    assert f"Left out: {left_out}" in files.take(rows, maker="Edited")
    assert (reasons(), the().maker, before != "") == (before, "Edited", True)


def test_an_export_is_known_as_one_though_its_last_columns_are_cut(gauge, files):
    calibrate(gauge)
    rows = [dict(list(row.items())[:-5]) for row in exported()]
    change(gauge, status="retired")
    assert ("Left out: status" in files.take(rows), reasons()) == (True, "retired")


def test_another_spelling_of_a_status_is_no_edit_and_a_real_one_is_noted(gauge, files):
    calibrate(gauge)
    rows = exported()
    change(gauge, status="retired")
    assert "1 unchanged" in files.take(rows, status="In service")
    assert "ends a reason not to use it: It is retired." in files.take(
        [{"number": "PG-1", "status": "Active"}]
    )


def test_a_row_under_a_new_number_does_not_escape_its_gauges_failure(gauge, files):
    calibrate(gauge, date=ago(9))
    rows = exported()
    calibrate(gauge, WORN)
    assert "PG-1, whose timeline it has, is not usable" in files.take(rows, number="PG-2")
    assert reasons("PG-2") == "held"


def last_record(gauge):
    return gauge.calibrations.latest("date")


@pytest.mark.parametrize(
    ("since", "then"),
    [
        (renew, "renewed"),
        (lambda gauge: lend(gauge, 100), "used-up"),
        (lambda gauge: change(gauge, interval_days=10), "overdue"),
        (lambda gauge: change(gauge, designation="25 H6"), "limits-changed"),
        (lambda gauge: calibrate(gauge, WORN), "failed"),
        (lambda gauge: void(last_record(gauge)), "held"),
        (lambda gauge: calibrate(gauge, date=ago(40), supersedes=last_record(gauge)), "held"),
        (lambda gauge: calibrate(gauge, WORN, supersedes=last_record(gauge)), "failed held"),
    ],
)
def test_what_happened_between_a_trial_move_and_the_real_one_is_taken_once(files, since, then):
    with files.elsewhere():
        calibrate(gauge := register(interval_uses=100, interval_months=12), date=ago(50))
        calibrate(gauge, date=ago(20))
        with transaction.atomic():
            since(gauge)
            later = exported()
            transaction.set_rollback(True)
    assert ("They are taken" in files.take(later), reasons()) == (True, then)
    assert "0 updated" in files.take(later)
    calibrate(the(), not_go=str(the().limits.not_go.zone.middle), go=str(the().limits.go.zone.middle))
    assert ("0 updated" in files.take(later), reasons()) == (True, "")


def test_a_gauge_that_was_out_at_the_trial_move_comes_back_with_the_real_one(files):
    with files.elsewhere():
        issue_gauge(actor=COMMAND_LINE, gauge=(gauge := calibrate(register()).gauge), job="J")
        with transaction.atomic():
            return_gauge(actor=COMMAND_LINE, gauge=gauge, uses=7)
            issue_gauge(actor=COMMAND_LINE, gauge=gauge, job="K")
            later = exported()
            transaction.set_rollback(True)
    files.take(later)
    assert (the().uses, the().holder) == (7, "K")


def test_an_older_history_does_not_bring_back_a_corrected_pass_after_a_move(files):
    with files.elsewhere():
        passed = calibrate(register(), date=ago(20))
        older = exported("calibrations")
        calibrate(passed.gauge, WORN, supersedes=passed)
    assert ("with other values" in files.take(older, "calibrations"), reasons()) == (True, "failed")


def test_no_file_brings_back_a_due_date_that_was_withdrawn(files):
    register(last_calibrated=ago(370))
    files.take(rows := [{"number": "PG-1", "due": ago(-10)}])
    withdraw_event(actor=COMMAND_LINE, event=the().events.get(kind="due-set"), reason="Not agreed.")
    assert ("has been withdrawn" in files.take(rows), reasons()) == (True, "overdue")


def test_an_older_history_does_not_bring_back_a_voided_pass_in_a_move(files):
    with files.elsewhere(["gauges"]):
        calibrate(gauge := register(), WORN, ago(50))
        passed = calibrate(gauge, date=ago(20))
        older = exported("calibrations")
        void(passed)
    assert ("knows this calibration as voided" in files.take(older, "calibrations"), reasons()) == (
        True,
        "failed",
    )


def test_a_shops_own_list_does_not_bring_back_a_voided_pass(gauge, files):
    void(calibrate(gauge, date=ago(1)))
    assert "is withdrawn" in files.take([{"number": "PG-1", "last_calibrated": ago(1)}])
    assert reasons() == "never-calibrated"


def test_no_file_brings_back_a_stated_date_that_was_withdrawn(files):
    gauge = register(last_calibrated=ago(35))
    rows = without_timeline(exported())
    change(gauge, last_calibrated=ago(400))
    assert "is withdrawn" in files.take([{"number": "PG-1", "last_calibrated": ago(35)}]) + files.take(rows)
    assert reasons() == "overdue"


def test_a_file_gives_a_sealed_spare_no_due_date(files):
    calibrate(register(interval_from_first_issue=True))
    assert "sealed spare" in files.take([{"number": "PG-1", "due": ago(-3650)}], "gauges", "--skip-invalid")
    assert the().due is None


@pytest.mark.parametrize("form", [list, without_timeline])
def test_a_renumbered_gauge_does_not_come_back_under_its_old_number(gauge, files, form):
    rows = form(exported())
    change(gauge, number="PG-9")
    assert "Change the number to PG-9" in files.take(rows, "gauges", "--skip-invalid")
    assert Gauge.objects.count() == 1


@pytest.mark.parametrize(
    "damage", [lambda cell: cell[:-8], lambda cell: cell[:30] + cell[31:], lambda _cell: "x"]
)
def test_a_damaged_timeline_is_named(gauge, files, damage):
    (row,) = exported()
    assert "not as an export wrote it" in files.take(
        [row], "gauges", "--skip-invalid", timeline=damage(row["timeline"])
    )


@pytest.mark.parametrize("subjects", [("gauges", "calibrations"), ("gauges",)])
def test_a_move_keeps_the_standing_of_every_day(files, clock, subjects):
    def life():
        return [(s.reasons, s.due) for s in (standing_of(the(), ago(days)) for days in range(0, 200, 3))]

    with files.elsewhere(subjects):
        gauge = register(interval_days=40, interval_days_out=25)
        for step in (calibrate, lend, renew, lambda g: calibrate(g, WORN), calibrate):
            step(gauge)
            clock.on(days=20)
        issue_gauge(actor=COMMAND_LINE, gauge=gauge, job="J")
        clock.on(days=50)
        change(gauge, interval_days=400, designation="25 H8")
        before = life()
    assert (life(), the().holder) == (before, "J")
    assert {reason for found, _due in before for reason in found} >= {
        "renewed",
        "failed",
        "overdue",
        "used-up",
    }


def test_a_timeline_too_long_for_one_cell_goes_on_in_the_next(files):
    with files.elsewhere():
        gauge, chance = calibrate(register()).gauge, Random(1)
        for _hold in range(50):
            change(gauge, status="quarantined", reason=chance.randbytes(500).hex())
        (row,) = exported()
    assert (max(map(len, row.values())) < 32_767, "timeline_2" in row) == (True, True)
    assert the().events.filter(kind="held").count() == 50


def test_the_exports_of_release_1_0_0_import_and_release_no_gauge():
    for subject in ("gauges", "calibrations"):
        run(f"import_{subject}", STATES / f"{subject}.csv")
        assert " 0 added" in run(f"import_{subject}", STATES / f"{subject}.csv")
    answers = json.loads((STATES / "answers.json").read_text())
    changed = {g.number: g.usable for g in Gauge.objects.all() if g.usable != answers[g.number]["usable"]}
    now_barred = "CASE-04 CASE-05-FILE CASE-05-TYPED CASE-07 CASE-08 LIMITS-CHANGED-THEN-STATED"
    now_barred += " CASE-20 CASE-21-RENEWED MASTER-FAILED-TOUCHED"
    assert changed == dict.fromkeys(now_barred.split(), False)
    heads = [
        (STATES / f"{subject}.csv").read_text("utf-8-sig").partition("\n")[0]
        for subject in ("gauges", "calibrations")
    ]
    assert run("export_gauges").startswith(f"{heads[0]},")
    assert (
        run("export_calibrations").partition("\n")[0].count("withdrawn,judged_by_limits,linked_masters") == 1
    )

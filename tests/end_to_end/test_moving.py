"""Leaving with everything: by backup, and by spreadsheet."""

import csv
import json
import sqlite3
import zipfile
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import pytest

from tests.installation import until
from tests.samples import FIXTURES

RELEASED = sorted(FIXTURES.glob("backup-*.zip"))
_NOW_EVENTS = import_module("inventory.migrations.0005_drop_standing_columns").COLUMNS
RESTATED = {("inventory.gauge", column) for column in (*_NOW_EVENTS, "review_on")}
# The stored fit stays, and is marked for fitting again.
RESTATED |= {("calibration.wearmodel", column) for column in ("as_of_entry", "rest_until")}
ODD_GAUGES = """
from calibration.records import saving, withdrawals
from inventory.accounts.access import COMMAND_LINE as actor
from inventory.register.registrar import change_gauge, register_gauge
def add(number, designation, **more):
    return register_gauge(actor=actor, number=number, designation=designation, **more)
def calibrate(gauge, **entered):
    return saving.record_calibration(actor=actor, gauge=gauge, entered=entered)
add("007", "10 E9", notes="=1+1\\n'quoted\\n-x", maker="'=A1", serial="0012", description="thread core hole")
add("CUSTOM", '30" long', kind="rod", scheme="custom", sides="go",
    go_min="30.0001", go_max="30.0004", form_tolerance="0.0001")
add("MIXED", "200 H9", not_go_kind="rod", adjustable=True,
    form_tolerance="0.003", form_tolerance_reason="Drawing.")
add("SEALED", "8 H7", interval_from_first_issue=True, interval_days=90, last_calibrated="2025-01-01")
add("INCH-ISO", '1" +.002/0', kind="plug")
changed = add("CHANGED", "25 H7", sides="go")
calibrate(changed, date="2025-01-01", go=["25.003"] * 5, temperature="21", gauge_expansion="4.5")
change_gauge(actor=actor, gauge=changed, designation="40 H7")
gap = add("GAP", "30 h8", sides="go", working_load="3")
calibrate(gap, date="2025-01-01", gap_method="stacks", go_passes_low="yes", go_passes_high="no")
calibrate(gap, date="2025-02-01", gap_method="loads",
    go_disk_1="29.996", go_load_1="2", go_disk_2="30", go_load_2="6")
calibrate(gap, date="2025-03-01", go=["30.005"] * 4, go_left=["29.995"] * 4)
wrong = calibrate(gap, go=["30.009"] * 4)
withdrawals.void_calibration(actor=actor, calibration=wrong, reason="Wrong gauge.")
"""


def contents(path):
    with zipfile.ZipFile(path) as archive:
        manifest = json.loads(archive.read("manifest.json"))
        tables = {
            name: [
                dict(zip(table["columns"], json.loads(line), strict=True))
                for line in archive.open(f"tables/{name}.jsonl")
            ]
            for name, table in manifest["tables"].items()
        }
        files = {name: archive.read(name) for name in archive.namelist() if name.startswith("attachments/")}
    return {name: sorted(rows, key=lambda row: row["id"]) for name, rows in tables.items()}, files


@pytest.mark.parametrize("backup", RELEASED, ids=lambda path: path.stem)
def test_every_released_backup_opens_whole(install, database, backup):
    site = install(database)
    site.run("restore", backup)
    site.run("backup", "again.zip")
    (then, files), (now, files_now) = contents(backup), contents(site.folder / "again.zip")
    assert files_now == files != {}
    # A gauge's standing is worked out anew, from events that `test_upgrade` checks. The audit trail grows.
    for name, rows in then.items():
        kept = [{key: cell for key, cell in row.items() if (name, key) not in RESTATED} for row in rows]
        found = now[name][: len(rows) if name == "inventory.auditentry" else None]
        assert [{key: new[key] for key in old} for old, new in zip(kept, found, strict=True)] == kept != [], (
            name
        )
    site.add_admin()
    site.serve()
    site.worn_gauge("AFTERWARDS")
    certificate = then["calibration.certificate"][0]
    assert site.api(f"calibrations/{certificate['calibration_id']}/certificate.pdf")[1].startswith(b"%PDF")
    assert (
        "Records stand" in site.run("shell", "-c", "AuditEntry.objects.update(actor='x')", check=False).stderr
    )


def test_a_backup_taken_while_people_save_is_consistent_and_moves_between_databases(install, database):
    site, other = install(database), install("sqlite")
    site.add_admin()
    site.serve()
    site.worn_gauge("FIRST")
    with ThreadPoolExecutor(1) as pool:
        backup, n = pool.submit(site.run, "backup", "live.zip"), 0
        while not backup.done():
            site.worn_gauge(f"PG-{(n := n + 1)}")
    tables, _files = contents(site.folder / "live.zip")
    audited = [row for row in tables["inventory.auditentry"] if row["action"] == "calibrated"]
    calibrated = [row for row in tables["inventory.gauge"] if row["last_calibrated"]]
    assert len(audited) == len(calibrated) == len(tables["calibration.calibration"]) > 0
    other.run("restore", site.folder / "live.zip")
    other.run("backup", "again.zip")
    assert contents(other.folder / "again.zip")[0] == tables


def test_restore_overwrites_nothing_unasked_and_nothing_for_a_bad_file(install, database):
    site = install(database)
    site.add_admin()
    assert "holds data" in site.run("restore", RELEASED[0], check=False).stderr
    with zipfile.ZipFile(RELEASED[0]) as whole, zipfile.ZipFile(site.folder / "short.zip", "w") as short:
        for name in whole.namelist():
            short.writestr(name, b"" if "auditentry" in name else whole.read(name))
    assert "Nothing was restored" in site.run("restore", "short.zip", "--overwrite", check=False).stderr
    kept = site.run("restore", RELEASED[0], "--overwrite").stdout.splitlines()[0].split(" is in ")[1][:-1]
    assert [user["username"] for user in contents(kept)[0]["inventory.user"]] == ["robot"]


def test_serve_copies_an_sqlite_file_before_migrating_it(install):
    site = install()
    site.add_admin()
    site.run("migrate", "inventory", "0001")
    server = site.serve()
    until(lambda: "was copied" in server.log.read_text())
    (copy,) = (site.folder / "data").glob("*.before-*[0-9]")
    assert sqlite3.connect(copy).execute("SELECT username FROM inventory_user").fetchall() == [("robot",)]


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_export_gives_the_same_register_in_an_empty_installation(install, form):
    first, second = install(), install()
    first.kill(first.serve("--demo"))
    first.env["GAUGEBOOK_DATA_DIR"] += "/demo"
    first.run("shell", "--no-imports", "--command", ODD_GAUGES)
    for subject in ("gauges", "calibrations"):
        first.run(f"export_{subject}", "--output", path := first.folder / f"{subject}.{form}")
        second.run(f"import_{subject}", path)
        assert " 0 added, 0 updated" in first.run(f"import_{subject}", path).stdout

    def exported(site, subject, *but):
        rows = csv.DictReader(site.run(f"export_{subject}").stdout.splitlines(keepends=True))
        kept = [
            {name: cell for name, cell in row.items() if cell and not name.startswith(but)} for row in rows
        ]
        return sorted((row for row in kept if "withdrawn" not in row), key=lambda row: list(row.values()))

    # Forecasts depend on when the fleet was last fitted. The rest tell of how a record was entered.
    assert exported(second, "gauges", "wear_out") == exported(first, "gauges", "wear_out")
    entry = ("masters_used", "raw_readings", "entered_by", "issued_certificate", "remarks")
    assert exported(second, "calibrations", *entry) == exported(first, "calibrations", *entry)

import pytest
from django.core.management import CommandError

from calibration.alerts.run import send_alerts
from calibration.models import Alert, Calibration, ImpactReview
from inventory.models import Gauge
from tests.lab import NEAR, NEW, NOT_GO, WORN, ago, calibrate, change, reasons, register, run, void

pytestmark = pytest.mark.usefixtures("lab")
HEAD = "Prüfmittel;Datum;Gut 1;Gut 2;Gut 3;Gut 4;No-Go 1;No-Go 2;No-Go 3;No-Go 4;Ergebnis"
VISITS = [("2026-05-14", NEAR), ("2023-05-14", NEW), ("2024-05-14", WORN), ("2025-05-14", "25.000")]


@pytest.fixture
def history(tmp_path):
    def write(*rows):
        lines = [
            ";".join([number, day, *[go.replace(".", ",")] * 4, *[NOT_GO if go else ""] * 4, said])
            for number, day, go, said in rows
        ]
        (tmp_path / "history.csv").write_text("\n".join([HEAD, *lines]), encoding="cp1252")
        return tmp_path / "history.csv"

    return write


def test_imported_rows_come_to_the_same_as_typed_ones_with_alerts_for_today_alone(history):
    typed, imported = register("TYPED"), register("IMPORTED")
    for day, size in VISITS:
        calibrate(typed, size, day)
    run("import_calibrations", history(*(("imported", day, size, "") for day, size in VISITS)))
    send_alerts()

    def state(gauge):
        gauge.refresh_from_db()
        records = list(
            gauge.calibrations.order_by("date").values_list("date", "verdict", "go", "results", "limit_set")
        )
        alerts = set(gauge.alerts.filter(closed_at=None).values_list("kind", flat=True))
        return (
            records,
            alerts,
            gauge.status,
            gauge.due,
            gauge.wear_used,
            gauge.audit.filter(action="calibrated").count(),
        )

    assert state(imported) == state(typed)
    ever_raised = Alert.objects.filter(gauge=imported).values_list("kind", flat=True)
    assert sorted(ever_raised) == ["near-limit", "wear-out"]
    assert not ImpactReview.objects.filter(calibration__gauge=imported).exists()


def test_a_history_that_ends_in_a_failure_quarantines_and_opens_one_review(history):
    register()
    said = run(
        "import_calibrations", history(("PG-1", "2026-01-01", "", "i.O."), ("PG-1", "2026-02-01", WORN, "OK"))
    )
    assert "stated as pass, and the readings give fail" in said
    assert (Gauge.objects.get().status, ImpactReview.objects.count()) == ("quarantined", 1)


def test_the_same_file_twice_changes_nothing(history):
    register()
    path = history(
        ("PG-1", "2026-01-01", NEW, ""), ("PG-1", "2026-01-01", NEW, ""), ("PG-1", "2025-01-01", "", "pass")
    )
    assert "3 added" in run("import_calibrations", path)
    assert "0 added, 0 updated, 3 unchanged" in run("import_calibrations", path)


def test_bad_rows_are_named_and_nothing_is_kept(history):
    register()
    path = history(
        ("PG-1", "2026-01-01", NEW, ""),
        ("PG-9", "2026-01-01", NEW, ""),
        ("PG-1", "", NEW, ""),
        ("PG-1", "2026-01-02", "250.03", ""),
    )
    with pytest.raises(CommandError, match="Rows with problems: 3"):
        run("import_calibrations", path)
    assert not Calibration.objects.exists()
    said = run("import_calibrations", path, "--skip-invalid", "--dry-run")
    for expected in (
        "Row 3, column Prüfmittel, value “PG-9”",
        "Row 4, column Datum",
        "Row 5, column Gut 1, Gut 2, Gut 3, Gut 4, value “250,03",
    ):
        assert expected in said


def test_a_stated_failure_stands_though_the_readings_pass(history):
    register()
    run("import_calibrations", history(("PG-1", "2026-01-01", NEW, "n.i.O.")))
    assert Gauge.objects.get().status == "quarantined"


def test_a_batch_of_more_sizes_than_sqlite_has_expression_depth(history, tmp_path):
    sizes = [f"{20 + n / 200:.3f}" for n in range(1100)]
    (tmp_path / "list.csv").write_text("number,size\n" + "".join(f"{size},{size} H7\n" for size in sizes))
    run("import_gauges", tmp_path / "list.csv")
    assert "1100 added" in run(
        "import_calibrations", history(*((size, "2026-01-01", "", "ok") for size in sizes))
    )


def test_an_edited_verdict_is_not_dropped_in_silence(history):
    calibrate(register(), date="2026-01-01")
    assert "on file as pass" in run("import_calibrations", history(("PG-1", "2026-01-01", NEW, "fail")))


def test_a_stated_date_ends_no_failure_whichever_comes_first(history):
    register(last_calibrated="2026-05-01")
    run("import_calibrations", history(("PG-1", "2026-01-01", WORN, "")))
    change(calibrate(register("PG-2"), WORN, "2026-01-01").gauge, last_calibrated="2026-05-01")
    assert [(gauge.reasons, gauge.wear_stage) for gauge in Gauge.objects.all()] == [
        (["failed"], "worn-out")
    ] * 2
    assert ImpactReview.objects.filter(closed_at=None).count() == 2


@pytest.mark.parametrize(
    ("rows", "then", "said"),
    [
        (["2026-06-08 15:30 fail", "2026-06-08 08:00 pass"], "failed", ""),
        (["2026-06-08 1:30 pm fail", "2026-06-08 11:00 am pass"], "failed", ""),
        (["2026-06-08 fail", "2026-06-08 pass", "2026-01-05 pass"], "failed", "Times would settle"),
        (["2026-06-08 pass", "2026-06-08 fail", "2026-01-05 pass"], "failed", "Times would settle"),
        (["2026-06-08 08:00 pass", "2026-06-08 fail"], "failed", "Times would settle"),
        (["46181.65 fail", "46181.33 pass"], "failed", ""),
        (["2026-06-08 15:30 pass", "2026-06-08 08:00 fail", "2026-01-05 pass"], "", ""),
        (["2026-01-05 pass", "2026-06-08 fail", "2026-06-08 pass"], "", "Times would settle"),
    ],
)
def test_the_rows_of_one_day_go_by_their_hour_or_as_the_dates_run(gauge, files, rows, then, said):
    rows = [dict(zip(("date", "verdict"), row.rsplit(" ", 1), strict=True)) for row in rows]
    assert said in files.take(rows, "calibrations", gauge="PG-1")
    assert reasons() == then


def test_a_bare_pass_does_not_bring_back_a_voided_one_and_a_release_is_noted(gauge, files):
    calibrate(gauge, WORN, ago(20))
    void(calibrate(gauge, date=ago(10)))
    for days, said, then in (
        (10, "knows this calibration as voided", "failed"),
        (9, "ends the gauge's quarantine", ""),
    ):
        assert said in files.take([{"gauge": "PG-1", "date": ago(days), "verdict": "pass"}], "calibrations")
        assert reasons() == then

import io
from datetime import date

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from inventory.database import bulk
from inventory.models import AuditEntry, Event, Gauge, ImportJob, Location
from inventory.spreadsheets import jobs
from tests.lab import calibrate, register, run, text_of
from tests.samples import CASES

pytestmark = pytest.mark.usefixtures("lab")


@pytest.fixture
def sheet(tmp_path):
    def write(*lines):
        (tmp_path / "list.csv").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / "list.csv"

    return write


def listed(*names):
    return list(Gauge.objects.order_by("id").values_list(*names))


def test_the_german_sample():
    run("import_gauges", CASES / "register_de.csv")
    assert listed("number", "designation", "kind", "sides", "location__name", "due") == [
        ("LD-0001", "25 H7", "plug", "both", "Dreherei", date(2027, 3, 14)),
        ("LD-0002", "12 H8", "plug", "both", "Fräserei", date(2026, 11, 2)),
        ("RL-0007", "46 0/-0.06", "gap", "both", "Schleiferei", date(2026, 12, 30)),
        ("LR-0003", "20 g6", "ring", "go", "Endprüfung", date(2026, 12, 20)),
        ("00417", "M6x1-6H", "thread-plug", "both", "Dreherei", date(2027, 1, 5)),
    ]


def test_the_gagetrak_sample():
    run("import_gauges", CASES / "register_us.csv")
    assert listed("number", "designation", "kind", "scheme", "due") == [
        ("PPG/10/001", "10 F8", "plug", "iso-r1938", date(2027, 2, 28)),
        ("PG-0102", '0.25" +0.001/0 Class X', "plug", "gagemaker", date(2027, 3, 4)),
        ("SG-0009", "30 h8", "gap", "iso-r1938", date(2027, 5, 14)),
        ("MIC-0031", "", "other", "", date(2027, 1, 20)),
    ]
    assert not Event.objects.filter(kind="due-set").exists()


@pytest.fixture(autouse=True)
def after_the_samples_dates(lab, clock):
    clock.on(days=193)


@pytest.mark.parametrize(
    ("kind", "size", "description", "meant"),
    [
        ("Plug Gage", "25 H7", "", ("plug", "both", "25 H7")),
        ("", "", "GO/NO-GO plug gage Ø 12 H8 no. 2", ("plug", "both", "12 H8")),
        ("", "", "Ausschusslehrring 20 g6", ("ring", "not-go", "20 g6")),
        ("Ring", "25 H7", "Setting ring", ("setting-ring", "both", "25 H7")),
        ("", "", "Plug gauge 25 H7 for the depth stop", ("plug", "both", "25 H7")),
        ("Plug Gage", "", "Thread plug gage 1/4-20 UNC 2B", ("thread-plug", "both", "1/4-20 UNC-2B")),
        ("Plug Gage", "M8 6H", "", ("thread-plug", "both", "M8x1.25-6H")),
        ("", "", "Plug gage 30 +0.05/0 bearing ring", ("plug", "both", "30 +0.05/0")),
        ("Plug / Ring", "30 +0.05/0", "Plug gage for tie rod", ("plug", "both", "30 +0.05/0")),
        ("", "", "Snap ring groove plug gage 22 H11", ("plug", "both", "22 H11")),
        ("", "", "25 H7 taperlock plug gage", ("plug", "both", "25 H7")),
        ("", "", "Grenzlehrdorn DIN 2245 20H7 L=120 Gutseite Hartmetall", ("plug", "both", "20 H7")),
        ("", "", "Plug gage 12 H7 (go end replaced 2024)", ("plug", "both", "12 H7")),
        ("", "", 'Plug gage No. 3 3/8" +.001/0', ("plug", "both", '0.375" +0.001/0')),
        ("ring", "20 g6", "NOGO ring", ("ring", "not-go", "20 g6")),
        ("Go/No-Go", "20 g6", "Ring gage GO", ("ring", "go", "20 g6")),
        ("Grenzlehrdorn", "30 H7", "Ersatz", ("plug", "both", "30 H7")),
        ("", "", "Grenzrachenlehre 40 -0,1 für Kegelrad", ("gap", "both", "40 0/-0.1")),
        ("", "", "Go/NoGo plug set 12 H7", ("plug", "both", "12 H7")),
        ("plug", "25 H7", "Taper plug gage", ("other", "both", "25 H7")),
        ("", "", "Grenzlehrdorn M 12 x 1,5 - 6H", ("thread-plug", "both", "M12x1.5-6H")),
        ("", "", "Ring gage 3/8-16 2A GO", ("thread-ring", "go", "3/8-16 UNC-2A")),
        ("Thread ring", "M10x1.5", "6g NO GO, left hand", ("thread-ring", "not-go", "M10x1.5-6g-LH")),
        ("", "", "Gewinde-Gutlehrring M10x1 6g DIN 13", ("thread-ring", "go", "M10x1-6g")),
        (
            "",
            "",
            "10-32 UNF 2B thrd plg GO .1697 NOGO .1736 part 44107",
            ("thread-plug", "both", "#10-32 UNF-2B GO PD 0.1697 NOT GO PD 0.1736"),
        ),
        ("", "", "Thread plug 1/4-20 UNC-2B STI", ("other", "both", "")),
        ("", "", "Thread plug 1/4-20 UNC-2B +.005", ("other", "both", "")),
        ("", "", "Thread plug 1/4-20 UNC-2B before plate", ("other", "both", "")),
        ("", "", "Thread set plug 1/4-20 UNC-2A", ("other", "both", "")),
        ("", "", "Thread plug 1/4-18 NPT", ("other", "both", "")),
        ("", "", "Thread plug M10x1.5", ("other", "both", "")),
        ("", "", "Thread plug class W 1/4-20 UNC-2B", ("other", "both", "")),
        ("", "", "Tap M10x1.5-6H", ("other", "both", "")),
        ("", "", '0.5000" X GO plug gage', ("plug", "go", '0.5000" Class X GO')),
        ("", "", "Pin gage class ZZ plus 3.10 mm", ("plug", "go", "3.100 mm Class ZZ plus")),
        ("", "", 'Master ring gage 1.0000" class XX', ("setting-ring", "go", '1.0000" Class XX master')),
        ("", "", "Luftmessdorn 25 H7", ("other", "both", "")),
        ("", "", "Granite surface plate 24x36", ("other", "both", "")),
        ("", "", "Pin gage set .061-.250", ("other", "both", "")),
        ("Caliper", "0-150 mm", "", ("other", "both", "0-150 mm")),
        ("Surface plate", "", "", ("other", "both", "")),
    ],
)
def test_kind_sides_and_size_from_peoples_words(sheet, kind, size, description, meant):
    run(
        "import_gauges", sheet("ControlNumber;Type;RangeOrSize;Description", f"A;{kind};{size};{description}")
    )
    assert listed("kind", "sides", "designation") == [meant]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("Plug Gage;;Plain plug", "Give the size"),
        (";25 H77;", "no grade 77"),
        (";;Grenzlehrdorn 25", "no tolerance"),
        ("ring;30 +0.05/0;Plug gage", "the description says plug"),
        ("plgu;25 H7;", "kind is not known"),
        (";;Snap gauge 30 h8 or 30 h9", "more than one size"),
        ("plug;1.00E+10;", "as it does with 10E9"),
        ("plug;10000000000;", "as it does with 10E9"),
        ("plug;#NAME?;", "Excel shows an error"),
        ("plug;25;H7;extra", "more cells than"),
    ],
)
def test_a_plain_gauge_whose_size_cannot_be_read_is_never_a_silent_other(sheet, cells, cause):
    said = run("import_gauges", sheet("number;kind;size;description", f"A;{cells}"), "--skip-invalid")
    assert cause in said
    assert not Gauge.objects.exists()


def test_all_or_nothing_with_every_bad_row_named(sheet, monkeypatch):
    monkeypatch.setattr(bulk, "BATCH", 1)
    path = sheet("Nr;Maß;Werkstoff;Ort", "A;25 H7;Stahl;Lab", "", "B;20 t6;;", "C;25 H7;Holz;", "a;25 H7;;")
    said = io.StringIO()
    with pytest.raises(CommandError, match="Nothing was imported"):
        call_command("import_gauges", str(path), stderr=said)
    assert [line.split(":")[0] for line in said.getvalue().splitlines()] == [
        "Row 4, column Maß, value “20 t6”",
        "Row 5, column Werkstoff, value “Holz”",
        "Row 6, column Nr, value “a”",
    ]
    assert not (Gauge.objects.exists() or Location.objects.exists() or AuditEntry.objects.exists())


def test_skipped_rows_go_to_a_file_that_imports_once_mended(sheet):
    path = sheet("number,designation", "A,25 H7", "B,20 t6")
    assert "1 added, 0 updated, 0 unchanged, 1 rejected" in run("import_gauges", path, "--skip-invalid")
    rejects = path.with_name("list.rejects.csv")
    rejects.write_bytes(rejects.read_bytes().replace(b",20 t6", b",20 s6"))
    run("import_gauges", rejects)
    assert listed("designation") == [("25 H7",), ("20 s6",)]


@pytest.mark.parametrize("name", ["register_de.csv", "register_us.csv"])
def test_the_same_file_twice_changes_nothing(name):
    run("import_gauges", CASES / name, "--keep-unmapped")
    entries = AuditEntry.objects.count()
    assert "0 added, 0 updated" in run("import_gauges", CASES / name, "--keep-unmapped")
    assert AuditEntry.objects.count() == entries


def test_an_edited_file_updates_by_number_and_shows_what_will_change(sheet):
    register(location="Turning", maker="Kept")
    path = sheet("number,location,Drawer", "pg-1,Milling,7")
    said = run("import_gauges", path, "--dry-run")
    assert "location: Turning → Milling" in said
    assert "left out: Drawer" in said
    assert listed("location__name") == [("Turning",)]
    run("import_gauges", path, "--keep-unmapped")
    assert listed("designation", "location__name", "maker", "notes") == [
        ("25 H7", "Milling", "Kept", "Drawer: 7")
    ]


def test_an_edited_export_takes_its_due_date_from_the_new_interval(sheet):
    register(last_calibrated="2026-03-01")
    edited = sheet(run("export_gauges").replace(",12,", ",24,"))
    run("import_gauges", edited)
    assert "0 updated, 1 unchanged" in run("import_gauges", edited)
    assert listed("due") == [(date(2028, 3, 1),)]


@pytest.mark.parametrize(
    ("edited", "due"), [("3,2026-03-01", date(2026, 6, 1)), ("12,2025-01-01", date(2026, 1, 1))]
)
def test_an_untouched_due_date_never_outlasts_an_edit(sheet, edited, due):
    register(last_calibrated="2026-03-01")
    for _time in range(2):
        run("import_gauges", sheet(f"number,interval_months,last_calibrated,due\nPG-1,{edited},2027-03-01\n"))
        assert listed("due") == [(due,)]


def test_a_due_date_that_was_edited_in_an_export_is_taken(sheet):
    register(last_calibrated="2026-03-01")
    run("import_gauges", sheet(run("export_gauges").replace("2027-03-01", "2026-12-01", 1)))
    assert listed("due") == [(date(2026, 12, 1),)]


@pytest.mark.parametrize(
    "text", ["number,last_calibrated,due\nPG-1,2025-09-01,2026-09-01\n", "number,due\nPG-1,2026-06-01\n"]
)
def test_a_due_date_from_before_the_latest_calibration_is_passed_over(sheet, text):
    calibrate(register(), date="2026-06-10")
    run("import_gauges", sheet(text))
    assert listed("due") == [(date(2027, 6, 10),)]


def test_users_text_never_becomes_a_formula(pages):
    register("=1+1", notes="@SUM(A1)", maker="-2+3")
    exported = b"".join(pages.get("/gauges/export.csv").streaming_content).decode()
    assert all(cell in exported for cell in ("'=1+1", "'@SUM(A1)", "'-2+3"))
    book = openpyxl.load_workbook(io.BytesIO(b"".join(pages.get("/gauges/export.xlsx").streaming_content)))
    assert (book.active["A2"].value, book.active["A2"].data_type) == ("=1+1", "s")


def test_the_pages_go_from_upload_through_mapping_and_preview_to_commit(pages):
    upload = SimpleUploadedFile("list.csv", b"Tag,size,Checked\nA,25 H7,3/4/2026\nB,20 t6,\n")
    url = pages.post("/imports/", {"subject": "gauges", "file": upload}).url

    def step(**sent):
        pages.post(url, sent)
        jobs.run_pending()
        return text_of(pages.get(url))

    mapping = {"column-0": "number", "column-1": "designation", "column-2": "last_calibrated"}
    step(commit="all")
    assert "could be day-first or month-first" in step(**mapping)
    preview = step(**mapping, date_order="month-first")
    assert all(
        part in preview for part in ("GO 25.001 … 25.005", "due 2027-03-04", "3 size 20 t6 ISO 286 has no t")
    )
    step(commit="all")
    assert not Gauge.objects.exists()
    assert "Imported 1 new" in step(commit="good-rows")
    assert Gauge.objects.get().audit.get().actor == "admin"
    assert b"20 t6" in b"".join(pages.get(f"{url}rejects.csv").streaming_content)
    assert ImportJob.objects.get().state == "done"


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_the_templates_import(pages, tmp_path, form):
    for subject in ("gauges", "calibrations"):
        (tmp_path / "file").write_bytes(
            b"".join(pages.get(f"/imports/{subject}-template.{form}").streaming_content)
        )
        assert "2 added" in run(f"import_{subject}", tmp_path / "file")


@pytest.mark.parametrize(
    ("head", "cells", "meant"),
    [
        ("Nominal Size;Plus Tolerance;Minus Tolerance;Units", "1.000;0.000;0.002;in", '1" 0/-0.002'),
        ("Nominal Size (in);Class;Plus Tol;Minus Tol", ".500;X;.002;.001", '0.5" +0.002/-0.001 Class X'),
        ("Description;Unit_of_Meas", "Plug gage .2500 +.0010/-0 Class X;inch", '0.25" +0.001/0 Class X'),
        ("Maß;Einheit;scheme", "1,5 +0,01/0;Zoll;iso-r1938", '1.5" +0.01/0'),
        ("size;unit", ".5 +.01/0;mm", "0.5 +0.01/0"),
        ("Nennmaß;oberes Abmaß;unteres Abmaß", "25;0,05;0,02", "25 +0.05/+0.02"),
        ("Nennmaß;oberes Abmaß;unteres Abmaß", "25;0;0,05", "These are no deviations"),
        ("Nennmaß;oberes Abmaß;unteres Abmaß", "25;25,021;25,000", "These are no deviations"),
        ("Nennmaß;Passung;oberes Abmaß", "25;H7;0,1", "disagree"),
        ("size;unit", "25 H7;cm", "neither mm nor inch"),
        ("tolerance", "H7", "no nominal size"),
    ],
)
def test_a_size_over_several_columns(sheet, head, cells, meant):
    said = run("import_gauges", sheet(f"number;kind;{head}", f"A;plug;{cells}"), "--skip-invalid")
    assert listed("designation") == [(meant,)] if meant[0].isdigit() else meant in said


@pytest.mark.parametrize(
    ("head", "cells", "months", "days"),
    [
        ("Intervall;Einheit", "2;Jahre", 24, None),
        ("interval_months;interval_unit", "2;years", 24, None),
        ("Years;Months;Days", "1;6;0", 18, None),
        ("Prüfintervall (Wochen)", "26", None, 182),
        ("Interval", "1/2 Jahr", 6, None),
        ("Interval", "Biennial", 24, None),
    ],
)
def test_intervals(sheet, head, cells, months, days):
    run("import_gauges", sheet(f"number;size;{head}", f"A;25 H7;{cells}"))
    assert listed("interval_months", "interval_days") == [(months, days)]


def test_new_words_about_a_known_gauge_leave_its_size_kind_and_interval_alone(sheet):
    register("A", "30 +0.1/0", kind="plug", interval_months=6)
    register("B", "0-25 mm", kind="other", interval_months=6)
    run(
        "import_gauges",
        sheet("number,description,interval_months", "A,Depth stop housing 4711,", "B,Mitutoyo 293,"),
    )
    assert listed("designation", "kind", "interval_months") == [
        ("30 +0.1/0", "plug", 6),
        ("0-25 mm", "other", 6),
    ]


def test_odd_numbers_are_found_again(sheet):
    file = sheet("number;size", "Ä\\1 {a,b};25 H7", "𝔸'%s;25 H7", "null;25 H7", "007;25 H7")
    assert "4 added" in run("import_gauges", file)
    assert "4 unchanged" in run("import_gauges", file)


def test_xlsx_cells_are_read_as_excel_shows_them(tmp_path):
    book = openpyxl.Workbook()
    for row in (["number", "size", "interval", "location"], [12, "25 H7", 2], ["B", "25 H7", 6, "#N/A"]):
        book.active.append(row)
    book.active["A2"].number_format, book.active["C2"].number_format = '"LD-"0000', '0" Jahre"'
    book.save(tmp_path / "list.xlsx")
    assert "value “#N/A”: Excel shows an error" in run(
        "import_gauges", tmp_path / "list.xlsx", "--skip-invalid"
    )
    assert listed("number", "interval_months") == [("LD-0012", 24)]

"""Files that fail as real registers do. Each stands for a kind of fault."""

from datetime import date

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from odf import opendocument, table, text

from inventory.models import Gauge
from inventory.spreadsheets import jobs
from tests.lab import calibrate, reasons, register, run, text_of, the
from tests.samples import CASES


@pytest.fixture(autouse=True)
def after_the_samples_dates(lab, clock):
    clock.on(days=193)


@pytest.fixture
def take(tmp_path):
    def take(content, *flags, subject="gauges"):
        """`content` is a file's text or bytes, or the number of a sample."""
        path = tmp_path / "list.csv"
        if len(content) < 4:
            path = next((CASES / "registers").glob(f"{content}-*"))
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return run(f"import_{subject}", path, *flags)

    return take


def listed(names):
    rows = Gauge.objects.order_by("id").values_list(*names.split())
    return "; ".join(" ".join(map(str, row)) for row in rows)


@pytest.mark.parametrize(
    ("sample", "flags", "names", "expected"),
    [
        ("02", "", "interval_months", "6; 3; 6"),
        ("03", "--unit in", "kind designation", 'plug 0.625" +0.006/0; other 0.751 - 0.832'),
        ("04a", "", "number", "MS-101; MS-102"),
        ("04c", "", "number", "B7; C7"),
        ("05", "", "due", "2026-06-14"),
        ("06", "", "reference_only due", "True None"),
        (
            "07",
            "",
            "kind designation",
            'plug 8.02 +0.06/0; plug 12 +0.02/0; plug 0.375" +0.001/0; plug 18 H7',
        ),
        ("08", "", "kind sides", "ring not-go; ring both; ring both"),
        ("09a", "--encoding big5", "number description", "K-01內-7 游標卡尺; K-02內-7 捲尺3m"),
        ("09b", "--encoding cp1254", "location__name", "Ölçüm odası"),
        (
            "10",
            "--without-limits",
            "sides lacks_limits",
            "both True; go False; go False; both False; both True",
        ),
        ("11", "", "status", "in-service; in-service; retired; " + "quarantined; " * 3 + "in-service"),
        ("12", "", "due", "2027-02-28; 2026-08-20"),
        ("13", "", "kind lacks_limits", "other True; other True" + "; other False" * 4),
        ("14", "", "designation", "14 D10; 22 -0.15/-0.2; 12 h7; 14 F8; 22 f7"),
        ("15", "", "kind maker location__name last_calibrated", "other Acme QA 2026-03-14"),
        ("16", "", "designation", "±0.03 mm"),
        ("17", "--no-header --map 3=last_calibrated", "number", "C-1; C-2; C-3"),
        ("20", "", "location__name interval_months", "Turning 3; Turning 3; Turning 3"),
        ("23", "", "sides designation", "go 20 h6; not-go 20 h6; both 32 JS6; both M12x1.25-6g"),
    ],
)
def test_the_samples(take, sample, flags, names, expected):
    take(sample, *flags.split())
    assert listed(names) == expected
    assert " 0 added, 0 updated" in take(sample, *flags.split())


@pytest.mark.parametrize(
    ("content", "asks"),
    [
        ("03", "--unit in"),
        ("09a", "--encoding big5 +K-01內-7,游標卡尺"),
        ("09b", "--encoding cp1254 +D-1,Diş mastarı"),
        ("10", "--without-limits"),
        ("17", "--no-header"),
        ("21", "Rows with problems: 3"),
        ("22", "has a password"),
        ("Nr;Nazwa\nA-1;Sprawdzian tłoczkowy 25 H7".encode("cp1250"), "--encoding cp1250"),
        ("Код;Наименование\nA-1;Калибр-пробка 25 H7".encode("cp1251"), "--encoding cp1251"),
        ("id,size,status\nA-1,25 H7,Parked\nA-2,25 H7,parked\nA-3,25 H7,ok", "--map Parked=retired"),
        ("id,description\nA-1,Kaliber 28 h6", "--map kaliber=ring"),
        ("id,size,Seen\nA-1,25 H7,2026-03-14", "--map Seen=last_calibrated"),
        ("id,size,last cal,Xyz\nA-1,25 H7,2026-03-14,6", "--map Xyz=interval_months"),
        ("id,size,last cal,Xyz\nA-1,25 H7,2026-03-14,2026-09-14", "--map Xyz=due"),
        ("id,size,interval\nA-1,25 H7,90", "--map interval=interval_days"),
        ("id,size,interval\nA-1,25 H7,biannual", "--map biannual=6"),
        ("No,size,Ref\n1,25 H7,MS-101\n2,25 H7,MS-102", "--map Ref=number"),
    ],
)
def test_what_has_two_readings_is_asked(take, content, asks):
    with pytest.raises(CommandError, match=asks):
        take(content)
    assert not Gauge.objects.exists()


def test_the_answers_are_taken(take):
    content = "id,description,status,Seen\nA-1,Kaliber 28 h6,Parked,2026-03-14"
    take(content, *(f"--map={pair}" for pair in ("Parked=retired", "kaliber=ring", "Seen=last_calibrated")))
    assert listed("kind status last_calibrated") == "ring retired 2026-03-14"
    with pytest.raises(CommandError, match="No column is headed “Sean”"):
        take(content, "--map", "Sean=last_calibrated")


@pytest.mark.parametrize(
    ("content", "names", "expected"),
    [
        (
            '"管理编号\nID No.",名称 Name,校准周期(月),校准日期\nA-1,塞规Φ12H7,6,2026年3月14日',
            "kind due",
            "plug 2026-09-14",
        ),
        ("Gauge,,Calibration,\nID,Size,Last,Next\nA-1,25 H7,2026-03-14,2026-05-01", "due", "2026-05-01"),
        (
            "ID,Size,Interval,Type\n,(in),(days)\nA-1,0.5 +0.01/0,90,Plug",
            "designation interval_days",
            '0.5" +0.01/0 90',
        ),
        ("Guage No,Discription,Manufacterer\nA-1,Dbl end thrd plg M8-6H,X", "kind maker", "thread-plug X"),
        (
            "Código;Descripción;Frecuencia\nA-1;Calibre tampón 20 H7;Semestral",
            "kind interval_months",
            "plug 6",
        ),
        ("id,size,last cal,next cal,period\nA-1,25 H7,2026-03-14,2028-03-14,2", "interval_months", "24"),
        ("id,size,frequency\nA-1,25 H7,365\nA-2,25 H7,30", "interval_days", "365; 30"),
        (
            "id,size,last cal,Xyz\nA-1,25 H7,2026-03-14,Pass\nA-2,25 H7,2026-03-14,Fail",
            "status",
            "in-service; quarantined",
        ),
        ("id,size,last cal,status\nA-1,25 H7,2026-03-14,Overdue", "due", "2026-12-19"),
        ("id,type,go,no go\nA-1,Ring gauge,20.00,19.95", "designation", "19.95 +0.05/0"),
        ("id,size,active\nA-1,25 H7,FALSE", "status", "retired"),
    ],
)
def test_headings_and_cells_as_people_write_them(take, content, names, expected):
    take(content)
    assert listed(names) == expected


def test_the_summary_names_what_was_left_out_and_assumed(take):
    said = take("Register of 2026\nid,size,Shelf\nPLUG GAUGES,,\nA-1,25 H7,3\nA-2,25 H7,4\nTotal,2,")
    for words in (
        "Left out, above the headings: Register of 2026",
        "titles or totals are left out: 3 (PLUG GAUGES), 6 (Total 2)",
        "left out: Shelf",
        "For 2 rows, there is no interval, so it is 12 months.",
    ):
        assert words in said


def test_a_historys_verdict_is_told_by_its_cells(take):
    take("01a")
    take("01b", subject="calibrations")
    assert (reasons("TR-1"), reasons("TR-2")) == ("", "failed")
    with pytest.raises(CommandError, match="--map Xyz=verdict"):
        take("gauge,date,result,Xyz\nTR-1,2026-10-01,OK,Fail", subject="calibrations")
    with pytest.raises(CommandError, match="--map status=verdict"):
        take("gauge,date,status\nTR-1,2026-10-01,Due Soon\nTR-2,2026-10-01,OK", subject="calibrations")
    take("No.,Tool,date,Outcome\n1,TR-1,2026-10-01,Out of tolerance", subject="calibrations")
    assert reasons("TR-1") == "failed"


def test_two_sheets_that_could_be_the_list(tmp_path):
    book = openpyxl.Workbook()
    for name in ("Plugs", "Rings"):
        sheet = book.create_sheet(name)
        sheet.append(["number", "size"])
        sheet.append([f"{name}-1", "25 H7"])
    book.save(path := tmp_path / "list.xlsx")
    with pytest.raises(CommandError, match="--sheet Rings"):
        run("import_gauges", path)
    run("import_gauges", path, "--sheet", "rings")
    assert listed("number") == "Rings-1"


def test_merged_cells_in_ods(tmp_path):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="List")
    for row in (["number", "months", "size"], ["A-1", "3", "25 H7"], ["A-2", None, "25 H7"]):
        sheet.addElement(line := table.TableRow())
        for value in row:
            cell = table.TableCell(valuetype="string", numberrowsspanned=1 + (value == "3"))
            cell.addElement(text.P(text=value))
            line.addElement(cell if value else table.CoveredTableCell())
    book.spreadsheet.addElement(sheet)
    book.save(str(tmp_path / "list.ods"))
    run("import_gauges", tmp_path / "list.ods")
    assert listed("interval_months") == "3; 3"


def test_a_shop_adds_words_of_its_own(take, settings):
    (folder := settings.DATA_DIR / "words").mkdir(parents=True)
    (folder / "ours.toml").write_text('[status]\nretired = "Parked"\n[kinds]\nring = "kaliber"')
    take("id,description,status\nA-1,Kaliber 28 h6,parked")
    assert listed("kind status") == "ring retired"
    (folder / "more.toml").write_text('[status]\ngone = "Parked"')
    with pytest.raises(CommandError, match=r"more\.toml, “\[status\] gone” is not known"):
        take("id,size\nA-2,25 H7")


def test_gauges_that_lack_limits_are_completed_in_a_row(take, pages):
    take("10", "--without-limits")
    ring, plug = (the(number).pk for number in ("M-1", "M-5"))
    page = pages.post(
        "/gauges/lacking/", {f"designation-{ring}": "35 ±0.001 master", f"designation-{plug}": "25"}
    )
    assert "“25” has no tolerance" in text_of(page)
    assert (the("M-1").kind, the("M-1").lacks_limits, the("M-5").lacks_limits) == (
        "setting-ring",
        False,
        True,
    )
    pages.post("/gauges/lacking/", {f"kind-{plug}": "other"})
    assert "No gauge lacks limits" in text_of(pages.get("/gauges/lacking/"))


def test_the_page_asks_once_and_remembers(pages):
    def upload(rows):
        content = f"id;description;status;Seen\n{rows}".encode("cp1254")
        return pages.post(
            "/imports/", {"subject": "gauges", "file": SimpleUploadedFile("a.csv", content)}
        ).url

    def step(**sent):
        shown = {f"column-{c['place']}": c["chosen"] for c in pages.get(url).context["columns"]}
        pages.post(url, shown | {name.replace("_", "-"): value for name, value in sent.items()})
        jobs.run_pending()
        return text_of(pages.get(url))

    url = upload("A-1;Diş tarağı;Parked;2026-03-14\nA-2;Kumpas;Parked;2026-03-14")
    assert "Diş tarağı" in text_of(pages.get(url))
    assert "What are the dates in the column “Seen”?" in step(answer_0="cp1254")
    assert "What are the dates in the column “Seen”?" in step()
    assert "2 rows: The status “Parked” is not known. Treat as…" in step(column_3="last_calibrated")
    assert "2 new" in step(answer_0="retired")
    step(commit="all")
    url = upload("B-1;Diş tarağı;Parked;2026-04-14")
    assert "your answers for it are taken again" in text_of(pages.get(url))
    step()
    step(commit="all")
    assert (the("B-1").description, the("B-1").status, the("B-1").last_calibrated) == (
        "Diş tarağı",
        "retired",
        date(2026, 4, 14),
    )


def test_the_short_export_has_real_numbers_and_dates(tmp_path):
    calibrate(register("007"), "25.000", "2026-03-14")
    run("export_gauges", "--short", "--output", tmp_path / "list.xlsx")
    row = {
        head.value: cell.value
        for head, cell in zip(*openpyxl.load_workbook(tmp_path / "list.xlsx").active.rows, strict=True)
    }
    assert (row["Number"], row["Wear used, %"], row["Due"].date(), row["Usable"]) == (
        "007",
        50,
        date(2027, 3, 14),
        "yes",
    )


def test_an_export_with_decimal_commas_imports_again(take, files):
    with files.elsewhere(subjects=()):
        gauge = register(
            "1.002", "P-17", kind="plug", scheme="custom", sides="go", go_min="25.001", go_max="25.005"
        )
        calibrate(gauge, "25.003", not_go=None, uncertainty="0.0008")
        texts = {name: run(f"export_{name}", "--semicolons") for name in ("gauges", "calibrations")}
    assert (";25,001;25,005;" in texts["gauges"], ";25,003;" in texts["calibrations"]) == (True, True)
    assert '"=""1.002""";' in texts["gauges"]
    for subject, content in texts.items():
        take(content, subject=subject)
    record = the("1.002").calibrations.get()
    assert (float(record.go[0]), float(record.uncertainty), record.limits) == (25.003, 0.0008, gauge.limits)

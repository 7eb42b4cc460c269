"""Wherever a file speaks against a gauge, that gauge does not come in as usable without a word."""

import pytest
from django.core.management import CommandError

from inventory.models import Gauge
from tests.lab import register, run, the


@pytest.fixture
def take(lab, tmp_path):
    def take(subject, headings, rows, *answers):
        lead = "Gage ID,Cal Date" if subject == "calibrations" else "Gage ID,Last Cal"
        lines = [f"G{n},2026-03-15,{cells}" for n, cells in enumerate(rows.split(";"), 1)]
        (tmp_path / "list.csv").write_text("\n".join([f"{lead},{headings}", *lines]))
        if subject == "calibrations" and not Gauge.objects.exists():
            for n in range(1, len(lines) + 1):
                register(f"G{n}", "0-25", kind="other")
        return run(f"import_{subject}", tmp_path / "list.csv", *(f"--map={answer}" for answer in answers))

    return take


def usable():
    return [gauge.number for gauge in Gauge.objects.order_by("id") if gauge.usable]


@pytest.mark.parametrize(
    ("subject", "headings", "rows", "answer"),
    [
        ("gauges", "Name,Scrapped", "Caliper,;Caliper,X", "Scrapped: X=retired"),
        ("gauges", "Name,Scrapped", "Caliper,;Caliper,✓", "Scrapped: ✓=retired"),
        ("gauges", "Name,In Service?", "Caliper,Yes;Caliper,No", "In Service?: No=retired"),
        (
            "gauges",
            "Name,Reason for scrapping",
            "Caliper,;Caliper,bent",
            "Reason for scrapping: bent=retired",
        ),
        ("gauges", "Name,OOT?", "Caliper,No;Caliper,Yes", "OOT?: Yes=quarantined"),
        ("gauges", "Name,gesperrt", "Caliper,nein;Caliper,ja", "gesperrt: ja=quarantined"),
        ("gauges", "Name,Pass,Fail", "Caliper,X,;Caliper,,X", "Fail: X=quarantined"),
        ("gauges", "Name,Date Retired", "Caliper,;Caliper,2026-04-20", "Date Retired: a date=retired"),
        ("gauges", "Name,Remarks", "Caliper,;Caliper,SCRAPPED 04/2026", "Remarks: scrapped=retired"),
        ("gauges", "Name,Location", "Caliper,Line 1;Caliper,Lost", "Location: Lost=lost"),
        ("gauges", "Name,Next Due", "Caliper,2027-03-15;Caliper,Scrapped", "Next Due: Scrapped=retired"),
        ("calibrations", "Status,Out of Tolerance", "OK,No;OK,Yes", "Out of Tolerance: Yes=fail"),
        ("calibrations", "Status,Finding", "OK,fine;OK,Worn beyond limit", "Finding: worn=fail"),
        ("calibrations", "Result,Remarks", "OK,;OK,Rejected - scrap", "Remarks: rejected=fail"),
        ("calibrations", "Result", "+;!", "!=fail"),
    ],
)
def test_words_against_a_gauge_are_asked_about_wherever_they_stand(take, subject, headings, rows, answer):
    with pytest.raises(CommandError) as refusal:
        take(subject, headings, rows, "+=pass")
    assert answer in str(refusal.value)
    assert usable() == []
    take(subject, headings, rows, "+=pass", answer)
    assert usable() == ["G1"]


@pytest.mark.parametrize(
    ("subject", "headings", "rows"),
    [
        ("gauges", "Name,Result", "Caliper,✓;Caliper,✗"),
        ("gauges", "Name,Status", "Caliper,✔;Caliper,×"),
        ("gauges", "Name,Next Due", "Caliper,2027-03-15;Caliper,OVERDUE"),
        ("calibrations", "Result", "✓;✗"),
        ("calibrations", "Rejected (Y/N)", "N;Y"),
        ("calibrations", "Failed", "no;✓"),
        ("gauges", "Name,Colour,Result", "Caliper,Red,OK;Caliper,Red,Fail"),
        ("calibrations", "Pass,Fail", "X,;,X"),
    ],
)
def test_plain_signs_need_no_question(take, subject, headings, rows):
    take(subject, headings, rows)
    assert usable() == ["G1"]


def test_the_worse_of_two_columns_stands(take):
    answers = ("GO Result=verdict", "NOGO Result: Fail=fail")
    take("calibrations", "GO Result,NOGO Result", "Pass,Pass;Pass,Fail;Fail,Pass", *answers)
    assert usable() == ["G1"]


def test_a_word_inside_a_text_gets_a_note(take):
    said = take("gauges", "Name,Remarks", "Caliper,Replaces the scrapped one")
    assert "“Remarks: scrapped” is taken as mere text" in said
    assert usable() == ["G1"]


def test_a_sections_title_counts_for_the_rows_under_it(lab, tmp_path):
    rows = "ID,Name,Last Cal\nSCRAPPED GAUGES,,\nG1,Ruler,2026-03-15\nLine A gauges,,\nG2,Ruler,2026-03-15"
    (tmp_path / "list.csv").write_text(rows)
    run("import_gauges", tmp_path / "list.csv", "--map=Section: scrapped=retired")
    assert (the("G1").status, usable()) == ("retired", ["G2"])

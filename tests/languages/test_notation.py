"""Decimal commas and German dates, and that nothing is misread for them."""

import re
from datetime import date
from decimal import Decimal

import pytest
from django.utils.translation import gettext, gettext_lazy, override
from lxml import html

from calibration.models import Calibration
from inventory.accounts.access import COMMAND_LINE
from inventory.languages.notation import figures
from inventory.models import AuditEntry, Gauge, Plan
from inventory.plans.changing import save_plan
from tests.lab import NEAR, calibrate, change, register, text_of


def sent_back(response, field):
    """What a browser submits of the form that has this field, if nothing is typed."""
    (form,) = html.fromstring(response.content).xpath(f'//form[.//*[@name="{field}"]]')
    sent = {}
    for name, value in form.form_values():
        sent.setdefault(name, []).append(value)
    return sent


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("25.001 … 25.005 mm", "25,001 … 25,005 mm"),
        ("U = 0.8 µm (k = 2.5).", "U = 0,8 µm (k = 2,5)."),
        ("-0.0004", "-0,0004"),
        *((same, same) for same in ("M10x1.5", "3.7.4", "ASME B1.2", "0.25-20 UNC", "2.5E-05", "24.12.2026")),
    ],
)
def test_only_a_figure_that_stands_alone_gets_a_comma(text, shown):
    assert figures(text) == text
    with override("de"):
        assert figures(text) == shown


@pytest.mark.parametrize(
    ("english", "values", "shown"),
    [
        ("Due {date}", {"date": date(2026, 12, 24)}, "24.12.2026"),
        ("Due {date}", {"date": "2026-12-24"}, "24.12.2026"),
        ("Gauge at {t} °C.", {"t": Decimal("20.5")}, "20,5 °C"),
        ("Passes disk {size}", {"size": "25.001 mm"}, "25,001 mm"),
        ("{kind} gauge {size}", {"kind": "", "size": "25.5 H7"}, "25.5 H7"),
        ("{number} is quarantined.", {"number": "1.5"}, "1.5"),
        ("{number} is quarantined.", {"number": "2026-12-24"}, "2026-12-24"),
        ("Write “{value}” as a whole number, with no separator.", {"value": "1.000"}, "1.000"),
        ("Choose 1 to {n:,} gauges.", {"n": 2000}, "2.000"),
        ("{number} is {status}.", {"number": "PG-1", "status": "retired"}, "usgemustert"),
    ],
)
def test_a_sentence_turns_figures_and_dates_but_nothing_that_was_typed(english, values, shown):
    with override("de"):
        assert shown in gettext(english).format(**values)
        assert shown in gettext_lazy(english).format(**values)


def test_a_gauges_page_turns_its_figures_but_not_its_drawings_or_typed_text(seiten, pages):
    gauge = register("1.5", "25.5 H7", notes="Bought 2020-01-02 for 10.50")
    for day, size in (("2025-01-10", "25.503"), ("2025-07-10", "25.501"), ("2026-06-01", "25.4985")):
        calibrate(gauge, size, day, not_go="25.521")
    german, english = (browser.get(gauge.get_absolute_url()) for browser in (seiten, pages))
    words = text_of(german)
    assert all(part in words for part in ("1.5 25.5 H7", "2020-01-02 for 10.50", "25,4985", "01.06.2027"))
    assert set(re.findall(r"\b25\.\d+|\d{4}-\d\d-\d\d", words)) == {"25.5", "2020-01-02"}
    geometry = re.compile(
        rb' (?:c?[xy][12]?|d|r|points|width|height|viewBox|max|value|style)="[-\dM][\d.,\slm-]*"'
    )
    assert geometry.findall(german.content) == geometry.findall(english.content) != []


def test_an_id_over_999_stays_whole(seiten):
    register()
    gauge = Gauge.objects.get()
    gauge.pk, gauge.number, gauge.number_key = 12345, "PG-2", "pg-2"
    Gauge.objects.bulk_create([gauge])
    assert b'value="12345"' in seiten.get("/gauges/").content


def test_an_amendment_that_is_sent_back_as_shown_keeps_every_value(seiten, gauge):
    first = calibrate(
        gauge, ["25.003", "25.0031", NEAR, "25.002"], "2026-03-04", uncertainty="0.0008", temperature="20.125"
    )
    url = f"/calibrations/{first.pk}/correct/"
    sent = sent_back(seiten.get(url), "entry_key")
    assert (sent["go"][0], sent["temperature"], sent["date"]) == ("25,003", ["20,125"], ["2026-03-04"])
    assert "24,998" in text_of(seiten.post(f"/gauges/{gauge.pk}/verdict/", sent))
    seiten.post(url, sent | {"reason": "Nochmals."})
    second = Calibration.objects.get(corrects=first)
    first.refresh_from_db()
    for name in ("date", "go", "not_go", "uncertainty", "results"):
        assert getattr(second, name) == getattr(first, name)
    assert second.inputs | {"assumed": []} == first.inputs | {"assumed": []}


def test_a_gauges_form_that_is_sent_back_as_shown_undoes_nobodys_change(seiten):
    limits = {"go_min": "25.001", "go_max": "25.005", "not_go_min": "25.019", "not_go_max": "25.023"}
    gauge = register(scheme="custom", last_calibrated="2026-03-04", **limits)
    url = f"/gauges/{gauge.pk}/edit/"
    sent = sent_back(seiten.get(url), "go_min")
    assert (sent["go_min"], sent["last_calibrated"]) == (["25,001"], ["2026-03-04"])
    change(gauge, go_min="25.002")
    entries = AuditEntry.objects.count()
    assert seiten.post(url, sent).status_code == 302
    assert AuditEntry.objects.count() == entries


def test_a_plan_that_is_sent_back_as_shown_is_the_same_plan(seiten):
    points = [
        {"label": "1.125", "nominal": "1.125", "lower": "1.1", "upper": "1.15", "unit": "N·m"},
        {"label": "Block", "nominal": "1.005", "lower": "1.004", "upper": "1.006"},
    ]
    plan = save_plan(actor=COMMAND_LINE, name="Mixed", unit="mm", points=points)
    url = f"/plans/{plan.pk}/edit/"
    sent = sent_back(seiten.get(url), "based_on")
    assert (sent["point_label"][0], sent["point_nominal"][:2]) == ("1.125", ["1,1250", "1,005"])
    assert seiten.post(url, sent).status_code == 302
    assert Plan.objects.get().version_id == plan.version_id

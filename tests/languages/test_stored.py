"""What is stored, and what programs read, is the same in any language. It still reads as German."""

import io
import re
from datetime import UTC, datetime
from string import Formatter

import pypdf
import pytest
import time_machine
from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.utils.translation import gettext, override

from calibration.certificates.signing import certificate_file
from calibration.models import Calibration
from calibration.records.sets import change_member
from inventory.languages import stored_sentences
from inventory.languages.retelling import retold, retold_reason
from inventory.models import Gauge, User
from inventory.plans.changing import save_plan
from inventory.register.movements import issue_gauge
from inventory.register.specification import limit_set_for
from tests.files import exported
from tests.lab import NOT_GO, WORN, ago, calibrate, four, master, prefer, register, run, text_of, the

NOON = datetime(2026, 6, 10, 11, tzinfo=UTC)
PINS = [{"nominal": f"3.0{n}", "lower": f"3.0{n}", "upper": f"3.0{n}5"} for n in range(3)]
SAMPLES = {
    **dict.fromkeys(("reading", "limit", "value", "size", "nearest", "step", "disk"), "24.996"),
    **dict.fromkeys(
        ("by", "form", "U", "width", "T", "larger", "rate", "drift", "scatter", "margin"), "1.5 µm"
    ),
    **dict.fromkeys(("date", "due", "early"), "2026-03-14"),
    "n": "3",
    "number": "PG-7.1",
    "member": "Pin 7.1",
    "file": "list.csv",
    "why": "It is retired.",
    "name": "the wear limit",
    "what": "The roundness",
    "jaws": "1.001 + 2 and 3",
    "status": "lost",
}


def a_day_in_the_lab(actor, browser, files, comma):
    """Through the pages where they matter, and otherwise through the functions that they call."""
    browser.post("/gauges/new/", {"number": "PG-1", "designation": "25 H7/g6", "kind": "plug"})
    disk = register("RD-1", "30 h8", kind="reference-disk", sides="go", last_calibrated=ago(9))
    typed = {"go": four(WORN), "not_go": four(NOT_GO), "uncertainty": ["0.0008"], "temperature": ["20.5"]}
    sent = {name: [text.replace(".", comma) for text in texts] for name, texts in typed.items()}
    assert browser.post(f"/gauges/{the().pk}/calibrate/", sent | {"masters": disk.number}).status_code == 302
    issue_gauge(actor=actor, gauge=the(), job="J", concession="Eilig")
    passes = {f"{end}_passes_{stack}": "yes" for end in ("go", "not_go") for stack in ("low", "high")}
    calibrate(register("GG-1", "30 h8"), None, not_go=None, gap_method="stacks", **passes)
    machine = master()
    calibrate(register("PG-2", '0.5000" X GO', kind="plug"), "0.50002", ago(5), not_go=None, masters=["LM-1"])
    calibrate(machine, None, not_go=None, verdict="fail", outside_lab="Lab")
    plan = save_plan(actor=actor, name="Pins", unit="mm", points=PINS, is_set=True)
    pins = register("SET-1", "", kind="other", plan=plan.name)
    calibrate(pins, None, ago(3), not_go=None, points=["3.001", "3.009", "3.021"])
    change_member(actor=actor, gauge=pins, member="3.01 mm", reading="3.011", reason="Neu")
    tighter = [PINS[0] | {"upper": "3.0005"}, *PINS[1:], {"nominal": "4", "lower": "4", "upper": "4.005"}]
    save_plan(actor=actor, plan=plan, name="Pins", unit="mm", points=tighter, is_set=True)
    files.take([{"number": "PG-3", "designation": "25.000/25.021", "kind": "plug", "status": "quarantined"}])
    run("send_alerts")


def our_models():
    return [model for app in ("inventory", "calibration") for model in apps.get_app_config(app).get_models()]


def count_ids_afresh():
    """PostgreSQL's sequences are not rolled back."""
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), our_models()):
            cursor.execute(statement)


def all_that_is_kept(browser, api):
    stored = [
        list(model.objects.order_by("pk").values()) for model in our_models() if model.__name__ != "User"
    ]
    answers = [api.get(f"/api/v1/{name}/").json() for name in ("gauges", "calibrations", "alerts", "audit")]
    downloads = [
        b"".join(browser.get(f"/{name}/export.csv").streaming_content) for name in ("gauges", "calibrations")
    ]
    return stored, answers, downloads, exported(), exported("calibrations")


def test_a_german_users_work_is_kept_exactly_as_an_english_users(admin, pages, api, files):
    kept = []
    for language, comma in (("en", "."), ("de", ",")):
        limit_set_for.cache_clear()
        count_ids_afresh()
        with transaction.atomic(), time_machine.travel(NOON, tick=False), override(language):
            User.objects.update(language=language)
            a_day_in_the_lab(admin, pages, files, comma)
            kept.append(all_that_is_kept(pages, api))
            transaction.set_rollback(True)
    assert kept[0] == kept[1]
    assert "Reading 1 (24.996" in str(kept[1][1])


def test_what_was_stored_in_english_reads_as_german(admin, pages, seiten, files):
    a_day_in_the_lab(admin, pages, files, ".")
    paths = [thing.get_absolute_url() for model in (Gauge, Calibration) for thing in model.objects.all()]
    for path in (
        "/alerts/",
        "/audit/",
        *paths,
        *(f"{gauge.get_absolute_url()}history/" for gauge in Gauge.objects.all()),
    ):
        assert (
            re.findall(r".{20}\b(?:is|the|has|with|from|its|disk)\b.{20}", text_of(seiten.get(path))) == []
        ), path


def test_a_german_certificate_retells_a_sets_record_and_has_room_for_its_labels(admin, pages, files):
    a_day_in_the_lab(admin, pages, files, ".")
    prefer(certificate_language="de")
    pdf, xml = (certificate_file(the("SET-1").calibrations.latest("id"), form)[0] for form in ("pdf", "xml"))
    words = pypdf.PdfReader(io.BytesIO(pdf)).pages[0].extract_text()
    assert "3.02 mm 3,020 … 3,025 mm" in words and "3.01 mm ist neu seit dem 10.06.2026: Neu" in words
    assert "3,009 liegt" in words and "3,009 liegt" in xml.decode()


@pytest.mark.parametrize("english", [*stored_sentences.FINDINGS, *stored_sentences.REASONS])
def test_each_stored_sentence_is_retold_as_it_would_be_said(english):
    values = {name: SAMPLES.get(name, "H7") for _text, name, *_more in Formatter().parse(english) if name}
    stored = english.format(**values)
    with override("de"):
        phrases = {name: gettext(values[name]) for name in values.keys() & {"name", "what", "why"}}
        said = gettext(english).format(**values | phrases | {"jaws": "1,001 + 2 und 3"})
        assert retold(stored) == said != stored
    assert retold(stored) == stored


@pytest.mark.parametrize(
    "typed",
    [
        "Imported from Bosch",
        "Its face has not been measured.",
        "It is retired.",
        "Worn to 24.996 on 2026-03-14.",
    ],
)
def test_a_typed_reason_stays_as_it_is(typed):
    with override("de"):
        assert retold_reason(typed) == typed

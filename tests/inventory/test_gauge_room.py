"""Batches, scans, lists and set-up."""

import io

import pypdf
import pypdfium2
import pytest
import zxingcpp
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from PIL import Image

from inventory.accounts.access import COMMAND_LINE
from inventory.models import Gauge, Location, User
from inventory.register import places
from inventory.register.lookup import by_number, is_a_gauge
from tests.files import exported
from tests.lab import NEAR, PASSWORD, ago, calibrate, prefer, reasons, register, text_of, the
from tests.mailbox import free_port


def numbers(api, query):
    return [gauge["number"] for gauge in api.get(f"/api/v1/gauges/?{query}").json()["results"]]


def test_filters_and_the_order_of_numbers(api, pages):
    register("G-10", parts="4410-B; 7", last_calibrated="2025-07-01", location="Cabinet")
    register("G-9", "12 H7", parts=["4410"], last_calibrated="2026-05-01", location="Turning")
    cabinet, turning = Location.objects.all()
    pages.post(f"/settings/locations/{cabinet.pk}/", {"name": "Cabinet", "parent": turning.pk})
    ring = pages.post(f"/settings/locations/{turning.pk}/", {"name": "Turning", "parent": cabinet.pk})
    assert "cannot lie inside itself" in text_of(ring)
    assert numbers(api, "ordering=number&location=turning") == ["G-9", "G-10"]
    for query in (
        "part=4410-b",
        "due_until=2026-12-31",
        "search=Ø25",
        "location=Cabinet",
        "calibrated_on=2025-07-01",
    ):
        assert numbers(api, query) == ["G-10"]
    first = api.get("/api/v1/gauges/?ordering=number&page_size=1").json()
    (second,) = api.get(first["next"]).json()["results"]
    assert (second["parts"], second["warnings"]) == (["4410-B", "7"], ["due-soon"])
    due = pages.get("/gauges/due/?location=Turning&export=csv").getvalue().decode()
    assert due.splitlines()[1:-3] == ["Turning / Cabinet,G-10,25 H7 Plug,Usable: due soon,,2026-07-01"]


@pytest.mark.parametrize(
    ("action", "typed", "field", "value"),
    [
        ("move", {"location": "Milling"}, "location__name", "Milling"),
        ("hold", {}, "status", "quarantined"),
        ("damaged", {}, "status", "quarantined"),
        ("retire", {}, "status", "retired"),
        ("interval", {"interval_months": "3"}, "due__month", 8),
        ("ordered", {}, "ordered_on__year", 2026),
    ],
)
def test_a_batch_changes_the_gauges_that_it_showed(pages, action, typed, field, value):
    for number in ("A-1", "A-2", "B-1"):
        register(number, last_calibrated="2026-05-01")
    address = f"/gauges/{action}/?all=on&search=A-"
    shown = pages.get(address).context["ids"]
    register("A-3")
    pages.post(address, {"ids": shown, "reason": "Test.", **typed})
    assert sorted(Gauge.objects.filter(**{field: value}).values_list("number", flat=True)) == ["A-1", "A-2"]


@pytest.mark.parametrize(
    "typed",
    [
        "HTTP://H/G/?N=ay-1",
        "httpÖ--h-g-_n´AZß1",
        "httpÖ--h-g-_nÁZß1",
        "httpM!!h!g!§n=QY)&",
        "реезЖ..р.п.,т=ФН-1",
    ],
)
def test_a_label_is_read_under_caps_lock_and_other_layouts(lab, typed):
    register("AY-1")
    assert by_number(typed).number == "AY-1"


def test_a_second_scan_is_no_count_of_parts(pages):
    register(last_calibrated=ago(1))
    register("40312")
    pages.post("/desk/?gauge=PG-1", {"action": "issue", "person": "Line 2"})
    assert "Nothing is booked" in text_of(
        pages.post("/desk/?gauge=PG-1", {"action": "return", "uses": "40312"})
    )
    pages.post("/desk/?gauge=PG-1", {"action": "return", "uses": "40312 parts"})
    assert the().uses == 40312


@pytest.mark.parametrize("label", ["62x29", "tape-12"])
def test_a_new_label_opens_a_status_page_only_while_that_is_allowed(pages, label):
    calibrate(register(), NEAR)
    register("PG-2")
    prefer(public_status=True)
    first, second = pypdfium2.PdfDocument(pages.get(f"/gauges/labels.pdf?format={label}").content)
    assert "DO NOT USE" in second.get_textpage().get_text_range()
    link = zxingcpp.read_barcodes(first.render(scale=300 / 72).to_pil())[0].text
    assert "Usable: near wear limit" in text_of(Client().get(link))
    assert by_number(link) == the()
    assert Client().get(link.replace("PG-1", "PG-2")).status_code == 302
    prefer(public_status=False)
    assert Client().get(link).status_code == 302


def test_a_gauge_keeps_files_and_no_page_among_them_runs(pages, gauge):
    pages.post(f"/gauges/{gauge.pk}/files/", {"upload": SimpleUploadedFile("drawing.html", b"<p>")})
    address = f"/files/{gauge.files.get().pk}/"
    response = pages.get(address)
    assert (response.getvalue(), response["Content-Type"]) == (b"<p>", "application/octet-stream")
    pages.post(address)
    assert pages.get(address).status_code == 404


def test_a_logo_that_cannot_be_set_is_refused(pages, gauge):
    broken = SimpleUploadedFile("logo.png", b"\x89PNG\r\n\x1a\nnothing")
    assert "cannot be read" in text_of(pages.post("/settings/logo/", {"logo": broken}, follow=True))
    picture = io.BytesIO()
    Image.new("RGB", (300, 100), "navy").save(picture, "PNG")
    pages.post("/settings/logo/", {"logo": SimpleUploadedFile("logo.png", picture.getvalue())})
    draft = pages.get(f"/calibrations/{calibrate(gauge).pk}/certificate.pdf").content
    (page,) = pypdf.PdfReader(io.BytesIO(draft)).pages
    assert (len(page.images), "Position 2 · A 90°" in page.extract_text()) == (1, True)


def test_the_test_mail_shows_the_servers_answer(pages, smtp, mailbox, settings):
    def answer():
        return text_of(pages.post("/settings/test-mail/", {"to": "lab@example.com"}, follow=True))

    assert "accepted the mail: 250" in answer()
    assert len(mailbox.messages) == 1
    settings.EMAIL_PORT = free_port()
    assert "could not be used" in answer()


def test_a_new_operator_reports_damage_and_the_trail_tells_of_it(pages, gauge):
    pages.post(
        "/settings/people/", {"username": "op", "role": "operator", "is_active": "on", "password": PASSWORD}
    )
    theirs = Client()
    theirs.force_login(User.objects.get(username="op"))
    calibrate(gauge)
    theirs.post("/gauges/damaged/", {"ids": gauge.pk, "reason": "Dropped."})
    assert reasons() == "held"
    trail = pages.get("/audit/?who=op&action=reported-damaged&export=csv").getvalue().decode().splitlines()
    assert [line.split(",")[-1] for line in trail] == ["What", "Reported PG-1 damaged. Reason: Dropped."]


def nest(name, parent):
    inner, outer = (Location.objects.get(name=one) for one in (name, parent))
    places.place_inside(actor=COMMAND_LINE, location=inner, parent=outer)


def test_a_path_finds_its_location_or_makes_it_inside_the_others(api):
    register("A", location="Turning")
    register("B", location="Cabinet 1")
    nest("Cabinet 1", "Turning")
    assert register("C", location="turning > cabinet 1").location.name == "Cabinet 1"
    assert register("D", location="Milling / Cabinet 1 / Top").location.name == "Milling / Cabinet 1 / Top"
    register("E", location="Cabinet 1 / Top")
    assert [places.path_of(chain) for chain in places.chains().values()] == [
        *("Milling", "Milling / Cabinet 1", "Milling / Cabinet 1 / Top"),
        *("Turning", "Turning / Cabinet 1", "Turning / Cabinet 1 / Top"),
    ]
    assert numbers(api, "ordering=number&location=Turning / Cabinet 1") == ["B", "C", "E"]
    assert numbers(api, "location=Milling") == ["D"]


def test_the_export_carries_the_nesting(db, files):
    def set_up():
        register("A", location="Turning")
        register("B", location="Cabinet 1")
        nest("Cabinet 1", "Turning")

    with transaction.atomic():
        set_up()
        files.take(exported())
        assert (the("B").location.name, Location.objects.count()) == ("Cabinet 1", 2)
        transaction.set_rollback(True)
    with files.elsewhere():
        set_up()
    assert the("B").location.parent == the("A").location


def test_what_could_be_misread_is_refused(api):
    gauge = register()
    assert [api.get(f"/api/v1/gauges/?usable={word}").status_code for word in ("no", "FALSE")] == [400, 200]
    refused = api.patch(f"/api/v1/gauges/{gauge.pk}/", {"parts": ["A, rev B"]}, format="json")
    assert "separate part numbers" in str(refused.json()["parts"])


def test_a_diameter_finds_that_size_alone(api):
    for number, size in (("A", "25 H7"), ("B", "M8x1.25-6H"), ("G-25X", "125 H7"), ("D", "25 g6")):
        register(number, size)
    register("E", "", kind="other", description="Setting ring Ø25 steel")
    assert numbers(api, "ordering=number&search=Ø25") == ["A", "D", "E"]
    assert numbers(api, "search=⌀25mm H7") == ["A"]


def test_a_path_follows_when_what_lies_around_it_changes(pages):
    register(location="Turning / Cabinet 1 / Top")
    pages.post("/settings/locations/", {"name": "Lab / Drawer"})
    turning, cabinet, lab = (Location.objects.get(name=n) for n in ("Turning", "Turning / Cabinet 1", "Lab"))
    pages.post(f"/settings/locations/{turning.pk}/", {"name": "Lathes"})
    assert the().location.name == "Lathes / Cabinet 1 / Top"
    pages.post(f"/settings/locations/{cabinet.pk}/", {"name": "Lathes / Cabinet 1", "parent": lab.pk})
    assert the().location.name == "Lab / Cabinet 1 / Top"
    assert len(places.keys_within("Lab")) == 4


@pytest.mark.parametrize(
    ("typed", "stray"),
    [("1240311", True), ("Anna PG-18", True), ("AnnG-5", True), ("Line 12", False), ("Joanna", False)],
)
def test_a_scan_is_noticed_at_the_end_of_other_text(db, typed, stray):
    for number in ("40311", "PG-18", "G-5", "12", "ANNA"):
        register(number)
    assert is_a_gauge(typed) is stray

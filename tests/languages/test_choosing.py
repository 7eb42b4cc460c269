"""Who is spoken to in which language."""

import io
import struct

import pypdf
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import translation

from calibration.alerts import audience
from calibration.models import Certificate
from inventory.accounts.access import actor_for
from inventory.models import AuditEntry, Preferences, User
from inventory.spreadsheets import gauge_words, jobs
from tests.lab import NEAR, PASSWORD, WORN, calibrate, prefer, register, run, text_of, user


def language_of(response):
    return response.content.decode().partition('<html lang="')[2].partition('"')[0]


def words_in(pdf):
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(pdf)).pages).split())


def test_each_person_chooses_for_themselves(pages, technician, browser_of):
    assert language_of(pages.post("/account/", {"language": "de"}, follow=True)) == "de"
    assert AuditEntry.objects.last().changes == {"language": ["", "de"]}
    assert language_of(browser_of(technician).get("/", HTTP_ACCEPT_LANGUAGE="de")) == "en"
    assert translation.get_language() == "en"
    pages.post("/account/", {"language": "xx"})
    pages.post("/account/", {"email": "new@example.com"})
    assert User.objects.get(username="admin").language == "de"


def test_the_servers_language_is_the_default(pages, api, settings):
    settings.LANGUAGE_CODE = "de"
    assert language_of(pages.get("/")) == "de"
    assert "cannot be read as a size" in str(api.get("/api/v1/limits/?designation=x").json())
    assert language_of(pages.post("/account/", {"language": "en"}, follow=True)) == "en"


@pytest.mark.parametrize(
    ("default", "browser", "shown"),
    [("en", "de-AT,en;q=0.5", "de"), ("en", "fr", "en"), ("de", "", "de"), ("de", "fr,en;q=0.5", "en")],
)
def test_the_sign_in_page_follows_the_browser_or_else_the_default(lab, settings, default, browser, shown):
    settings.LANGUAGE_CODE = default
    assert language_of(Client().get("/sign-in/", HTTP_ACCEPT_LANGUAGE=browser)) == shown


def test_a_catalogue_in_the_data_folder_adds_a_language(pages, settings, tmp_path):
    english, french = b"Today", b"Ce jour"
    head = struct.pack(
        "<11I", 0x950412DE, 0, 1, 28, 36, 0, 0, len(english), 44, len(french), 45 + len(english)
    )
    (folder := tmp_path / "fr/LC_MESSAGES").mkdir(parents=True)
    (folder / "django.mo").write_bytes(head + english + b"\0" + french + b"\0")
    settings.LOCALE_PATHS = [tmp_path]
    assert "Français" in text_of(pages.get("/account/"))
    assert "Ce jour" in text_of(pages.post("/account/", {"language": "fr"}, follow=True))


@pytest.mark.parametrize("default", ["en", "de"])
def test_a_mail_follows_its_recipient(smtp, anna, settings, default):
    settings.LANGUAGE_CODE = default
    bob = actor_for(user("bob", "technician", "bob@example.com"))
    User.objects.filter(username="bob").update(language="en")
    for actor in (anna, bob):
        audience.subscribe(actor=actor)
    calibrate(register(), WORN)
    calibrate(register("1.5"), NEAR)
    run("send_alerts")
    (german,), (english,), (other,) = (smtp.texts(f"{name}@example.com") for name in ("anna", "bob", "lab"))
    assert all(
        part in german for part in ("10.06.2026", "24,996", "24,998 mm", "Abnutzungsgrenze", "1.5  25 H7")
    )
    assert "Reading" not in german and "24.99" not in german
    assert "GO: Reading 1 (24.996) is 1 µm below the wear limit 24.997." in english
    assert other == (german if default == "de" else english)


def test_a_reset_mail_follows_its_recipient_and_not_the_browser(smtp, anna):
    user("bob", "operator", "bob@example.com")
    Client().post("/reset/", {"email": "anna@example.com"})
    Client().post("/reset/", {"email": "bob@example.com"}, HTTP_ACCEPT_LANGUAGE="de")
    assert ["Passwort" in message["Subject"] for message in smtp.messages] == [True, False]
    assert ["Passwort" in text for text in smtp.texts()] == [True, False]


def test_the_lab_chooses_the_language_of_certificates_and_labels(pages, admin, api):
    settings = {
        field.name: field.value() for field in pages.get("/settings/").context["form"] if field.value()
    }
    pages.post(
        "/settings/", settings | {"lab_name": "Lab", "lab_country": "DE", "certificate_language": "de"}
    )
    record = calibrate(register("1.5"), WORN, actor=admin, temperature="20.5", already_corrected=True)
    draft = api.get(f"/api/v1/calibrations/{record.pk}/certificate.pdf").content
    pages.post(f"/calibrations/{record.pk}/sign/", {"password": PASSWORD})
    issued = Certificate.objects.get()
    for words in map(words_in, (draft, bytes(issued.pdf))):
        assert all(part in words for part in ("Kalibrierschein", "10.06.2026", "24,996", "20,5 °C", " 1.5 "))
        assert not any(part in words for part in ("24.99", "2026-06-10", "Reading"))
    xml = bytes(issued.xml).decode()
    assert all(part in xml for part in (">24.996 24.996 24.996 24.996<", ">2026-06-10<", "Abnutzungsgrenze"))
    assert "10.06.2026" in words_in(pages.get("/gauges/labels.pdf?format=62x29").content)


def test_a_german_signer_issues_an_english_certificate(seiten, anna):
    prefer(lab_name="Lab", lab_country="DE")
    record = calibrate(register(), WORN, actor=anna)
    seiten.post(f"/calibrations/{record.pk}/sign/", {"password": PASSWORD})
    words = words_in(bytes(Certificate.objects.get().pdf))
    assert "Reading 1 (24.996) is 1 µm below the wear limit 24.997." in words
    assert "Cal. 2026-06-10" in words_in(seiten.get("/gauges/labels.pdf?format=62x29").content)


def test_a_refusal_speaks_to_the_user_whatever_the_labs_language(pages):
    prefer(certificate_language="de")
    record = calibrate(register(), outside_lab="Elsewhere", verdict="pass")
    assert "Elsewhere made this calibration" in text_of(
        pages.get(f"/calibrations/{record.pk}/certificate.pdf")
    )


def test_a_language_that_is_not_on_offer_is_refused(lab):
    with pytest.raises(ValueError, match="en, de"):
        prefer(certificate_language="xx")
    assert Preferences.current().certificate_language == ""


def test_an_import_speaks_the_language_of_whoever_started_it(seiten, pages):
    said = []
    for browser in (seiten, pages):
        upload = SimpleUploadedFile("list.csv", b"Number,Size,Last calibrated\nPG-1,25 H7,2026-03-14\n")
        url = browser.post("/imports/", {"subject": "gauges", "file": upload}).url
        columns = ("number", "designation", "last_calibrated")
        browser.post(url, {f"column-{n}": name for n, name in enumerate(columns)})
        jobs.run_pending()
        said.append(text_of(browser.get(url)))
    assert "25,001 … 25,005" in said[0] and "14.03.2027" in said[0] and "no word names" not in said[0]
    assert "25.001 … 25.005" in said[1] and "no word names" in said[1]


def test_a_remembered_answer_is_not_given_in_another_language(lab):
    notes = []
    for language in ("de", "en"):
        with translation.override(language):
            notes += gauge_words.meaning("thread ring", "M10x1.5-6G", "").notes
    assert ["is read as" in note for note in notes] == [False, True]


def test_a_download_keeps_the_language_while_it_streams(seiten):
    register()
    assert "Registered" not in (text := b"".join(seiten.get("/audit/?export=csv").streaming_content).decode())
    assert "PG-1" in text and text.lstrip("\ufeff").startswith("Wann,")

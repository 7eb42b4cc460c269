"""Words that a German reader meets away from the main pages."""

import ssl
import subprocess
import sys
from contextlib import suppress
from email.utils import formataddr

import pytest
from django.core.management import CommandError
from django.test import Client
from django.utils.translation import override

from calibration.alerts import audience
from calibration.alerts.letter import _IN_A_SUBJECT
from calibration.models import AlertKind, Mail
from calibration.records.sets import change_member
from gaugebook.accounts import setup_path
from inventory.accounts import mail
from inventory.models import User
from inventory.plans.changing import save_plan
from inventory.spreadsheets.field_words import label_of
from inventory.spreadsheets.importing import importer_for
from tests.catalogue import CATALOGUE, ROOT, entries
from tests.lab import PASSWORD, WORN, ago, calibrate, prefer, register, run, text_of

IMPORT_EVERYTHING = """
import importlib, pkgutil, django
from django.conf import settings
from django.utils.translation import trans_real
from gauges import words

asked = set()
trans_real.gettext = lambda text: asked.add(text) or text
words.translate_with(trans_real.gettext)
django.setup()
for package in ("gauges", "inventory", "calibration"):
    for module in pkgutil.walk_packages([package], f"{package}."):
        importlib.import_module(module.name)
importlib.import_module(settings.ROOT_URLCONF)
print(*asked, sep="\\n")
"""


def test_nothing_is_translated_while_it_is_imported(monkeypatch):
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")
    command = [sys.executable, "-c", IMPORT_EVERYTHING]
    asked = subprocess.check_output(command, cwd=ROOT, text=True)
    # Django asks for a few strings of its own.
    ours = entries((ROOT / CATALOGUE).with_suffix(".mo").read_bytes())
    assert ours.keys() & asked.splitlines() == set()


def test_the_ends_to_renew_are_german(seiten):
    assert "Ausschussseite" in text_of(seiten.get(f"/gauges/{register().pk}/renew/"))


@pytest.mark.parametrize("language", ["en", "de"])
@pytest.mark.parametrize("subject", ["gauges", "calibrations"])
def test_every_field_of_an_import_has_a_label_of_its_own(subject, language):
    with override(language):
        labels = {name: label_of(name) for name in importer_for(subject).fields()}
    assert [name for name, label in labels.items() if label == name or "{" in label] == []
    assert len(set(labels.values())) == len(labels)


def test_a_piece_is_taken_out_in_german_and_stored_in_english(anna, seiten):
    points = [{"nominal": size, "lower": size, "upper": f"{size}.005"} for size in "345"]
    plan = save_plan(actor=anna, name="Pins", unit="mm", points=points, is_set=True)
    pins = register("SET-1", "", kind="other", plan=plan.name)
    assert "„entnommen“" in text_of(seiten.get(f"/gauges/{pins.pk}/calibrate/"))
    record = calibrate(pins, None, not_go=None, points=["3", "4", "Entnommen"])
    assert record.results["points"]["readings"] == ["3", "4", "removed"]
    record = change_member(actor=anna, gauge=pins, member="4 mm", reading="entnommen", reason="Krumm")
    assert "4 mm was taken out" in record.inputs["remarks"]


@pytest.mark.parametrize(
    ("default", "browser", "kept"),
    [("en", "de", "de"), ("de", "en", "en"), ("de", "de", ""), ("en", "fr", "")],
)
def test_the_first_admin_keeps_the_language_of_the_setup(db, settings, default, browser, kept):
    settings.LANGUAGE_CODE = default
    typed = {"username": "eva", "email": "eva@example.com", "password": PASSWORD, "password_again": PASSWORD}
    Client().post(setup_path(), typed, HTTP_ACCEPT_LANGUAGE=browser)
    assert User.objects.get().language == kept


def test_having_nothing_to_sign_is_no_error(pages):
    response = pages.get("/calibrations/sign/?all=on&unsigned=true&since=2026-06-10")
    assert response.status_code == 200 and "Nothing to sign" in text_of(response)


def test_the_audit_trail_names_languages(seiten):
    prefer(certificate_language="de")
    assert text_of(seiten.get("/audit/")).count("„Vorgabe des Servers“ in „Deutsch“") == 2


def test_a_senders_name_is_shown_as_it_was_typed(pages, settings):
    settings.DEFAULT_FROM_EMAIL = formataddr(("Prüflabor Müller", "lab@example.com"))
    assert "Prüflabor Müller &lt;lab@example.com&gt;" in pages.get("/settings/").content.decode()


def untrusted():
    error = ssl.SSLCertVerificationError()
    error.verify_message = "Hostname mismatch, certificate is not valid for 'mail.example.com'."
    return error


@pytest.mark.parametrize("default", ["en", "de"])
@pytest.mark.parametrize(
    ("error", "english", "quoted"),
    [
        (lambda: mail._refusal("535 5.7.8 No. See\n5.7.8 help"), "refused the login", "5.7.8 help"),
        (lambda: mail._refusal("550 5.7.30 Not here."), "takes no password", "550 5.7.30 Not here."),
        (untrusted, "is not trusted", "Hostname mismatch"),
    ],
)
def test_each_reader_is_told_why_a_mail_failed(
    smtp, seiten, pages, settings, monkeypatch, default, error, english, quoted
):
    def fail(_backend):
        raise error()

    settings.LANGUAGE_CODE = default
    monkeypatch.setattr(mail.EmailBackend, "open", fail)
    calibrate(register(), WORN)
    with override(default), suppress(CommandError):
        run("send_alerts")
    failed = Mail.objects.filter(state="failed").first()
    assert english in failed.error
    for path in ("/alerts/", "/alerts/mails/", f"/alerts/mails/{failed.pk}/"):
        text = text_of(seiten.get(path))
        assert quoted in text and english not in text


def test_a_kept_mail_says_when_it_has_been_passed_on(smtp, pages, settings):
    settings.SENDS_MAIL = False
    calibrate(register(), WORN)
    run("send_alerts")
    assert "Kept here" in text_of(pages.get("/alerts/mails/"))
    settings.SENDS_MAIL = True
    run("send_alerts")
    text = text_of(pages.get("/alerts/mails/"))
    assert smtp.messages and "Passed on to a later mail" in text and "Kept here" not in text


def test_a_subject_has_small_letters_after_a_count(smtp, anna):
    audience.subscribe(actor=anna)
    for number in "ABC":
        register(number, last_calibrated=ago(400))
    run("send_alerts")
    assert Mail.objects.get(recipient="anna@example.com").subject == "[Gaugebook] 3 überfällig"


def test_every_kind_of_alert_has_words_for_a_subject():
    assert all(_IN_A_SUBJECT[kind] == kind.label.lower() for kind in AlertKind)


def test_one_english_word_has_the_german_of_its_place(seiten):
    record = calibrate(gauge := register())
    assert "Stornieren" in text_of(seiten.get(record.get_absolute_url()))
    assert "PG-1 kalibrieren" in text_of(seiten.get(f"/gauges/{gauge.pk}/calibrate/"))
    text = text_of(seiten.get("/calculator/?designation=25+H7"))
    assert "Grundlage" in text and "Ra der Gutseite" in text


@pytest.mark.parametrize(
    ("designation", "feature"),
    [("M10x1.5-6H", "Innengewinde"), ("M10x1.5-6g", "Außengewinde"), ("25 H7", "Bohrung")],
)
def test_gauge_rotation_names_the_feature(seiten, designation, feature):
    register("G-1", designation)
    assert feature in text_of(seiten.get("/wear/sizes/"))

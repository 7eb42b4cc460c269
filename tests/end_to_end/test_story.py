"""The main job in a browser: register, calibrate by keyboard, get the wear mail."""

import re

import pytest

from tests.browser import sign_in
from tests.installation import until
from tests.lab import PASSWORD
from tests.releases import lay_down_1_0_0


def send(page, *values):
    """As a measuring cable does."""
    for value in values:
        page.keyboard.type(value)
        page.keyboard.press("Enter")


@pytest.mark.parametrize("setup", ["sqlite", "postgresql and celery"])
def test_the_main_job(install, mailbox, page, setup):
    expect, celery = page.expect, "celery" in setup
    site = install(setup.split()[0], redis=celery)
    site.use_mailbox(mailbox)
    server = site.serve()

    page.goto(until(lambda: re.search(r"http\S+/setup/\S+", server.log.read_text()))[0])
    for name, value in (
        ("username", "admin"),
        ("email", "admin@example.com"),
        ("password", PASSWORD),
        ("password_again", PASSWORD),
    ):
        page.fill(f"[name={name}]", value)
    page.keyboard.press("Enter")
    expect(page.locator("main")).to_contain_text("The register is empty")
    for number, designation, kind, limits in (
        ("PG-001", "25 C9", "", r"GO\s*25.117\s*25.121\s*25.110.*NOT GO\s*25.160\s*25.164"),
        ("SG-002", "270 0/-0.05", "gap", r"GO\s*269.986\s*269.998\s*270.003.*NOT GO\s*269.948\s*269.960"),
    ):
        page.goto(f"{site.url}/gauges/new/")
        page.fill("[name=number]", number)
        page.select_option("[name=kind]", kind)
        page.locator("[name=designation]").press_sequentially(designation)
        expect(page.locator("#preview")).to_contain_text(re.compile(limits, re.S))
        page.get_by_role("button", name="Save").click()
        expect(page.locator("main")).to_contain_text(re.compile(f"{number} is saved.*{limits}", re.S))

    site.run("add_user", "tech", "--role", "technician", typed=PASSWORD)
    sign_in(page, site, "tech")
    page.get_by_role("link", name="Calibrate", exact=True).click()
    expect(page.locator("#scan")).to_be_focused()
    send(page, "pg-001")
    expect(page.get_by_label("GO 1", exact=True)).to_be_focused()
    send(page, "25,1115", "+025.1120", "01A+0025.112", "25.1118")
    send(page, "25.162", "25.1621", "25.1619", "25.162")
    expect(page.locator("#live .verdict")).to_have_text("Pass")
    expect(page.locator("#live")).to_contain_text("Wear used 83 %")
    expect(page.locator("#live")).to_contain_text("GO is near its wear limit")
    page.keyboard.press("Control+s")
    expect(page.locator("main")).to_contain_text("The calibration is saved")
    expect(page.locator("#scan")).to_be_focused()
    page.get_by_role("link", name="PG-001").click()
    expect(page.locator(".answer")).to_contain_text("Usable: near wear limit")

    page.goto(f"{site.url}/calibrate/?gauge=SG-002")
    send(page, "270.0031")
    expect(page.locator("#live")).to_contain_text(
        "Reading 1 (270.0031) is 0.1 µm above the wear limit 270.003."
    )
    send(page, "270.002", "270.002", "270.001", "269.954", "269.954", "269.955", "269.954")
    page.locator("#save").dblclick()
    expect(page.locator("main")).to_contain_text("SG-002 is quarantined")
    page.goto(f"{site.url}/calibrations/")
    expect(page.locator("tbody tr")).to_have_count(2)

    if celery:
        expect(page.locator("main")).to_contain_text("The scheduler has stopped")
        assert not mailbox.messages
        site.start_worker()
        site.start_beat()
    mails = until(lambda: "Found worn out" in (text := "".join(mailbox.texts())) and text)
    assert mails.count("Move it from the workshop to inspection") == 1
    page.goto(re.search(r"its replacement.\s+The workshop has no usable gauge.*\s+(http\S+)", mails)[1])
    expect(page.locator("h1")).to_contain_text("PG-001")


def test_the_main_job_on_an_upgraded_installation(install, database, mailbox, page, tmp_path):
    site, expect = install(database), page.expect
    lay_down_1_0_0(site)
    site.use_mailbox(mailbox)
    assert "CASE-02: " in site.serve().log.read_text()
    sign_in(page, site, "admin")
    page.get_by_role("link", name="See which, and why.").click()
    expect(page.get_by_role("row", name="CASE-02")).to_contain_text("It failed its last calibration.")
    page.get_by_role("button", name="Mark as read").click()
    expect(page.locator("main")).not_to_contain_text("The upgrade changed")

    (tmp_path / "list.csv").write_text("Number,Size,Location\nPG-001,25 H7,Turning\n")
    page.goto(f"{site.url}/imports/")
    page.set_input_files("[name=file]", tmp_path / "list.csv")
    for button in ("Upload", "Preview", "Import", "See the result"):
        page.get_by_role("button", name=button, exact=True).click(timeout=60_000)
    # A mail about all the old gauges lists only the first 200 alerts.
    until(lambda: mailbox.messages)

    page.goto(f"{site.url}/calibrate/?gauge=PG-001")
    send(page, *["24.998"] * 4, *["25.021"] * 4)
    expect(page.locator("#live")).to_contain_text("Wear used 83 %")
    page.keyboard.press("Control+s")
    expect(page.locator("main")).to_contain_text("The calibration is saved")
    until(lambda: re.search(r"PG-001 .*\s+GO measures 24.998 mm", "".join(mailbox.texts())))


def test_enter_never_submits_a_part_filled_form(install, page):
    site = install()
    site.add_admin()
    site.run("add_user", "tech", "--role", "technician", typed=PASSWORD)
    site.serve()
    site.api("gauges/", {"number": "PG-1", "designation": "25 H7"})
    sign_in(page, site, "tech")
    page.goto(f"{site.url}/calibrate/?gauge=PG-1")
    for _press in range(10):
        page.keyboard.press("Enter", delay=60)
    page.expect(page.get_by_label("GO 1", exact=True)).to_be_focused()
    page.get_by_role("button", name="Add a GO position").first.click()
    page.expect(page.get_by_label("GO 5", exact=True)).to_be_focused()
    send(page, "25.003")
    page.expect(page.get_by_label("NOT GO 1", exact=True)).to_be_focused()
    assert site.api("calibrations/")[1]["results"] == []


def test_an_import_through_the_pages(install, page, tmp_path):
    site = install()
    site.run("add_user", "admin", "--role", "admin", typed=PASSWORD)
    site.serve()
    (tmp_path / "list.csv").write_text("Tag;Bezeichnung\nLD-1;Grenzlehrdorn Ø12 H8\n", encoding="cp1252")
    sign_in(page, site, "admin")
    page.get_by_role("button", name="Import a spreadsheet").click()
    page.set_input_files("[name=file]", tmp_path / "list.csv")
    page.get_by_role("button", name="Upload").click()
    page.get_by_label("Tag").select_option("number")
    page.get_by_role("button", name="Preview").click()
    page.expect(page.locator("main")).to_contain_text("GO 12.0025 … 12.0055", timeout=60_000)
    page.get_by_role("button", name="Import", exact=True).click()
    page.get_by_role("button", name="See the result").click()
    page.expect(page.locator("tbody")).to_contain_text("LD-1")


def test_nothing_typed_is_lost_to_a_refusal_or_an_ended_session(install, page):
    site, expect = install(), page.expect
    site.add_admin()
    site.run("add_user", "tech", "--role", "technician", typed=PASSWORD)
    site.serve()
    site.api("gauges/", {"number": "PG-1", "designation": "25 H7"})
    sign_in(page, site, "tech")
    page.goto(f"{site.url}/calibrate/?gauge=PG-1")
    for value in ("25.003", "25.002", "250.03", "25.003", *["25.021"] * 4):
        page.keyboard.type(value)
        page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_label("GO 3", exact=True)).to_be_focused()
    send(page, "25.004")
    expect(page.locator("#brief")).to_have_text("Pass")
    page.context.clear_cookies(name="sessionid")
    page.get_by_role("button", name="Add a GO position").first.click()
    send(page, "25.001")
    expect(page.locator("#unreached")).to_be_visible()
    expect(page.locator("#live")).to_be_empty()
    page.locator("#save").click()
    page.get_by_label("User name").fill("tech")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.locator("#restored")).to_be_visible()
    page.locator("#save").click()
    expect(page.locator("main")).to_contain_text("The calibration is saved")
    (record,) = site.api("calibrations/")[1]["results"]
    assert record["go"]["readings"] == ["25.003", "25.002", "25.004", "25.003", "25.001"]
    page.goto(f"{site.url}/calibrate/?gauge=PG-1")
    expect(page.get_by_label("GO 1", exact=True)).to_have_value("")

"""Every page, empty and full, at desktop and phone width: it fits, and axe-core finds nothing."""

import os
import re
from pathlib import Path

import pytest

from tests.browser import sign_in
from tests.lab import PASSWORD
from tests.releases import lay_down_1_0_0

EMPTY = """/ /gauges/ /gauges/new/ /calibrate/ /calibrations/ /reviews/ /desk/ /wear/ /wear/sizes/
    /wear/dispute/ /wear/backtest/ /alerts/ /alerts/mails/ /alerts/subscriptions/ /calculator/ /imports/
    /plans/ /plans/new/ /gauges/convert/ /gauges/lacking/
    /upgrade/ /audit/ /settings/ /account/ /account/password/"""
# A number in braces stands for that item's id, and after a colon for the id of its last calibration.
FULL = """/gauges/{SIM-001}/calibrate/?by=outside /gauges/{SIM-LM-01}/ /gauges/{SIM-001}/ /gauges/{SIM-006}/
    /gauges/{SIM-001}/edit/ /gauges/{SIM-001}/calibrate/ /gauges/{SIM-006}/calibrate/
    /gauges/{SIM-LM-01}/calibrate/ /gauges/{SIM-001}/status/ /gauges/{SIM-001}/extend/
    /gauges/{SIM-001}/renew/ /gauges/{SIM-001}/timeline/ /events/6/withdraw/ /gauges/{SIM-001}/audit/
    /calibrations/1/ /calibrations/{:SIM-001}/ /calibrations/{:SIM-001}/undo/ /calibrations/{:SIM-001}/accept/
    /calibrations/{:SIM-001}/correct/ /calibrations/{:SIM-001}/void/ /calibrations/{:SIM-001}/sign/
    /calibrations/{:SIM-001}/attach/ /reviews/1/ /alerts/mails/1/ /desk/?gauge=SIM-001 /desk/?gauge=SIM-017
    /calculator/?designation=30+h8&s=0.001 /calculator/order/?designation=30+h8
    /wear/dispute/?designation=25+H7&date=2025-06-01&accepted=SIM-001&rejected=SIM-004"""
THREADS_AND_PLANS = """/gauges/{SIM-025}/ /gauges/{SIM-025}/calibrate/ /calibrations/{:SIM-025}/
    /gauges/{SIM-050}/ /gauges/{SIM-050}/calibrate/ /gauges/{SIM-108}/ /gauges/{SIM-CAL-03}/
    /gauges/{SIM-CAL-03}/calibrate/ /calibrations/{:SIM-CAL-03}/ /gauges/{SIM-PIN-01}/
    /gauges/{SIM-PIN-01}/calibrate/ /gauges/{SIM-PIN-01}/member/ /calibrations/{:SIM-PIN-01}/
    /gauges/{SIM-RUL-01}/ /plans/1/ /plans/3/edit/
    /plans/new/?shape=set&first=1&last=1.1&step=0.05&tolerance=Z+plus
    /calculator/?designation=M10-6g /calculator/order/?designation=1/4-20+UNC-2B"""
GAUGE_ROOM = """/labs/ /labs/dispatches/1/ /labs/back/ /gauges/due/ /desk/issue/ /desk/return/
    /reports/unusable/?since=2020-01-01&until=2099-01-01
    /reports/punctuality/?since=2020-01-01&until=2099-01-01
    /gauges/{SIM-001}/history/ /calibrations/sign/?ids={:SIM-006},{:SIM-025} /calibrations/signed/?ids=1,2
    /settings/people/ /settings/locations/1/"""
ADMIN = """/ /inventory/gauge/ /inventory/gauge/add/ /inventory/gauge/6/change/ /inventory/location/
    /inventory/location/add/ /inventory/user/ /inventory/user/add/ /inventory/apitoken/
    /calibration/calibration/ /calibration/calibration/30/change/"""
# To preload an imported stylesheet, axe-core writes inline styles, which the content security policy forbids.
AXE_OPTIONS = {"resultTypes": ["violations"], "preload": False}

WITH_FIGURES = """/calculator/?designation=M10x1.5-6H /calculator/?designation=125+H7 /gauges/due/ /gauges/6/
    /gauges/16/ /gauges/115/ /calibrations/ /calibrations/30/"""
SCROLLS_SIDEWAYS = """() => [...document.querySelectorAll(".scroll")]
    .some((frame) => frame.scrollWidth > frame.clientWidth + 1)"""

# Words that leave their drawing, button or tile.
CUT_OFF = """() => [...document.querySelectorAll("svg[role=img] text, main button, main [role=button]")]
    .filter((part) => {
        if (!part.ownerSVGElement) return part.scrollWidth > part.clientWidth + 1;
        const { x, width } = part.getBBox();
        return x < -1 || x + width > part.ownerSVGElement.viewBox.baseVal.width + 1;
    })
    .map((part) => part.textContent.trim())"""


class Inspector:
    def __init__(self, page, site):
        axe = pytest.importorskip("axe_playwright_python.sync_playwright", reason="axe-core is not installed")
        self.page, self.site, self.axe, self.faults = page, site, axe.Axe(), []
        self.audits = True

    def look(self, name):
        self.page.wait_for_function("() => !document.querySelector('.htmx-request')")
        for width in (1360, 375):
            self.page.set_viewport_size({"width": width, "height": 700})
            if self.page.evaluate("document.documentElement.scrollWidth") > width:
                self.faults.append((name, width, "too wide"))
            if self.audits:
                self.faults.extend(
                    (name, width, v["id"], v["nodes"][0]["html"][:120])
                    for v in self.axe.run(self.page, options=AXE_OPTIONS).response["violations"]
                )
            self.faults.extend((name, width, "cut off", text) for text in self.page.evaluate(CUT_OFF))
            if folder := os.environ.get("TEST_SCREENSHOTS"):
                picture = f"{width}-{re.sub(r'[^a-z0-9]+', '-', name.lower())[:50]}.png"
                self.page.screenshot(path=Path(folder) / picture, full_page=True)

    def id_of(self, found):
        path = f"/calibrations/?gauge={found[2]}" if found[1] else f"/gauges/?number={found[2]}"
        return re.search(
            r'<th scope="row">\s*<a href="/\w+/(\d+)/', self.page.request.get(self.site.url + path).text()
        )[1]

    def visit(self, paths, *, under="", register="full"):
        for path in paths.split():
            assert self.page.goto(self.site.url + under + re.sub(r"{(:?)(.+?)}", self.id_of, path)).ok, path
            self.look(register + under + path)


@pytest.fixture
def inspector(install, page):
    return Inspector(page, install())


def open_empty(inspector):
    inspector.site.run("add_user", "demo", "--role", "admin", typed=PASSWORD)
    inspector.site.serve()
    sign_in(inspector.page, inspector.site, "demo")


def open_demo(inspector):
    password = re.search(r"password (\S+)", inspector.site.serve("--demo").log.read_text())[1]
    sign_in(inspector.page, inspector.site, "demo", password)


def test_the_pages_before_signing_in(inspector):
    link = re.search(r"/setup/\S+", inspector.site.serve().log.read_text())[0]
    inspector.visit(f"{link} /sign-in/ /reset/", register="empty")
    assert inspector.faults == []


def test_the_pages_of_an_empty_register(inspector):
    open_empty(inspector)
    inspector.visit(EMPTY, register="empty")
    assert inspector.page.goto(f"{inspector.site.url}/gauges/1/").status == 404
    inspector.look("not found")
    assert inspector.faults == []


def test_the_pages_of_a_full_register(inspector):
    open_demo(inspector)
    inspector.visit(f"{EMPTY} {FULL}")
    assert inspector.faults == []


def test_the_pages_of_the_gauge_room(inspector, page):
    open_demo(inspector)
    inspector.visit("/labs/ /gauges/send/?ids=1,2,3")
    page.fill("[name=lab]", "Outside lab")
    page.fill("[name=expected_back]", "2099-01-01")
    page.get_by_role("button", name="Send to an outside lab").click()
    inspector.visit(GAUGE_ROOM)
    assert inspector.faults == []


def test_the_pages_of_threads_and_plans(inspector):
    open_demo(inspector)
    inspector.visit(THREADS_AND_PLANS)
    assert inspector.faults == []


def test_no_table_hides_a_figure_on_a_german_phone(inspector, page):
    open_demo(inspector)
    page.goto(f"{inspector.site.url}/account/")
    page.select_option("[name=language]", "de")
    page.get_by_role("button", name="Save language").click()
    page.get_by_role("button", name="Sprache speichern").wait_for()
    page.set_viewport_size({"width": 390, "height": 700})
    for path in WITH_FIGURES.split():
        assert page.goto(inspector.site.url + path).ok, path
        assert not page.evaluate(SCROLLS_SIDEWAYS), path


def test_the_pages_in_german(inspector, page):
    """Its words are longer. The markup is the same, so axe-core has nothing new to find."""
    open_demo(inspector)
    page.goto(f"{inspector.site.url}/gauges/send/?ids=1,2,3")
    page.fill("[name=lab]", "Outside lab")
    page.fill("[name=expected_back]", "2099-01-01")
    page.get_by_role("button", name="Send to an outside lab").click()
    page.goto(f"{inspector.site.url}/account/")
    page.select_option("[name=language]", "de")
    page.get_by_role("button", name="Save language").click()
    page.expect(page.locator("html")).to_have_attribute("lang", "de")
    inspector.audits = False
    inspector.visit(f"{EMPTY} {FULL} {THREADS_AND_PLANS} {GAUGE_ROOM}", register="german")
    assert inspector.faults == []


def test_the_pages_of_an_upgraded_register(inspector, page):
    site = inspector.site
    lay_down_1_0_0(site)
    site.add_admin()
    site.serve()
    sign_in(page, site, "admin")
    doubted, reopened = (
        site.api(f"{path}")[1]["results"][0]
        for path in ("calibrations/?gauge=CASE-20", "reviews/?gauge=CASE-18-VOIDED")
    )
    numbers = ("CASE-02", "CASE-20", "INTERVAL-LENGTHENED")
    gauges = " ".join(f"/g/?n={number}" for number in numbers)
    paths = (
        f"/ /upgrade/ {gauges} /calibrations/{doubted['id']}/ /reviews/{reopened['id']}/ /desk/?gauge=CASE-20"
    )
    inspector.visit(paths, register="upgraded")
    assert inspector.faults == []


def test_the_admin(inspector):
    open_demo(inspector)
    inspector.visit(ADMIN, under="/admin")
    assert inspector.faults == []


def test_the_steps_of_an_import(inspector, page, tmp_path):
    open_empty(inspector)
    file = tmp_path / "register.csv"
    file.write_text("Number,Size,Status\nPG-1,25 H7,\nPG-2,25 Q7,OK\nGG-1,30 h8,Parked\nT-1,1/4-18 NPT,\n")
    page.goto(f"{inspector.site.url}/imports/")
    page.set_input_files("[name=file]", file)
    for button, heading in (
        ("Upload", "Which column holds what"),
        ("Preview", "Preview: nothing is saved yet"),
        ("Import only the good rows", "Imported"),
    ):
        page.get_by_role("button", name=button).click()
        page.expect(page.get_by_role("heading", name=heading)).to_be_visible(timeout=60_000)
        inspector.look(f"import {heading.lower()}")
    inspector.visit("/gauges/lacking/", register="imported")
    assert inspector.faults == []


def test_the_api_docs(inspector, page):
    open_empty(inspector)
    page.goto(f"{inspector.site.url}/api/v1/docs/")
    page.expect(page.locator("#swagger-ui")).to_contain_text("/api/v1/calibrations/")
    inspector.look("api docs")
    in_swagger_markup = ("heading-order", "nested-interactive", "region")
    assert [fault for fault in inspector.faults if fault[2] not in in_swagger_markup] == []

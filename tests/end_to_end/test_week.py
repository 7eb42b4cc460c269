"""A gauge room's week in a browser, with 600 simulated items. Each job's clicks are counted."""

import io
import os
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path

from pypdf import PdfReader

from tests.browser import sign_in
from tests.lab import PASSWORD

TODAY = datetime.now().astimezone().date()
PLAIN = ("25.003", "25.002", "25.003", "25.002", "25.021", "25.021", "25.022", "25.021")
SIZES = ("M10x1.5-6H", "M8-6g", "1/4-20 UNC-2B", "M12x1.25-6H", "3/8-16 UNC-2A", "M6-6H", "M16-6g")
NAME_THE_LAB = """
from inventory.accounts import access, policy
policy.change_preferences(actor=access.COMMAND_LINE, lab_name="Gauge room", lab_country="DE")
"""


def register():
    """Ten plugs and fifteen threads are overdue. The rest fall due over the coming year."""
    yield "number,designation,kind,description,location,last_calibrated,interval_months"
    for n in range(1, 601):
        size, kind, text = SIZES[n % 7], "", ""
        if n <= 10 or n > 570:
            size = "25 H7"
        elif n > 440:
            size, kind, text = "", "other", "Caliper 0-150 mm"
        last = TODAY - timedelta(400 if n <= 25 else n % 360)
        place = "Lab" if n <= 10 else "Crib" if n <= 25 else f"Plant > Line {n % 4 + 1}"
        yield f"G-{n},{size},{kind},{text},{place},{last},12"


class Clerk:
    def __init__(self, page):
        self.page, self.clicks, self.job = page, Counter(), ""

    def click(self, *steps):
        for step in steps:
            role, name = step.split(":")
            self.page.get_by_role(role, name=name, exact=True).first.click()
            self.clicks[self.job] += 1

    def type(self, *values):
        for value in values:
            self.page.keyboard.type(value)
            self.page.keyboard.press("Enter")

    def fill(self, label, value):
        self.page.get_by_label(label, exact=True).fill(value)
        self.clicks[self.job] += 1

    def choose_all_at(self, location):
        self.click("link:Gauges")
        self.fill("Location", location)
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")
        self.click("checkbox:All that match")

    def sees(self, words):
        self.page.expect(self.page.locator("main")).to_contain_text(words)
        if folder := os.environ.get("TEST_SCREENSHOTS"):
            self.page.screenshot(path=Path(folder) / f"week-{self.job}.png")

    def follow(self, name):
        self.clicks[self.job] += 1
        address = self.page.get_by_role("button", name=name).evaluate("link => link.href")
        return self.page.request.get(address).body()


def test_a_week(install, page):
    site, clerk = install(), Clerk(page)
    site.add_admin()
    site.run("add_user", "tech", "--role", "technician", typed=PASSWORD)
    (site.folder / "list.csv").write_text("\n".join(register()))
    site.run("import_gauges", "list.csv")
    site.run("shell", "-c", NAME_THE_LAB)
    site.serve()
    sign_in(page, site, "tech")
    clerk.job = "home"
    clerk.sees("Overdue (25)")

    clerk.job = "due-list"
    clerk.click("link:Gauges", "link:Due list")
    clerk.sees("Line 4")
    for paper in ("A4", "Letter"):
        printed = page.pdf(format=paper)
        text = " ".join(sheet.extract_text() for sheet in PdfReader(io.BytesIO(printed)).pages)
        assert text.count(site.api("gauges/?number=G-1")[1]["results"][0]["due"]) == 25
        if folder := os.environ.get("TEST_SCREENSHOTS"):
            (Path(folder) / f"week-due-{paper}.pdf").write_bytes(printed)

    clerk.job = "tray"
    clerk.choose_all_at("Lab")
    clerk.click("button:Calibrate")
    for n in range(1, 11):
        page.expect(page.locator("h1 a")).to_have_text(f"G-{n}")
        page.expect(page.get_by_label("GO 1", exact=True)).to_be_focused()
        clerk.type(*PLAIN)
        page.keyboard.press("Control+s")
    clerk.sees("Sign today's records")

    clerk.job = "sign"
    clerk.click("button:Sign today's records")
    page.expect(page.get_by_label("Your password")).to_be_focused()
    clerk.type(PASSWORD)
    clerk.sees("10 records are signed")
    assert len(PdfReader(io.BytesIO(clerk.follow("All as one PDF"))).pages) == 10

    clerk.job = "send"
    clerk.choose_all_at("Crib")
    clerk.click("button:Send to a lab")
    page.expect(page.get_by_label("Lab", exact=True)).to_be_focused()
    page.keyboard.type("Thread lab")
    clerk.fill("Expected back", str(TODAY + timedelta(14)))
    page.keyboard.press("Enter")
    clerk.sees("Dispatch note 1")

    clerk.job = "back"
    clerk.click("link:Gauges", "link:Outside labs", "link:Book back")
    clerk.fill("Calibrated on", str(TODAY))
    files = [{"name": f"G-{n}.pdf", "mimeType": "application/pdf", "buffer": b"%PDF"} for n in range(11, 26)]
    page.set_input_files("#dropped", files)
    clerk.click("button:Set all the rest to Pass", "button:Book back")
    clerk.sees("15 gauges are booked back")

    clerk.job = "box"
    clerk.click("link:Issue and return", "link:Issue a box")
    page.expect(page.locator("main input:focus")).to_be_visible()
    clerk.type("Line 2", *(f"G-{n}" for n in range(1, 21)))
    clerk.sees("20 booked, 0 not booked")

    clerk.job = "audit"
    clerk.click("link:Records", "link:Calibrated on time", "button:Show")
    clerk.sees("Late or still open: 25")

    assert site.api("gauges/?usable=false")[1]["results"] == []
    assert clerk.clicks == {"due-list": 2, "tray": 4, "sign": 2, "send": 5, "back": 6, "box": 2, "audit": 3}

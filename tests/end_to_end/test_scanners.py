"""The desk and the bench in a browser, with devices that type faster than pages load."""

import pytest

from tests.browser import sign_in
from tests.lab import PASSWORD

READINGS = ("25.003", "25.002", "25.004", "25.002", "25.021", "25.02", "25.022", "25.021")


@pytest.fixture
def site(install, page):
    site = install()
    site.add_admin()
    site.run("add_user", "tech", "--role", "technician", typed=PASSWORD)
    site.serve()
    for number in ("PG-1", "PG-10", "40312"):
        site.api("gauges/", {"number": number, "designation": "25 H7"})
    page.add_init_script("delete Element.prototype.checkVisibility")
    sign_in(page, site, "tech")
    return site


def send(page, values, keys, pause=0):
    for value in values:
        page.keyboard.type(value)
        for key in keys.split():
            page.keyboard.press(key)
            page.wait_for_timeout(pause)


def test_a_tray_with_any_cable_and_then_a_box_at_the_desk(site, page):
    page.goto(f"{site.url}/calibrate/tray/?ids=1,2,3")
    for done, (number, keys, pause) in enumerate(
        [("40312", "Enter Enter", 40), ("PG-1", "Tab Enter", 0), ("PG-10", "Enter Enter", 300)]
    ):
        page.expect(page.locator("h1 a")).to_have_text(number)
        page.expect(page.get_by_label("GO 1", exact=True)).to_be_focused()
        send(page, (*READINGS, "25.5"), keys, pause)
        page.expect(page.locator("#surplus")).to_be_visible()
        assert len(site.api("calibrations/")[1]["results"]) == done
        page.keyboard.press("Control+s")
    page.wait_for_url("**/calibrations/?unsigned=true")
    saved = [
        (*r["go"]["readings"], *r["not_go"]["readings"]) for r in site.api("calibrations/")[1]["results"]
    ]
    assert [list(map(float, record)) for record in saved] == [list(map(float, READINGS))] * 3

    page.goto(f"{site.url}/desk/issue/")
    send(page, ["Line 2", "PG-1", "40312", "PG-9", "PG-10"], "Enter Enter")
    page.expect(page.locator("#tally")).to_have_text("3 booked, 1 not booked")
    page.goto(f"{site.url}/desk/return/")
    send(page, ["PG-1", "40312", "PG-10"], "Tab Enter")
    page.expect(page.locator("#tally")).to_have_text("3 booked, 0 not booked")
    assert [(m["person"], m["uses"]) for m in site.api("movements/")[1]["results"]] == [("Line 2", None)] * 3

    page.goto(f"{site.url}/desk/issue/")
    send(page, ["AnnaPG-10"], "Enter")
    page.expect(page.locator("#scanned")).to_contain_text("scanned into the wrong field")
    page.get_by_label("Person").fill("Anna")
    page.locator("h1").click()
    send(page, ["PG-10"], "Enter")
    page.expect(page.locator("#scanned")).to_contain_text("Issued to Anna.")
    page.goto(f"{site.url}/desk/?gauge=PG-10")
    page.get_by_label("Parts gauged").press("Enter")
    page.get_by_label("Parts gauged").fill("7")
    page.keyboard.press("Enter")
    page.expect(page.locator("main")).to_contain_text("PG-10 is back")
    assert [m["uses"] for m in site.api("movements/")[1]["results"] if m["person"] == "Anna"] == [7]

    page.goto(f"{site.url}/gauges/")
    page.get_by_label("All that match").check()
    page.get_by_label("PG-1", exact=True).uncheck()
    page.get_by_role("button", name="Move").click()
    page.expect(page.locator("h1")).to_contain_text("2 gauges")


def test_dropped_certificates_find_their_gauges(site, page):
    site.api(
        "dispatches/", {"lab": "Outside lab", "gauges": ["PG-1", "PG-10"], "expected_back": "2099-01-01"}
    )
    page.goto(f"{site.url}/labs/back/")
    names = ("cert pg_10.pdf", "2026 PG-1.pdf", "invoice.pdf")
    page.set_input_files(
        "#dropped", [{"name": n, "mimeType": "application/pdf", "buffer": b"%PDF"} for n in names]
    )
    page.expect(page.locator("#unmatched")).to_contain_text("invoice.pdf")
    page.fill("[name=date]", site.api("dispatches/1/")[1]["sent_on"])
    page.get_by_role("button", name="Set all the rest to Pass").click()
    page.get_by_role("button", name="Book back").click()
    page.expect(page.locator("main")).to_contain_text("2 gauges are booked back")
    files = {r["gauge"]: r["attachments"][0]["name"] for r in site.api("calibrations/")[1]["results"]}
    assert files == {"PG-1": names[1], "PG-10": names[0]}

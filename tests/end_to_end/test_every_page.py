"""Every page, empty and full, at desktop and phone width: it fits, and axe-core finds nothing."""

import os
import re
from pathlib import Path

import pytest

from tests.lab import PASSWORD

SIGNED_OUT = ["/sign-in/", "/reset/"]
EMPTY = """/ /gauges/ /gauges/new/ /calibrate/ /calibrations/ /reviews/ /desk/ /wear/ /wear/sizes/
    /wear/dispute/ /wear/backtest/ /alerts/ /alerts/mails/ /alerts/subscriptions/ /calculator/ /imports/
    /audit/ /settings/ /account/ /account/password/"""
FULL = """/gauges/6/calibrate/?by=outside
    /gauges/1/ /gauges/6/ /gauges/23/ /gauges/45/ /gauges/6/edit/ /gauges/6/calibrate/
    /gauges/45/calibrate/ /gauges/1/calibrate/ /gauges/6/status/ /gauges/6/extend/ /gauges/6/renew/
    /gauges/6/audit/ /calibrations/1/ /calibrations/30/ /calibrations/30/correct/ /calibrations/30/void/
    /calibrations/30/sign/ /calibrations/30/attach/ /reviews/1/ /alerts/mails/1/ /desk/?gauge=SIM-001
    /desk/?gauge=SIM-018 /calculator/?designation=30+h8&s=0.001 /calculator/order/?designation=30+h8
    /wear/dispute/?designation=25+H7&date=2025-06-01&accepted=SIM-001&rejected=SIM-005"""


@pytest.mark.parametrize("register", ["empty", "full"])
def test_every_page(install, page, register):
    axe = pytest.importorskip(
        "axe_playwright_python.sync_playwright", reason="axe-core is not installed"
    ).Axe()
    site, faults, password = install(), [], PASSWORD
    if register == "full":
        password = re.search(r"password (\S+)", site.serve("--demo").log.read_text())[1]
    else:
        site.run("add_user", "demo", "--role", "admin", typed=password)
        site.serve()

    def look(paths):
        for path in paths:
            assert page.goto(site.url + path).ok, path
            page.wait_for_function("() => !document.querySelector('.htmx-request')")
            for width in (1360, 375):
                page.set_viewport_size({"width": width, "height": 700})
                if page.evaluate("document.documentElement.scrollWidth") > width:
                    faults.append((path, width, "too wide"))
                faults.extend(
                    (path, width, v["id"], v["nodes"][0]["html"][:120])
                    for v in axe.run(page).response["violations"]
                )
                if folder := os.environ.get("TEST_SCREENSHOTS"):
                    name = f"{register}-{width}-{re.sub(r'[^a-z0-9]+', '-', path)[:40]}.png"
                    page.screenshot(path=Path(folder) / name, full_page=True)

    look(SIGNED_OUT)
    page.goto(site.url)
    page.fill("[name=username]", "demo")
    page.fill("[name=password]", password)
    page.keyboard.press("Enter")
    page.wait_for_url(f"{site.url}/")
    look((EMPTY + " " + (FULL if register == "full" else "")).split())
    assert faults == []
    page.goto(f"{site.url}/api/v1/docs/")
    page.expect(page.locator("#swagger-ui")).to_contain_text("/api/v1/calibrations/")

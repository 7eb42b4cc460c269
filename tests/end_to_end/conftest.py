import shutil

import pytest

from tests.installation import POSTGRES, Installation


@pytest.fixture
def install(tmp_path):
    made = []

    def new(database="sqlite", *, redis=False):
        if database == "postgresql" and not POSTGRES:
            pytest.skip("PostgreSQL: set TEST_DATABASE_URL")
        if redis and not shutil.which("redis-server"):
            pytest.skip("redis-server is not installed")
        made.append(site := Installation(tmp_path / f"site-{len(made)}", database))
        site.redis = site.start_redis() if redis else None
        return site

    yield new
    for site in made:
        for process in site.processes:
            print(process.args, process.log.read_text(errors="replace")[-3000:])
        site.close()


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    return request.param


@pytest.fixture
def page():
    """Chromium. Any script error, or breach of the content security policy, fails the test."""
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not installed")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=chromium)
        page, errors = browser.new_page(viewport={"width": 1360, "height": 900}), []
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda message: "Content Security" in message.text and errors.append(message.text))
        # The bound only keeps a broken test from hanging.
        playwright.expect.set_options(timeout=60_000)
        page.expect = playwright.expect
        yield page
        browser.close()
    assert errors == []

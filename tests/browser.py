"""Steps that the browser tests share."""

from tests.lab import PASSWORD


def sign_in(page, site, name, password=PASSWORD):
    page.context.clear_cookies()
    page.goto(site.url)
    page.get_by_label("User name").fill(name)
    page.get_by_label("Password").fill(password)
    page.keyboard.press("Enter")
    page.wait_for_url(f"{site.url}/")

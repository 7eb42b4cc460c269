import re

import pytest
from django.test import Client
from rest_framework.test import APIClient

from gaugebook.accounts import setup_path
from inventory.models import ApiToken, AuditEntry, User
from tests.lab import PASSWORD, calibrate, register, text_of, user

pytestmark = pytest.mark.usefixtures("lab")
FIRST = {"username": "first", "email": "first@example.com", "password": PASSWORD, "password_again": PASSWORD}


def sign_in(name, password):
    return Client().post("/sign-in/", {"username": name, "password": password}).status_code


def test_the_setup_link_works_once_and_expires(client, clock):
    stale = setup_path()
    clock.on(hours=25)
    link = setup_path()
    assert [client.post(url, FIRST).status_code for url in (stale, link[:-3] + "/", link)] == [404, 404, 302]
    assert Client().post(link, FIRST | {"username": "second"}).status_code == 404
    assert list(User.objects.values_list("username", "role")) == [("first", "admin")]


def test_five_wrong_passwords_lock_that_user_out_for_a_while(admin, technician, clock):
    assert [sign_in("admin", "wrong") for _attempt in range(5)] == [200, 200, 200, 200, 429]
    assert (sign_in("admin", PASSWORD), sign_in("tech", PASSWORD)) == (429, 302)
    clock.on(minutes=16)
    assert sign_in("admin", PASSWORD) == 302


def test_a_password_is_reset_by_mail_whatever_host_was_asked(smtp, client, settings):
    settings.ALLOWED_HOSTS = ["*"]
    user("op", "operator", "op@example.com")
    for _attempt in range(2):
        client.post("/reset/", {"email": "op@example.com"}, HTTP_HOST="other.example")
    (text,) = smtp.texts()
    link = re.search(r"http://127.0.0.1:8000(/reset/\S+)", text)[1]
    client.post(client.get(link).url, {"new_password1": "a new one here", "new_password2": "a new one here"})
    assert (sign_in("op", "a new one here"), AuditEntry.objects.last().action) == (302, "password-changed")
    assert "has been used" in text_of(Client().get(link))


def test_tokens_are_stored_hashed_and_can_be_revoked(pages, technician, browser_of):
    secret = pages.post("/account/", {"name": "Machine"}).context["secret"]
    token, api = ApiToken.objects.get(), APIClient(HTTP_AUTHORIZATION=f"Token {secret}")
    assert secret not in str([vars(token), *AuditEntry.objects.values()])
    assert browser_of(technician).post(f"/account/tokens/{token.pk}/revoke/").status_code == 403
    assert api.get("/api/v1/gauges/").status_code == 200
    pages.post(f"/account/tokens/{token.pk}/revoke/")
    assert api.get("/api/v1/gauges/").status_code == 401


def test_a_post_needs_its_csrf_token(admin):
    client = Client(enforce_csrf_checks=True)
    client.force_login(admin.user, "django.contrib.auth.backends.ModelBackend")
    assert client.post("/gauges/new/", {"number": "PG-1", "designation": "25 H7"}).status_code == 403


def test_users_text_stays_text_in_pages_under_a_strict_policy(pages):
    typed = "<script>x</script>"
    figures = {"scheme": "custom", "kind": "plug", "sides": "go", "go_min": "25.001", "go_max": "25.005"}
    gauge = register(typed, typed, location=typed, notes=typed, maker=typed, **figures)
    record = calibrate(gauge, "25", not_go=None, remarks=typed)
    own = [f"/gauges/{gauge.pk}/{page}" for page in ("", "edit/", "calibrate/", "status/", "audit/")]
    for url in (
        *own,
        record.get_absolute_url(),
        "/",
        "/gauges/",
        "/alerts/",
        "/wear/",
        "/reviews/",
        f"/desk/?gauge={typed}",
    ):
        response = pages.get(url)
        assert b"&lt;script&gt;x" in response.content and typed.encode() not in response.content, url
        assert (
            response["Content-Security-Policy"].startswith("default-src 'self';")
            and "unsafe" not in response["Content-Security-Policy"]
        )

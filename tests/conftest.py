import gc
import os
from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.core.cache import cache
from django.test import Client, TransactionTestCase
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings
from rest_framework.test import APIClient

from inventory.accounts import people
from inventory.accounts.access import actor_for
from inventory.database import guards
from tests.files import Files
from tests.lab import PASSWORD, register, user
from tests.mailbox import Mailbox

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
hypothesis_settings.load_profile("seeded")

_flush = TransactionTestCase._fixture_teardown


def _flush_past_the_guards(self):
    guards.lift()
    _flush(self)


TransactionTestCase._fixture_teardown = _flush_past_the_guards


def pytest_collection_finish():
    """Spare the garbage collector from searching the imported modules again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_sessionfinish(session):
    if hasattr(session.config, "workerinput"):
        return  # The process that started the workers has all their reports, and gives the exit status.
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("TEST_NO_SKIPS") and reporter.stats.get("skipped"):
        reporter.write_line("\nTEST_NO_SKIPS is set, and tests were skipped.", red=True)
        session.exitstatus = 1


class Clock:
    def __init__(self, traveller):
        self.traveller = traveller

    def on(self, **span):
        self.traveller.shift(timedelta(**span))


@pytest.fixture
def clock():
    """Noon on Wednesday 2026-06-10, and running."""
    with time_machine.travel(datetime(2026, 6, 10, 10, tzinfo=UTC)) as traveller:
        yield Clock(traveller)


@pytest.fixture
def lab(db, clock, settings, tmp_path):
    """An empty installation on a known day."""
    settings.DATA_DIR = tmp_path / "data"
    cache.clear()


@pytest.fixture
def gauge(lab):
    return register()


@pytest.fixture
def admin(lab):
    return actor_for(user("admin", "admin"))


@pytest.fixture
def technician(lab):
    return actor_for(user("tech", "technician"))


@pytest.fixture
def browser_of(lab):
    def signed_in(actor):
        client = Client()
        assert client.post("/sign-in/", {"username": actor.name, "password": PASSWORD}).status_code == 302
        return client

    return signed_in


@pytest.fixture
def pages(admin, browser_of):
    return browser_of(admin)


@pytest.fixture
def api_of(lab):
    def with_token(actor):
        return APIClient(
            HTTP_AUTHORIZATION=f"Token {people.create_token(actor=actor, user=actor.user, name='test')}"
        )

    return with_token


@pytest.fixture
def api(admin, api_of):
    return api_of(admin)


@pytest.fixture
def mailbox():
    box = Mailbox()
    box.start()
    yield box
    box.hangs = False
    box.stop()


@pytest.fixture
def smtp(lab, mailbox, settings):
    settings.SENDS_MAIL, settings.EMAIL_BACKEND = True, "inventory.accounts.mail.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", mailbox.port
    settings.GAUGEBOOK_ALERT_TO = ["lab@example.com"]
    return mailbox


@pytest.fixture
def files(lab, tmp_path):
    return Files(tmp_path)

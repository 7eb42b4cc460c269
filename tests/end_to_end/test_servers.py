"""Gaugebook with the real servers around it, where they do not behave as one would assume."""

import http.client
import json
import os
import shutil
import signal
import socket
import time
from contextlib import ExitStack, closing
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.certificates import self_signed
from tests.installation import POSTGRES, Pages, until
from tests.lab import PASSWORD
from tests.mailbox import free_port

GUNICORN = ("--config", Path(__file__).parents[2] / "deploy/gunicorn.conf.py", "gaugebook.wsgi")


@pytest.mark.parametrize("server", ["gunicorn", "serve"])
def test_a_chunked_body_is_read_within_the_limit_on_a_connection_that_has_been_idle(install, server):
    site = install()
    site.add_admin()
    if server == "serve":
        site.serve()
    else:
        home = site.folder / "home"
        site.env |= {"WEB_BIND": f"127.0.0.1:{site.port}", "WEB_CONCURRENCY": "1", "HOME": str(home)}
        site.start("gunicorn", *GUNICORN)
    until(lambda: site.api("gauges/", {"number": "PG-1", "designation": "25 H7"}))
    headers = {"Authorization": f"Token {site.token}", "Content-Type": "application/json"}

    def patch(*chunks):
        connection.request("PATCH", "/api/v1/gauges/1/", iter(chunks), headers)
        response = connection.getresponse()
        return response.status, json.load(response)

    with closing(http.client.HTTPConnection("127.0.0.1", site.port)) as connection:
        assert patch(b'{"status": ', b'"quarantined"}')[1]["status"] == "quarantined"
        time.sleep(4)
        assert patch(b'{"notes": "', b"x" * 2**20, b'"}')[0] == 413
    assert not (site.folder / "home").exists()


def test_serve_holds_400_connections_and_keeps_its_port(install):
    site = install()
    site.serve()
    with ExitStack() as stack:
        for _n in range(400):
            stack.enter_context(socket.create_connection(("127.0.0.1", site.port)))
        with closing(http.client.HTTPConnection("127.0.0.1", site.port, timeout=60)) as connection:
            connection.request("GET", "/healthz")
            assert connection.getresponse().status == 200
    assert "Cannot listen" in site.run("serve", "--port", site.port, check=False).stderr


@pytest.mark.parametrize("fault", ["no worker", "frozen Redis"])
def test_an_import_does_not_wait_for_ever(install, fault):
    site = install(redis=True)
    site.add_admin()
    site.run("add_user", "admin", "--role", "admin", typed=PASSWORD)
    site.serve()
    if fault == "frozen Redis":
        site.redis.send_signal(signal.SIGSTOP)
        assert site.api("/healthz")[1]["broker"] == "down"
    Pages(site, PASSWORD).import_file(b"number,designation\nPG-1,25 H7\n")
    assert until(lambda: site.api("gauges/?number=PG-1")[1]["results"])


def test_celery_checks_the_certificate_of_redis(install):
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    site, port = install(), free_port()
    certificate, key = self_signed(site.folder)
    tls = (
        "--tls-port",
        port,
        "--tls-cert-file",
        certificate,
        "--tls-key-file",
        key,
        "--tls-auth-clients",
        "no",
    )
    redis = site.start("redis-server", "--bind", "127.0.0.1", "--port", 0, "--save", "", *tls)
    until(lambda: "Ready to accept" in redis.log.read_text())
    code = (
        "from gaugebook import celery, health; print(health._broker()); "
        "celery.app.connection().ensure_connection(max_retries=0)"
    )
    site.env["REDIS_URL"] = f"rediss://127.0.0.1:{port}/0"
    done = site.run("shell", "--no-imports", "--command", code, check=False)
    assert (done.stdout, "certificate verify failed" in done.stderr) == ("down\n", True)
    site.env["REDIS_URL"] += f"?ssl_ca_certs={certificate}"
    assert site.run("shell", "--no-imports", "--command", code).stdout == "ok\n"


def test_a_database_that_is_not_utf_8_is_named(install):
    site = install("postgresql")
    site._on_postgres(f"DROP DATABASE {site.database_name}")
    site._on_postgres(f"CREATE DATABASE {site.database_name} ENCODING LATIN1 LOCALE 'C' TEMPLATE template0")
    said = site.run("serve", "--port", site.port, check=False).stderr
    assert ("encoding is LATIN1" in said, "Traceback" in said) == (True, False)


def test_behind_a_pooler_that_starts_late(install):
    if not shutil.which("pgbouncer"):
        pytest.skip("pgbouncer is not installed")
    site, port, real = install("postgresql"), free_port(), urlsplit(POSTGRES)
    site.env["DATABASE_URL"] = f"postgres://any@127.0.0.1:{port}/pooled"
    upgrade = site.start("gaugebook", "upgrade", "--wait")
    until(lambda: "Waiting for the database" in upgrade.log.read_text())
    login = f"user={real.username}" + f" password={real.password}" * bool(real.password)
    # Dropping every session's state after each transaction does at once what a busy pool does by chance.
    (site.folder / "pool.ini").write_text(
        f"[databases]\npooled = host={real.hostname} port={real.port or 5432} "
        f"dbname={site.database_name} {login}\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
        "pool_mode = transaction\nserver_reset_query_always = 1\n"
    )
    site.start("pgbouncer", *["--user", "nobody"] * (os.getuid() == 0), "pool.ini")
    assert upgrade.wait() == 0
    (site.folder / "list.csv").write_text("number,designation\nPG-1,25 H7\n")
    site.run("import_gauges", "list.csv")
    assert "PG-1" in site.run("export_gauges").stdout
    site.run("backup", "backup.zip")


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252", "utf-8-sig"])
def test_a_settings_file_from_windows_is_read(install, encoding):
    site = install()
    (site.folder / "data").mkdir()
    (site.folder / "data/settings.env").write_text("# Büro\r\nexport GAUGEBOOK_SCHEME=für\r\n", encoding)
    assert "GAUGEBOOK_SCHEME must be one of" in site.run("upgrade", check=False).stderr


def test_a_settings_file_that_cannot_be_read_is_named(install):
    site = install()
    (site.folder / "data/settings.env").mkdir(parents=True)
    assert site.run("upgrade", check=False).stderr.endswith("settings.env cannot be read: Is a directory.\n")

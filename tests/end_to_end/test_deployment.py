"""The very commands and settings of `deploy/`, run as ordinary processes."""

import re
import shlex
import shutil
import socket
import ssl
import urllib.request
from pathlib import Path

import psutil
import pytest

from tests.installation import until
from tests.mailbox import free_port

DEPLOY = Path(__file__).parents[2] / "deploy"


@pytest.fixture
def services():
    return pytest.importorskip("yaml", reason="PyYAML is not installed").safe_load(
        (DEPLOY / "compose.yaml").read_text()
    )["services"]


def test_systemd_and_the_image_run_the_same_commands_as_compose(services):
    units = {path.stem.split("-")[1]: path.read_text() for path in DEPLOY.glob("systemd/*.service")}
    commands = {
        name: re.search(r"ExecStart=/opt/gaugebook/bin/(.*)", unit)[1] for name, unit in units.items()
    }
    assert commands == {name: services[name]["command"] for name in ("upgrade", "web", "worker", "beat")}
    assert str(services["web"]["command"].split()).replace("'", '"') in (DEPLOY / "Dockerfile").read_text()


def test_the_whole_stack_behind_tls(install, mailbox, services):
    if not shutil.which("caddy"):
        pytest.skip("caddy is not installed")
    site = install("postgresql", redis=True)
    example = dict(
        line.split("=", 1) for line in (DEPLOY / "example.env").read_text().splitlines() if line[:1].isupper()
    )
    public = f"https://localhost:{free_port()}"
    site.env = (
        example
        | site.env
        | {"GAUGEBOOK_URL": f"{public}/", "WEB_BIND": f"127.0.0.1:{site.port}", "HOME": str(site.folder)}
    )
    site.env |= {
        "PROXY_TO": site.env["WEB_BIND"],
        "PROXY_BIND": "127.0.0.1",
        "PROXY_HTTP_PORT": str(free_port()),
    }
    site.env |= dict.fromkeys(("XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(site.folder))
    site.use_mailbox(mailbox)

    def here(words):
        return [
            re.sub("/etc/(gaugebook|caddy)", str(DEPLOY), word).replace(":8000", f":{site.port}")
            for word in words
        ]

    def start(name):
        return site.start(*here(shlex.split(services[name]["command"])))

    def healthy(name):
        program, *arguments = here(services[name]["healthcheck"]["test"][1:])
        return site.run(*arguments, program=program, check=False).returncode == 0

    assert [process.wait() for process in (start("upgrade"), start("upgrade"))] == [0, 0]
    assert "no issues (0 silenced)" in site.run("check", "--deploy", "--fail-level", "WARNING").stdout
    site.add_admin()
    web, *_others = map(start, ("web", "worker", "beat", "proxy"))
    until(lambda: healthy("web") and healthy("worker") and site.api("/healthz?strict")[0] == 200)
    assert len(psutil.Process(web.pid).children()) >= 2

    trusting = ssl.create_default_context(cafile=site.folder / "caddy/pki/authorities/local/root.crt")
    site.opener = urllib.request.build_opener(
        urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=trusting)
    )
    site.url = public
    with until(lambda: site.opener.open(f"{public}/sign-in/")) as response:
        assert "Secure" in response.headers["Set-Cookie"] and response.headers["Strict-Transport-Security"]
    assert b"--pico" in site.api("/static/gaugebook/site.css")[1]
    site.worn_gauge("PG-1")
    assert f"{public}/gauges/1/" in until(lambda: "".join(mailbox.texts()))
    assert site.run("setup_link").stdout.startswith(f"{public}/setup/")


def test_caddy_serves_an_ip_address_behind_nat_and_reloads(install):
    if not shutil.which("caddy"):
        pytest.skip("caddy is not installed")
    site, port = install(), free_port()
    site.serve()
    # Caddy sees itself at 127.0.0.1, and people reach it at another address.
    site.env |= dict.fromkeys(("HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(site.folder)) | {
        "GAUGEBOOK_URL": f"https://127.0.0.2:{port}/",
        "PROXY_TO": f"127.0.0.1:{site.port}",
        "PROXY_BIND": "127.0.0.1",
        "PROXY_HTTP_PORT": str(free_port()),
        "PROXY_ADMIN": f"unix/@gaugebook-test-{port}",
        "PROXY_PORT": "443",
    }
    script = DEPLOY / "proxy.sh"
    assert f"Set PROXY_PORT={port}" in site.run(script, "run", program="sh", check=False).stderr
    site.env["PROXY_PORT"] = str(port)
    site.start("sh", script, "run")

    def shake_hands():
        trusting = ssl.create_default_context(cafile=site.folder / "caddy/pki/authorities/local/root.crt")
        with trusting.wrap_socket(
            socket.create_connection(("127.0.0.1", port)), server_hostname="127.0.0.2"
        ) as tls:
            return tls.getpeercert()["subjectAltName"]

    assert until(shake_hands) == (("IP Address", "127.0.0.2"),)
    site.run(script, "reload", "--force", program="sh")
    assert until(shake_hands)

"""A whole installation as real processes on loopback, with a data folder and database of its own."""

import http.cookiejar
import json
import os
import shutil
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit
from uuid import uuid4

import psutil
import psycopg

from tests.mailbox import free_port

BIN = Path(os.environ.get("TEST_BIN") or Path(sys.executable).parent)
POSTGRES = os.environ.get("TEST_DATABASE_URL", "")
LOCAL = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def until(condition, seconds=90):
    """Wait for something to come true. The bound only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(OSError):
            if found := condition():
                return found
        time.sleep(0.05)
    raise AssertionError("it never came true")


class Installation:
    def __init__(self, folder, database="sqlite"):
        self.folder, self.port, self.processes, self.token = Path(folder), free_port(), [], ""
        self.folder.mkdir(parents=True, exist_ok=True)
        self.url, self.opener = f"http://127.0.0.1:{self.port}", LOCAL
        ours = ("GAUGEBOOK_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "EMAIL_URL", "PYTHONPATH")
        self.env = {name: value for name, value in os.environ.items() if not name.startswith(ours)} | {
            "GAUGEBOOK_DATA_DIR": str(self.folder / "data"),
            "GAUGEBOOK_TICK_SECONDS": "1",
            "GAUGEBOOK_LEASE_SECONDS": "5",
            "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}",
        }
        self.database_name = f"test_gaugebook_{uuid4().hex}" if database == "postgresql" else ""
        if self.database_name:
            self._on_postgres(f"CREATE DATABASE {self.database_name}")
            self.env["DATABASE_URL"] = urlsplit(POSTGRES)._replace(path=f"/{self.database_name}").geturl()

    def _on_postgres(self, statement):
        with psycopg.connect(POSTGRES, autocommit=True) as connection:
            connection.execute(statement)

    def close(self):
        for process in self.processes:
            self.kill(process)
        if self.database_name:
            self._on_postgres(f"DROP DATABASE {self.database_name} WITH (FORCE)")

    def run(self, *arguments, check=True, typed="", program="gaugebook"):
        command = [shutil.which(program, path=self.env["PATH"]), *map(str, arguments)]
        done = subprocess.run(
            command, env=self.env, cwd=self.folder, input=typed, capture_output=True, encoding="utf-8"
        )
        assert not check or done.returncode == 0, done.stderr
        return done

    def start(self, program, *arguments):
        log = self.folder / f"{len(self.processes)}.log"
        with log.open("w") as file:
            command = [shutil.which(program, path=self.env["PATH"]), *map(str, arguments)]
            process = subprocess.Popen(
                command, env=self.env, cwd=self.folder, stdin=subprocess.DEVNULL, stdout=file, stderr=file
            )
        process.log = log
        self.processes.append(process)
        return process

    def kill(self, process):
        """With no warning, and its children too."""
        if process.poll() is None:
            for member in [
                psutil.Process(process.pid),
                *psutil.Process(process.pid).children(recursive=True),
            ]:
                with suppress(psutil.Error):
                    member.kill()
        process.wait()

    def serve(self, *flags):
        process = self.start("gaugebook", "serve", "--port", self.port, *flags)
        until(lambda: process.poll() is not None or self.api("/healthz")[0] == 200)
        assert process.poll() is None, process.log.read_text()
        return process

    def use_mailbox(self, mailbox, *recipients):
        self.env |= {
            "EMAIL_URL": f"smtp://127.0.0.1:{mailbox.port}",
            "GAUGEBOOK_ALERT_TO": ",".join(recipients or ["lab@example.com"]),
        }

    def start_redis(self):
        port = urlsplit(self.env.setdefault("REDIS_URL", f"redis://127.0.0.1:{free_port()}/0")).port
        process = self.start("redis-server", "--bind", "127.0.0.1", "--port", port, "--save", "")
        until(lambda: "Ready to accept" in process.log.read_text())
        return process

    def start_worker(self):
        return self.start(
            "celery",
            "--app",
            "gaugebook",
            "worker",
            "--concurrency",
            1,
            "--hostname",
            uuid4().hex,
            "--without-mingle",
        )

    def start_beat(self):
        return self.start("celery", "--app", "gaugebook", "beat")

    def add_admin(self):
        self.token = self.run("add_user", "robot", "--role", "admin", "--token").stdout.splitlines()[-1]

    def api(self, path, body=None, *, token=None, method=None):
        """Status and JSON. A path with no leading slash is under the API."""
        request = urllib.request.Request(
            self.url + (path if path.startswith("/") else f"/api/v1/{path}"),
            data=None if body is None else json.dumps(body).encode(),
            headers={"Authorization": f"Token {token or self.token}", "Content-Type": "application/json"},
            method=method,
        )
        try:
            response = self.opener.open(request, timeout=120)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            content = response.read()
            return response.status, json.loads(content) if "json" in response.headers[
                "Content-Type"
            ] else content

    def worn_gauge(self, number, size="24.998"):
        assert self.api("gauges/", {"number": number, "designation": "25 H7"})[0] == 201
        assert (
            self.api("calibrations/", {"gauge": number, "go": [size] * 4, "not_go": ["25.021"] * 4})[0] == 201
        )


class Pages:
    """The pages over plain HTTP, signed in as admin."""

    def __init__(self, site, password):
        self.site, self.cookies = site, http.cookiejar.CookieJar()
        self.open = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(self.cookies)
        ).open
        self.get("/sign-in/")
        self.post("/sign-in/", username="admin", password=password)

    def get(self, path):
        return self.open(self.site.url + path).read().decode()

    def post(self, path, body=None, content_type="application/x-www-form-urlencoded", **fields):
        headers = {
            "X-CSRFToken": next(c.value for c in self.cookies if c.name == "csrftoken"),
            "Content-Type": content_type,
        }
        return self.open(
            urllib.request.Request(
                self.site.url + path, body or urllib.parse.urlencode(fields, True).encode(), headers
            )
        )

    def import_file(self, content):
        body = (
            b'--x\r\nContent-Disposition: form-data; name="file"; filename="list.csv"\r\n\r\n'
            + content
            + b"\r\n--x--\r\n"
        )
        path = urllib.parse.urlsplit(self.post("/imports/", body, "multipart/form-data; boundary=x").url).path
        self.post(path, **{"column-0": "number", "column-1": "designation"})
        until(lambda: "nothing is saved yet" in self.get(path))
        self.post(path, commit="all")
        return path

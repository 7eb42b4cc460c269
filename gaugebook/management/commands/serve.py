import socket
import sys
from argparse import ArgumentParser
from contextlib import suppress
from typing import Any

import waitress
from django.conf import settings
from django.core.wsgi import get_wsgi_application

from gaugebook import accounts, demo, scheduler
from gaugebook.middleware import largest_upload
from gauges.refusal import Refusal
from inventory.accounts import people
from inventory.management.base import Command as Base
from inventory.models import Preferences
from inventory.timeline import upgrade

LOOPBACK = ("127.0.0.1", "localhost", "::1")
EVERYWHERE = ("0.0.0.0", "::")
# A browser keeps up to six open. Windows can watch 512 sockets at most.
MOST_CONNECTIONS = 500


def _sockets(host: str, port: int) -> list[socket.socket]:
    """Bound here, since on Windows the way that waitress binds lets a second server take the same port."""
    if not 0 <= port < 2**16:
        raise ValueError("there is no such port")
    found = socket.getaddrinfo(
        None if host == "*" else host, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE
    )
    addresses = {(family, address[:2]) for family, *_rest, address in found}
    return [socket.create_server(address, family=family) for family, address in addresses]


def _allow_open_files() -> None:
    """macOS starts a process with 256."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 2 * MOST_CONNECTIONS), hard))


class Command(Base):
    help = "Migrate and serve. With no REDIS_URL, this also sends the alerts."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.allow_abbrev = False
        parser.add_argument(
            "--host", default="127.0.0.1", help="0.0.0.0 lets other machines on the network in"
        )
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument(
            "--demo", action="store_true", help="simulated gauges, in a data folder of their own"
        )

    def run(self, **options: Any) -> None:
        host, port = options["host"], options["port"]
        _allow_open_files()
        if host not in LOOPBACK:
            # People will come by any of this machine's names. No link is ever built from a request's Host.
            settings.ALLOWED_HOSTS = ["*"]
        try:
            server = waitress.create_server(
                get_wsgi_application(),
                sockets=_sockets("127.0.0.1" if host == "localhost" else host, port),
                threads=8,
                connection_limit=MOST_CONNECTIONS,
                asyncore_use_poll=True,
                max_request_body_size=2 * largest_upload(),
                clear_untrusted_proxy_headers=not settings.GAUGEBOOK_URL.startswith("https:"),
            )
        except (OSError, ValueError, OverflowError) as error:
            raise Refusal(
                f"Cannot listen on {host}, port {port}: {error}. Choose another with --host or --port."
            ) from None
        name = socket.gethostname() if host in EVERYWHERE else f"[{host}]" if ":" in host else host
        address = f"http://{name}:{getattr(server, 'effective_port', port)}"
        base_url = Preferences.objects.update_or_create(pk=1, defaults={"served_at": address})[0].base_url
        if options["demo"]:
            self.say("Simulating a register…")
            self.say(demo.prepare())
        self.say(f"Gaugebook is at {base_url}/\nIts data is in {settings.DATA_DIR}")
        for line in upgrade.report():
            self.say(line)
        if not people.can_anyone_administer():
            self.say(f"Create the admin with this one-time link:\n  {base_url}{accounts.setup_path()}")
        if not settings.SENDS_MAIL:
            self.say("EMAIL_URL is not set: mails are kept on the Alerts page, and none leave.")
        if settings.CELERY_BROKER_URL:
            self.say("REDIS_URL is set: alerts need a Celery worker and beat.")
        else:
            scheduler.start()
        with suppress(KeyboardInterrupt):
            server.run()

    def say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()

"""A real SMTP server on loopback, which a test can stop, make refuse, or make hang."""

import asyncio
import email
import email.policy
import socket

from aiosmtpd.controller import Controller


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Mailbox:
    def __init__(self):
        self.port, self.messages, self.refuses, self.hangs = free_port(), [], set(), False
        self._controller = None

    async def handle_RCPT(self, _server, _session, envelope, address, _options):
        if address in self.refuses:
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, _server, _session, envelope):
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        while self.hangs:
            await asyncio.sleep(0.05)
        return "250 OK"

    def start(self, **options):
        self._controller = Controller(
            self, hostname="127.0.0.1", port=self.port, server_hostname="localhost", **options
        )
        self._controller.start()

    def stop(self):
        if self._controller:
            self._controller.stop()
        self._controller = None

    def texts(self, to=None):
        return [m.get_body(["plain"]).get_content() for m in self.messages if to in (None, m["To"])]

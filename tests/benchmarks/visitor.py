"""One person at an installation, signed in as its admin, with a stopwatch."""

import time
import urllib.error
import urllib.request
from typing import NamedTuple
from uuid import uuid4

from tests.benchmarks.registers import designation_of, limits_of
from tests.installation import Pages

PASSWORD = "only for the benchmark"


class Answer(NamedTuple):
    status: int
    seconds: float
    size: int


class Visitor(Pages):
    def __init__(self, site):
        super().__init__(site, PASSWORD)

    def visit(self, address):
        """A page, a file or a list of the API. A redirection is followed, and counts."""
        headers = {"Authorization": f"Token {self.site.token}"}
        start = time.perf_counter()
        try:
            response = self.open(urllib.request.Request(self.site.url + address, headers=headers))
        except urllib.error.HTTPError as error:
            response = error
        with response:
            size = len(response.read())
        return Answer(response.status, time.perf_counter() - start, size)


def save(pages, n):
    """A passing calibration of the nth gauge of the register's file."""
    readings = {
        member.value: [str(end.zone.middle)] * 4
        for member, end in limits_of(designation_of(n)).members.items()
    }
    with pages.post(f"/gauges/{n + 1}/calibrate/", entry_key=uuid4().hex, **readings) as response:
        response.read()
    assert "/calibrations/" in response.url

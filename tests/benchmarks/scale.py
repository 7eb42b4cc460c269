"""A large register beside one of 1,000 gauges, both with ten calibrations a gauge, served side by side."""

import statistics
import time
from contextlib import ExitStack, closing
from pathlib import Path
from uuid import uuid4

from tests.benchmarks.registers import (
    calibrations_file,
    designation_of,
    gauges_file,
    inside,
    judged,
    limits_of,
)
from tests.installation import Installation, Pages

SMALL, LARGE = 1000, {"sqlite": 10_000, "postgresql": 100_000}
VISITS, ROUNDS = 10, 40
PASSWORD = "only for the benchmark"
# Each page with the bound on its ratio.
PAGES = {
    "/": 1.5,
    "/gauges/": 1.5,
    "/gauges/?sort=due": 1.5,
    "/gauges/?sort=-wear": 1.5,
    "/gauges/?sort=size": 1.5,
    "/gauges/?sort=location": 1.5,
    "/gauges/?status=quarantined": 1.5,
    "/gauges/?location=Cell+4": 1.5,
    "/gauges/?kind=gap&use=workshop": 1.5,
    "/gauges/?kind=rod": 1.5,
    "/gauges/?needs=near-limit": 1.5,
    "/gauges/?needs=overdue&sort=due": 1.5,
    "/gauges/500/": 1.5,
    "/gauges/?search=SIM-000777": 3,
    "/gauges/?search=25+H7": 3,
    "/gauges/?search=maker": 3,
    "/gauges/?search=nowhere": 3,
}


def fill(site, count):
    site.env |= {"GAUGEBOOK_TICK_SECONDS": "3600", "GAUGEBOOK_ALERT_TO": "lab@example.com"}
    site.add_admin()
    site.run("add_user", "admin", "--role", "admin", typed=PASSWORD)
    site.run("import_gauges", gauges_file(site.folder / "gauges.csv", count))
    for first in range(0, count, 20_000):
        gauges = range(first, min(count, first + 20_000))
        site.run("import_calibrations", calibrations_file(site.folder / "history.csv", gauges, VISITS))
    return inside(site, "refresh")


def save(pages, n):
    readings = {
        member.value: [str(end.zone.middle)] * 4
        for member, end in limits_of(designation_of(n)).members.items()
    }
    assert (
        "/calibrations/" in pages.post(f"/gauges/{n + 1}/calibrate/", entry_key=uuid4().hex, **readings).url
    )


def compare(name, bound, small, large):
    print(
        f"  {name:<36}{small * 1000:7.1f} ms {large * 1000:7.1f} ms  ratio {judged(large / small, bound)}",
        flush=True,
    )


def compare_sites(sites):
    compare(
        "alert run with nothing to do", 1.5, *(inside(site, "idle_alert_run")["seconds"] for site in sites)
    )
    listing = inside(sites[1], "api_list", sites[1].token)
    compare("API list: stock, then ours", 1, listing["stock"], listing["ours"])
    servers = [site.serve() for site in sites]
    browsers = [Pages(site, PASSWORD) for site in sites]
    for name, bound in (PAGES | {"save a calibration": 1.5}).items():
        seconds = [[], []]
        for n in range(ROUNDS):
            for pages, times in zip(browsers, seconds, strict=True):
                start = time.perf_counter()
                pages.get(name) if name in PAGES else save(pages, n)
                times.append(time.perf_counter() - start)
        compare(name, bound, *map(statistics.median, seconds))
    for path in (
        "/gauges/export.csv",
        "/gauges/export.xlsx",
        "/calibrations/1/certificate.pdf",
        "/gauges/labels.pdf?search=SIM-000&format=a4",
    ):
        browsers[1].open(sites[1].url + path).read()
    peak = int(Path(f"/proc/{servers[1].pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    print(
        f"  web process at its peak, with exports, a certificate and 1,000 labels: {judged(peak, 200, ' MB')}"
    )


def measure(folder, database):
    with ExitStack() as stack:
        counts = (SMALL, LARGE[database])
        sites = [
            stack.enter_context(closing(Installation(folder / str(count), database))) for count in counts
        ]
        for site, count in zip(sites, counts, strict=True):
            refreshed = fill(site, count)
            print(
                f"  refreshing {count:,} forecasts: {refreshed['seconds']:.1f} s, "
                f"{refreshed['seconds'] / count * 1000:.2f} ms a gauge, "
                f"peak {judged(refreshed['megabytes'], 500, ' MB')}",
                flush=True,
            )
        compare_sites(sites)

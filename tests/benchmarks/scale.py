"""Every route on a large register and on one of 1,000 gauges, served side by side."""

import statistics
import time
from contextlib import ExitStack, closing
from pathlib import Path

from tests.benchmarks.registers import calibrations_file, gauges_file, inside, judged
from tests.benchmarks.visitor import PASSWORD, Visitor, save
from tests.installation import Installation

SMALL, LARGE = 1000, {"sqlite": 10_000, "postgresql": 100_000}
CALIBRATIONS, ROUNDS = 3, 15
WHOLE = "whole register"
BOUNDS = {"page": 1.5, "search": 3, WHOLE: 1.5}


def fill(site, count):
    site.env |= {"GAUGEBOOK_TICK_SECONDS": "3600", "GAUGEBOOK_ALERT_TO": "lab@example.com"}
    site.add_admin()
    site.run("add_user", "admin", "--role", "admin", typed=PASSWORD)
    site.run("import_gauges", gauges_file(site.folder / "gauges.csv", count))
    for first in range(0, count, 20_000):
        gauges = range(first, min(count, first + 20_000))
        site.run("import_calibrations", calibrations_file(site.folder / "history.csv", gauges, CALIBRATIONS))
    for step in (("live", PASSWORD), ("first_alert_run",), ("settle",)):
        inside(site, *step)


def compare(name, bound, small, large, note=""):
    times = f"{small * 1000:9.1f} ms {large * 1000:9.1f} ms"
    print(f"  {name[:58]:<58}{times}  ratio {judged(large / small, bound)}{note}", flush=True)


def compare_route(visitors, visits, growth):
    """What lists the whole register is asked once, and may take as many times as long as that is larger."""
    (_route, address, kind), answers = visits[0], ([], [])
    for _round in range(1 if kind == WHOLE else ROUNDS):
        for visitor, (_route, own_address, _kind), found in zip(visitors, visits, answers, strict=True):
            found.append(visitor.visit(own_address))
            if found[-1].status == 405:
                return
            assert found[-1].status == 200, (own_address, found[-1])
    compare(
        address,
        BOUNDS[kind] * (growth if kind == WHOLE else 1),
        *(statistics.median(answer.seconds for answer in found) for found in answers),
        note=f", {answers[1][-1].size / answers[0][-1].size:.1f} times the bytes",
    )


def compare_saving(visitors):
    seconds = ([], [])
    for n in range(ROUNDS):
        for visitor, times in zip(visitors, seconds, strict=True):
            start = time.perf_counter()
            save(visitor, n)
            times.append(time.perf_counter() - start)
    compare("save a calibration", 1.5, *map(statistics.median, seconds))


def show_peak(server, after):
    peak = int(Path(f"/proc/{server.pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    print(f"  the web process's peak after {after}: {judged(peak, 200, ' MB')}", flush=True)


def compare_sites(sites, growth):
    compare(
        "alert run with nothing to do", 1.5, *(inside(site, "idle_alert_run")["seconds"] for site in sites)
    )
    listing = inside(sites[1], "api_list", sites[1].token)
    compare("API list: stock, then ours", 1, listing["stock"], listing["ours"])
    pairs = list(zip(*(inside(site, "addresses")["visits"] for site in sites), strict=True))
    servers = [site.serve() for site in sites]
    visitors = [Visitor(site) for site in sites]
    # First, since a saved calibration's forecast loads NumPy and SciPy into the process.
    compare_saving(visitors)
    for visits in pairs:
        if visits[0][2] != WHOLE:
            compare_route(visitors, visits, growth)
    for address in ("/gauges/export.xlsx", "/gauges/labels.pdf?search=SIM-000&format=a4"):
        assert visitors[1].visit(address).status == 200
    show_peak(servers[1], "every page, a workbook of all gauges and 1,000 labels")
    for visits in pairs:
        if visits[0][2] == WHOLE:
            compare_route(visitors, visits, growth)
    show_peak(servers[1], "the reports and exports too")
    for site, server in zip(sites, servers, strict=True):
        site.kill(server)


def show_refit(site):
    """With no broker, the web process does this itself."""
    refit = inside(site, "refit")
    print(f"  fitting anew: {refit['seconds']:.1f} s, peak {judged(refit['megabytes'], 500, ' MB')}")


def measure(folder, database):
    with ExitStack() as stack:
        counts = (SMALL, LARGE[database])
        sites = [
            stack.enter_context(closing(Installation(folder / str(count), database))) for count in counts
        ]
        for site, count in zip(sites, counts, strict=True):
            fill(site, count)
        compare_sites(sites, counts[1] / counts[0])
        show_refit(sites[1])

"""Imports and pages beside those of release 1.0.0, which is taken from the repository's history."""

import statistics
import subprocess
import tarfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

from tests.benchmarks.registers import calibrations_file, gauges_file, judged
from tests.benchmarks.scale import PASSWORD, save
from tests.installation import Installation, Pages

COMMIT, BOUND = "4275aba", 1.2
ROWS, IMPORT_ROUNDS = 20_000, 3
GAUGES, PAGE_ROUNDS = 1000, 30
VISITS = 10
PAGES = (
    "/",
    "/gauges/",
    "/gauges/?sort=due",
    "/gauges/?sort=-wear",
    "/gauges/?sort=size",
    "/gauges/?sort=location",
    "/gauges/?status=quarantined",
    "/gauges/?location=Cell+4",
    "/gauges/?kind=gap&use=workshop",
    "/gauges/?kind=rod",
    "/gauges/?needs=near-limit",
    "/gauges/?needs=overdue&sort=due",
    "/gauges/500/",
    "/gauges/?search=SIM-000777",
    "/gauges/?search=25+H7",
    "/gauges/?search=maker",
    "/gauges/?search=nowhere",
    *("/gauges/500/calibrate/", "/calibrations/", "/calibrations/500/", "/desk/?gauge=SIM-000500"),
    *("/alerts/", "/reviews/", "/wear/", "/wear/sizes/"),
)


def check_out(folder):
    archive = folder / "release.tar"
    subprocess.run(["git", "archive", "--output", archive, COMMIT], cwd=Path(__file__).parents[2], check=True)
    with tarfile.open(archive) as files:
        files.extractall(folder / "release", filter="data")
    return folder / "release"


def both(stack, folder, database, release):
    """That release's installation, and today's."""
    sites = [stack.enter_context(closing(Installation(folder / name, database))) for name in ("then", "now")]
    sites[0].env["PYTHONPATH"] = str(release)
    for site in sites:
        site.env |= {"GAUGEBOOK_TICK_SECONDS": "3600", "GAUGEBOOK_ALERT_TO": "lab@example.com"}
        site.run("upgrade")
    assert ["timeline" in site.run("export_gauges").stdout for site in sites] == [False, True]
    return sites


def timed(work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def compare(name, then, now):
    print(
        f"  {name:<36}{then * 1000:9.1f} ms {now * 1000:9.1f} ms  ratio {judged(now / then, BOUND)}",
        flush=True,
    )


def compare_imports(folder, database, release):
    """Each figure is the best of its rounds, less the time that a command takes to start."""
    register = gauges_file(folder / "gauges.csv", ROWS)
    cases = {
        "start": ("upgrade",),
        "new gauges": ("import_gauges", register),
        "the same gauges again": ("import_gauges", register),
        "calibrations, 5 a gauge": (
            "import_calibrations",
            calibrations_file(folder / "five.csv", range(ROWS // 5), 5),
        ),
        "calibrations, 1 a gauge": (
            "import_calibrations",
            calibrations_file(folder / "one.csv", range(ROWS // 5, ROWS), 1),
        ),
        "the same calibrations again": ("import_calibrations", folder / "five.csv"),
    }
    seconds = {name: ([], []) for name in cases}
    for n in range(IMPORT_ROUNDS):
        with ExitStack() as stack:
            sites = both(stack, folder / f"imports-{n}", database, release)
            for name, command in cases.items():
                for site, times in zip(sites, seconds[name], strict=True):
                    times.append(timed(site.run, *command))
    starts = list(map(min, seconds.pop("start")))
    for name, times in seconds.items():
        compare(f"import {name}", *(min(each) - start for each, start in zip(times, starts, strict=True)))


def compare_pages(folder, database, release):
    with ExitStack() as stack:
        sites = both(stack, folder / "pages", database, release)
        for site in sites:
            site.run("add_user", "admin", "--role", "admin", typed=PASSWORD)
            site.run("import_gauges", gauges_file(folder / "gauges.csv", GAUGES))
            site.run("import_calibrations", calibrations_file(folder / "history.csv", range(GAUGES), VISITS))
            site.run("send_alerts")
            site.serve()
        browsers = [Pages(site, PASSWORD) for site in sites]
        for name in (*PAGES, "save a calibration"):
            seconds = [[], []]
            for n in range(PAGE_ROUNDS):
                for pages, times in zip(browsers, seconds, strict=True):
                    times.append(timed(pages.get, name) if name.startswith("/") else timed(save, pages, n))
            compare(name, *map(statistics.median, seconds))


def measure(folder, database):
    release = check_out(folder)
    compare_imports(folder, database, release)
    compare_pages(folder, database, release)

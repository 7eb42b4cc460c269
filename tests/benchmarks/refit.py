"""Fitting the fleet and refreshing every forecast, beside release 1.0.0."""

import csv
from contextlib import ExitStack
from datetime import datetime

from tests.benchmarks.registers import calibrations_file, gauges_file, judged, write
from tests.benchmarks.release import both, check_out

COUNTS, VISITS, BOUND = (1000, 100_000), 5, 0.2
# NumPy and SciPy are loaded once in the life of a process, so that is timed apart.
TIMED = """
import resource, time
from calibration.alerts.run import review_due_gauges
from calibration.wear.refresh import refresh_forecasts
loading = time.perf_counter()
from gauges.forecast import fit_fleet
start = time.perf_counter()
assert refresh_forecasts(at_once=True)
fitted = time.perf_counter()
review_due_gauges()
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
print(fitted - start, time.perf_counter() - start, peak, start - loading)
"""


def refresh(site):
    return [float(figure) for figure in site.run("shell", "--no-imports", "--command", TIMED).stdout.split()]


def one_more_visit(path, count):
    """Of one gauge in a hundred, today, with its last readings."""
    head, *rows = csv.reader(calibrations_file(path, range(0, count, 100), VISITS).read_text().splitlines())
    today = datetime.now().astimezone().date()
    return write(path, head, ([number, today, *rest] for number, _day, *rest in rows[-count // 100 :]))


def measure(folder, database):
    release = check_out(folder)
    for count in COUNTS:
        with ExitStack() as stack:
            sites = both(stack, folder / str(count), database, release)
            for site in sites:
                site.run("import_gauges", gauges_file(folder / "gauges.csv", count))
            for first in range(0, count, 20_000):
                history = calibrations_file(
                    folder / "history.csv", range(first, min(count, first + 20_000)), VISITS
                )
                for site in sites:
                    site.run("import_calibrations", history)
            then, now = map(refresh, sites)
            compare(f"{count:,} gauges, the first fit", then[0], now[0], *now[2:])
            print(f"    with the review of all that was imported: {then[1]:.1f} s, now {now[1]:.1f} s")
            history = one_more_visit(folder / "history.csv", count)
            for site in sites:
                site.run("import_calibrations", history)
            then, now = map(refresh, sites)
            compare(f"{count:,} gauges, a later fit, with its reviews", then[1], now[1], *now[2:])


def compare(name, then, now, peak, loading):
    ratio, memory = judged(now / then, BOUND), judged(peak, 500, " MB")
    print(f"  {name}: {then:.1f} s, now {now:.1f} s, ratio {ratio}, peak {memory}")
    print(f"    with loading NumPy and SciPy: ratio {(now + loading) / then:.2f}", flush=True)

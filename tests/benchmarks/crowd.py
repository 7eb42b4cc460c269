"""50 people at work at once, beside one alone: on `serve` with SQLite, and on the deployment."""

import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import cycle
from pathlib import Path
from random import Random

from tests.benchmarks.registers import designation_of, inside
from tests.benchmarks.scale import fill
from tests.benchmarks.visitor import Visitor, save
from tests.installation import Installation, until

GAUGES, PEOPLE, GAUGES_EACH = 2000, 50, 20
SECONDS = 30
# The mean pause between one person's steps, in seconds. With none, the server is never idle.
PAUSES = (3, 0)
GUNICORN = Path(__file__).parents[2] / "deploy" / "gunicorn.conf.py"


def steps_with(person, key):
    """Finding a gauge, issuing it, returning it and calibrating it: three writes in ten steps."""
    number = f"SIM-{key - 1:06}"

    def read(address):
        status = person.visit(address).status
        assert status == 200, f"{address}: {status}"

    def book(**fields):
        with person.post(f"/desk/?gauge={number}", **fields) as response:
            response.read()
        assert response.url.endswith("/desk/"), f"{number} was refused at the desk"

    return (
        lambda: read("/"),
        lambda: read("/gauges/?sort=due"),
        lambda: read(f"/gauges/?search={designation_of(key - 1).replace(' ', '+')}"),
        lambda: read(f"/gauges/{key}/"),
        lambda: book(action="issue", machine="Lathe 1"),
        lambda: read("/alerts/"),
        lambda: book(action="return", uses="20"),
        lambda: read(f"/gauges/{key}/calibrate/"),
        lambda: save(person, key - 1),
        lambda: read(f"/api/v1/gauges/{key}/"),
    )


def day_of(person, keys):
    return cycle([step for key in keys for step in steps_with(person, key)])


def work(day, seconds, pause):
    """The time of each step, and the errors."""
    chance, deadline, times, errors = Random(), time.monotonic() + seconds, [], []
    while time.monotonic() + (rest := chance.uniform(0, 2 * pause)) < deadline:
        time.sleep(rest)
        start = time.perf_counter()
        try:
            next(day)()
        except Exception as error:
            errors.append(repr(error))
        times.append(time.perf_counter() - start)
    return times, errors


def percentile_95(times):
    return statistics.quantiles(times, n=20)[-1]


def compare(days, pause):
    """One person works alone before and after the crowd, so that a drift of the machine's speed evens out."""
    before = work(days[0], SECONDS / 4, 0)
    start = time.monotonic()
    with ThreadPoolExecutor(PEOPLE) as pool:
        crowd = list(pool.map(lambda day: work(day, SECONDS, pause), days))
    lasted = time.monotonic() - start
    after = work(days[0], SECONDS / 4, 0)
    times = [seconds for own, _errors in crowd for seconds in own]
    errors = [error for _times, own in (before, *crowd, after) for error in own]
    alone, together = percentile_95(before[0] + after[0]), percentile_95(times)
    print(
        f"  pauses of {pause} s: {len(times) / lasted:.0f} steps a second, 95th percentile "
        f"{together * 1000:.0f} ms, alone {alone * 1000:.0f} ms, ratio {together / alone:.1f}; "
        f"{len(errors)} errors in {len(times):,} steps ({'MISSED' if errors else 'met'}: 0)",
        *errors[:3],
        flush=True,
    )


def deploy(site):
    site.start_redis()
    site.start_worker()
    site.start_beat()
    site.env["WEB_BIND"] = f"127.0.0.1:{site.port}"
    site.start("gunicorn", "--config", GUNICORN, "gaugebook.wsgi")
    until(lambda: site.api("/healthz")[0] == 200)


def measure(folder, database):
    with closing(Installation(folder, database)) as site:
        fill(site, GAUGES)
        keys = inside(site, "usable_gauges", PEOPLE * GAUGES_EACH)["keys"]
        # The alert run goes on beside them, at its usual pace.
        del site.env["GAUGEBOOK_TICK_SECONDS"], site.env["GAUGEBOOK_LEASE_SECONDS"]
        deploy(site) if database == "postgresql" else site.serve()
        days = [day_of(Visitor(site), keys[n::PEOPLE]) for n in range(PEOPLE)]
        # People are at different points of their work.
        for n, day in enumerate(days):
            for _step in range(n % 10):
                next(day)()
        for pause in PAUSES:
            compare(days, pause)

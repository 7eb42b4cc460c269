"""Seeded, simulated registers as files, and the way into an installation for a measurement."""

import csv
import json
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from random import Random

from gauges import wear
from gauges.limits import Specification
from gauges.schemes import compute

CLASSES = ("H7", "H7", "H8", "H9", "F8", "K7", "g6", "h7", "h9", "k6")


@cache
def limits_of(designation):
    return compute(Specification(designation))


def designation_of(n):
    """One of 4,500."""
    chance = Random(n)
    return f"{chance.randint(6, 505) / 2:g} {chance.choice(CLASSES)}"


def write(path, head, rows):
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(head)
        writer.writerows(rows)
    return path


def gauges_file(path, count):
    rows = (
        (
            f"SIM-{n:06}",
            designation_of(n),
            "steel",
            f"Cell {n % 20}",
            "workshop",
            12,
            f"Maker {n % 7}",
            f"S{n * 7919 % 999983}",
        )
        for n in range(count)
    )
    return write(
        path,
        ("number", "designation", "material", "location", "use", "interval_months", "maker", "serial"),
        rows,
    )


def calibrations_file(path, gauges, visits):
    """Yearly visits, in order of date as a lab's log is.

    About one gauge in 20 is overdue, and one in 15 worn out.
    """

    def row(n, visit):
        chance, limits = Random(f"gauge {n}"), limits_of(designation_of(n))
        day = date.today() - timedelta(chance.randint(1, 385) + 365 * (visits - 1 - visit))  # noqa: DTZ011
        worn = float(wear.allowance(limits.go)) * chance.uniform(0, 1.04) * (visit + 1) / visits
        middles = (
            float(limits.go.zone.middle) + (worn if limits.kind.inside else -worn),
            float(limits.not_go.zone.middle),
        )
        noise = Random(f"{n} {visit}")
        return (
            f"SIM-{n:06}",
            day,
            "periodic",
            *(f"{middle + noise.gauss(0, 0.00015):.4f}" for middle in middles for _n in range(4)),
        )

    head = (
        "gauge",
        "date",
        "purpose",
        *(f"{member}_{n}" for member in ("go", "not_go") for n in (1, 2, 3, 4)),
    )
    return write(path, head, (row(n, visit) for visit in range(visits) for n in gauges))


def inside(site, probe, *arguments):
    """Run a function of `probes` in a new process of the installation. Returns its figures."""
    call = (
        f"import sys; sys.path.append({str(Path(__file__).parents[2])!r}); from tests.benchmarks import "
        "probes; "
    )
    call += f"probes.report({probe!r}, *{list(map(str, arguments))!r})"
    return json.loads(site.run("shell", "--no-imports", "--command", call).stdout.splitlines()[-1])


def judged(figure, bound, unit=""):
    return f"{figure:.{0 if unit else 2}f}{unit} ({'met' if figure <= bound else 'MISSED'}: {bound:g})"

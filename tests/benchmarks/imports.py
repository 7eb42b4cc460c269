"""Imports beside Django's bare bulk_create and PostgreSQL's COPY, and the memory of imports and exports."""

from contextlib import closing

from tests.benchmarks.registers import calibrations_file, gauges_file, inside, judged
from tests.installation import Installation

COUNTS = (10_000, 100_000)
# The subject, and for calibrations, how many each gauge gets.
CASES = {
    "gauges": ("gauges", 0),
    "calibrations, 5 a gauge": ("calibrations", 5),
    "calibrations, 1 a gauge": ("calibrations", 1),
}


def measure(folder, database):
    for name, (subject, visits) in CASES.items():
        per_row = {}
        for count in COUNTS:
            with closing(Installation(folder / f"{name} {count}", database)) as site:
                site.run("upgrade")
                gauges = count // (visits or 1)
                ours = inside(site, "import_file", "gauges", gauges_file(folder / "gauges.csv", gauges))
                if visits:
                    ours = inside(
                        site,
                        "import_file",
                        subject,
                        calibrations_file(folder / "history.csv", range(gauges), visits),
                    )
                # COPY comes straight after, before the machine's speed can drift.
                copied = inside(site, "copy", subject) if database == "postgresql" else None
                exports = [
                    inside(site, "export", subject, folder / f"out.{form}")["megabytes"]
                    for form in ("csv", "xlsx")
                    if visits != 1
                ]
                bare = inside(site, "bulk_create", subject)
            per_row[count] = ours["seconds"] / count
            print(
                f"  {count:>7,} {name}: {ours['seconds']:.1f} s, bulk_create {bare['seconds']:.1f} s, "
                f"ratio {judged(ours['seconds'] / bare['seconds'], 3)}, peak "
                f"{judged(ours['megabytes'], 500, ' MB')}"
                + (f", {ours['seconds'] / copied['seconds']:.1f} times COPY" if copied else "")
                + (f", export peak {max(exports):.0f} MB" if exports else ""),
                flush=True,
            )
        print(
            f"  time a row at {COUNTS[1]:,} over that at {COUNTS[0]:,}: "
            f"{per_row[COUNTS[1]] / per_row[COUNTS[0]]:.2f}"
        )

"""`make bench`, or `make bench ARGS=imports`. TEST_DATABASE_URL adds PostgreSQL."""

import argparse
import tempfile
from pathlib import Path

from tests.benchmarks import forecast, imports, release, scale
from tests.installation import POSTGRES

PARTS = ("forecast", "imports", "scale", "release")
parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
parts = parser.parse_args().parts or PARTS
databases = ["sqlite", "postgresql"] if POSTGRES else ["sqlite"]
if not POSTGRES:
    print("PostgreSQL is left out: set TEST_DATABASE_URL to measure it too.")

if "forecast" in parts:
    forecast.accuracy()
for name, measure in (("imports", imports.measure), ("scale", scale.measure), ("release", release.measure)):
    for database in databases if name in parts else ():
        with tempfile.TemporaryDirectory() as folder:
            print(f"\n{name}, {database}")
            measure(Path(folder), database)

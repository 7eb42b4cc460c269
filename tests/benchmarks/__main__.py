"""`make bench`, or `make bench ARGS=imports`. TEST_DATABASE_URL adds PostgreSQL."""

import argparse
import tempfile
from pathlib import Path

from tests.benchmarks import crowd, forecast, imports, refit, release, scale, young
from tests.installation import POSTGRES

PARTS = ("forecast", "young", "imports", "scale", "crowd", "release", "refit")
parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
parts = parser.parse_args().parts or PARTS
databases = ["sqlite", "postgresql"] if POSTGRES else ["sqlite"]
if not POSTGRES:
    print("PostgreSQL is left out: set TEST_DATABASE_URL to measure it too.")

if "forecast" in parts:
    forecast.accuracy()
if "young" in parts:
    young.young_fleets()
ON_EACH_DATABASE = {"imports": imports, "scale": scale, "crowd": crowd, "release": release, "refit": refit}
for name, part in ON_EACH_DATABASE.items():
    for database in databases if name in parts else ():
        with tempfile.TemporaryDirectory() as folder:
            print(f"\n{name}, {database}")
            part.measure(Path(folder), database)

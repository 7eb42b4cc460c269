"""The published and computed figures in `cases/`."""

import csv
from pathlib import Path

CASES = Path(__file__).parent / "cases"


def cases(name):
    with (CASES / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))

"""The published and computed figures in `cases/`, and what releases left in `fixtures/`."""

import csv
from pathlib import Path

CASES = Path(__file__).parent / "cases"
FIXTURES = Path(__file__).parent / "fixtures"


def cases(name):
    with (CASES / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))

"""Exports as rows that a test can edit, and the way back in."""

import csv
import io
from contextlib import contextmanager

from django.db import transaction

from tests.lab import run

SUBJECTS = ("gauges", "calibrations")


def exported(subject="gauges"):
    return list(csv.DictReader(io.StringIO(run(f"export_{subject}"))))


def without_timeline(rows):
    """As release 1.0.0 exported them."""
    return [{name: cell for name, cell in row.items() if not name.startswith("timeline")} for row in rows]


class Files:
    def __init__(self, folder):
        self.path = folder / "file.csv"

    def take(self, rows, subject="gauges", *flags, **edits):
        """Import the rows, with the same edits in each. Returns what the command says."""
        rows = [row | edits for row in rows]
        if not rows:
            return ""
        with self.path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, rows[0])
            writer.writeheader()
            writer.writerows(rows)
        return run(f"import_{subject}", self.path, *flags)

    @contextmanager
    def elsewhere(self, subjects=SUBJECTS, edit=list):
        """What happens inside is undone, and then moves here by its exports."""
        with transaction.atomic():
            yield
            exports = {subject: exported(subject) for subject in subjects}
            transaction.set_rollback(True)
        for subject, rows in exports.items():
            self.take(edit(rows), subject)

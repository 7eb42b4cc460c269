"""What a history file tells of the order of one gauge's calibrations within a day."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from itertools import pairwise

from calibration.models import Calibration
from gauges.decision import FAILING


@dataclass(eq=False, slots=True)
class Told:
    """Of a row that no export has placed."""

    record: Calibration
    hour: time | None
    # The place of its record, if that is on file already.
    known_at: datetime | None = None
    # The rows of its day, in order.
    day: list["Told"] = field(default_factory=list)

    def on_file(self) -> tuple[set[datetime], set[datetime]]:
        """The places of the known records that the file has before this row, and after it."""
        n = self.day.index(self)
        before, after = (
            {row.known_at for row in rows if row.known_at} for rows in (self.day[:n], self.day[n:])
        )
        return before, after


def in_order_of_time(rows: Sequence[Told]) -> Iterator[Told]:
    """Rows of one day go by their times if each has another, else by the file.

    In a file that runs newest first, nothing tells the order of one day's rows. The failure then stands.
    """
    days: dict[tuple[int, date], list[Told]] = defaultdict(list)
    for row in rows:
        row.day = days[row.record.gauge_id, row.record.date]
        row.day.append(row)
    steps = [(a, b) for (one, a), (other, b) in pairwise(days) if one == other]
    newest_first = sum(a > b for a, b in steps) > sum(a < b for a, b in steps)
    for day in days.values():
        # Databases write midnight beside a date that has no time.
        if len({row.hour for row in day} - {None, time()}) == len(day):
            day.sort(key=lambda row: row.hour or time())
        else:
            for row in day:
                row.hour = None
            if newest_first:
                day.sort(key=lambda row: row.record.verdict in FAILING)
        yield from day

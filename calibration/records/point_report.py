"""A record's points as a table, for the live verdict, the record's page and the certificate alike."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from calibration.entry.fields import POINT_SLOTS, POINTS, POINTS_LEFT
from calibration.models import Calibration
from gauges.decision import Verdict
from gauges.lengths import plain
from gauges.plans.points import Point, PointList
from gauges.plans.verdict import NO, REMOVED, YES, value_of
from inventory.choices import VERDICTS
from inventory.languages.notation import figures
from inventory.languages.retelling import retold
from inventory.printing.point_rows import PointRow, point_rows


@dataclass(frozen=True)
class Reading:
    """All empty where there is none."""

    value: str = ""
    # Its distance from the nominal value, with a sign.
    error: str = ""
    verdict: str = ""
    verdict_words: str = ""


@dataclass(frozen=True)
class Line:
    point: PointRow
    # As found, and as left if any point was worked on.
    readings: list[Reading]

    @property
    def is_amiss(self) -> bool:
        return any(reading.verdict not in ("", Verdict.PASS) for reading in self.readings)


@dataclass(frozen=True)
class PointTable:
    name: str
    headings: list[str]
    lines: list[Line]
    remarks: list[str]


def shown(plan: PointList, point: Point, reading: str, verdict: str, places: int = 0) -> Reading:
    if reading in ("", REMOVED):
        return Reading(_("taken out") if reading else "")
    value = value_of(reading)
    if value is None:
        return Reading({YES: _("yes"), NO: _("no")}[reading], "", verdict, str(VERDICTS[verdict]))
    places = max(places, plan.places) if point.unit == plan.unit else 0
    error = (
        "" if point.nominal is None else "+" * (value > point.nominal) + plain(value - point.nominal, places)
    )
    return Reading(
        figures(plain(value, places)), figures(error).replace("-", "−"), verdict, str(VERDICTS[verdict])
    )


def verdicts_of(record: Calibration, slot: str) -> list[str]:
    result = record.results[slot]
    return result.get("each") or [Verdict.PASS.value] * len(result["readings"])


def _column(record: Calibration, plan: PointList, slot: str) -> list[Reading]:
    if slot not in record.results:
        return [Reading()] * len(plan.points)
    rows = list(zip(plan.points, record.results[slot]["readings"], verdicts_of(record, slot), strict=True))
    places = max(
        len(reading.partition(".")[2]) * (point.unit == plan.unit) for point, reading, _verdict in rows
    )
    return [shown(plan, *row, places) for row in rows]


def point_table(record: Calibration, *, as_found: bool = False) -> PointTable | None:
    plan, results = record.plan, record.results
    if not plan or results.keys().isdisjoint(POINT_SLOTS):
        return None
    worked_on = POINTS_LEFT in results and not as_found
    columns = [_column(record, plan, slot) for slot in (POINT_SLOTS if worked_on else [POINTS])]
    found = [retold(text) for text in results.get(POINTS, {}).get("remarks", [])]
    left = [retold(text) for text in results[POINTS_LEFT].get("remarks", [])] if worked_on else found
    remarks = [text if text in left else _("As found, {remark}").format(remark=text) for text in found]
    return PointTable(
        plan.name,
        [_("As found"), _("As left")] if worked_on else [_("Reading")],
        [Line(row, readings) for row, *readings in zip(point_rows(plan), *columns, strict=True)],
        remarks + [_("As left, {remark}").format(remark=text) for text in left if text not in found],
    )

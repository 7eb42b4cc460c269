"""Which columns of a register hold its number, its words, its dates and interval, and its status."""

import re
from collections.abc import Iterator
from itertools import permutations, product

from django.utils.translation import gettext as _

from inventory.spreadsheets import dates, gauge_words, interval_cells, vocabulary
from inventory.spreadsheets.survey import Survey

_DAYS_IN = {"interval_days": 1, "interval_weeks": 7, "interval_months": 30.44, "interval_years": 365.25}
_INTERVALS = ("interval", "interval_per_year", "interval_uses", "interval_days_out", *_DAYS_IN)
_USUAL_INTERVALS = {
    "0",
    "1",
    "2",
    "3",
    "4",
    "6",
    "12",
    "18",
    "24",
    "36",
    "48",
    "60",
    "30",
    "90",
    "180",
    "360",
    "365",
    "730",
    "1095",
}


def survey_register(survey: Survey) -> None:
    for rule in (_number, _dates, _interval, _status, _words):
        rule(survey)


def _number(survey: Survey) -> None:
    if survey.is_settled("number"):
        return
    named = survey.candidates("number")
    good = [p for p in named if survey.is_unique(p) and not survey.is_counter(p)]
    good = [p for p in good if survey.looks_like_numbers(p)] or [p for p in good if not survey.is_loose(p)]
    if good:
        survey.assign(good[0], "number", say=good[0] != named[0] or survey.is_loose(good[0]))
        return
    alike = [p for p in survey.open() if survey.looks_like_numbers(p) and not survey.is_counter(p)]
    if not named and len(alike) == 1:
        survey.assign(alike[0], "number")
    elif alike and (not named or survey.is_counter(named[0]) or not survey.is_unique(named[0])):
        survey.ask(alike[0], _("Does the column “{heading}” hold the gauges' numbers?"), {"number": _("Yes")})


def _spans(survey: Survey, last: int, due: int) -> Iterator[tuple[list[str], list[int]]]:
    """Rows with the days from one column's date to the other's, by either order of day and month."""
    for row in survey.rows[:200]:
        ends = (dates.read_either_way(row[place]) for place in (last, due))
        if days := [(later - first).days for first, later in product(*ends)]:
            yield row, days


def _unit_by_dates(survey: Survey, place: int, last: int, due: int) -> str:
    """The field for a column of bare numbers that lead from the last calibration to the due date."""
    spans = [
        (int(row[place]), days)
        for row, days in _spans(survey, last, due)
        if re.fullmatch(r"[1-9]\d{0,3}", row[place])
    ]
    for field, length in _DAYS_IN.items():
        agree = sum(any(abs(span - n * length) <= 0.1 * n * length for span in days) for n, days in spans)
        if agree >= 0.7 * len(spans) > 0 and (agree >= 3 or survey.named(place) == "interval"):
            return field
    return ""


def _dates_by_interval(survey: Survey, dated: list[int]) -> None:
    """Where no heading tells, two columns of dates that lie an interval apart do."""
    numbers = [
        p
        for p in survey.places
        if survey.share(p, str.isdigit) >= 0.8 and survey.fields[p] in ("", *_INTERVALS)
    ]
    found = [
        (last, due)
        for last, due in permutations(dated[:5], 2)
        if any(_unit_by_dates(survey, place, last, due) for place in numbers[:6])
    ]
    if len(found) == 1:
        survey.assign(found[0][0], "last_calibrated")
        survey.assign(found[0][1], "due")


def _dates(survey: Survey) -> None:
    interval = survey.place_of("interval")
    if interval is not None and interval not in survey.fixed and survey.holds_dates(interval):
        survey.assign(interval, "")
    for field in ("last_calibrated", "due"):
        survey.unassign_unless(field, lambda cell: dates.is_date(cell) or dates.is_empty(cell))
    if survey.place_of("last_calibrated", "due") is None:
        _dates_by_interval(survey, [p for p in survey.open() if survey.holds_dates(p)])
    last, due = survey.place_of("last_calibrated"), survey.place_of("due")
    choices = {"last_calibrated": _("The last calibration"), "due": _("The due date")}
    for place in filter(survey.holds_dates, survey.open()):
        is_rival = survey.named(place) in choices and not survey.is_settled(survey.named(place))
        if last is None:
            matters = True
        else:
            later = [max(days) > 0 for _row, days in _spans(survey, last, place)]
            matters = due is None and sum(later) > len(later) / 2
        if is_rival or matters:
            survey.ask(place, _("What are the dates in the column “{heading}”?"), choices)


def _period_in(heading: str) -> str:
    tail = re.split(r"[(\[（,]", heading)[-1]
    named = {
        vocabulary.code_for("period", word)
        for word in (tail, *vocabulary.said(heading).split())
        if len(word) > 1
    }
    return next((field for field in _DAYS_IN if named - {None} == {field.removeprefix("interval_")}), "")


def _interval(survey: Survey) -> None:
    survey.unassign_unless("interval", lambda cell: cell.isdigit() or interval_cells.is_interval(cell))
    place, last, due = (survey.place_of(field) for field in ("interval", "last_calibrated", "due"))
    if survey.is_settled(*_DAYS_IN) and place is not None and place not in survey.fixed:
        survey.assign(place, "")
    if survey.place_of(*_INTERVALS[1:], "interval_unit") is not None:
        return
    if place is not None and (field := _period_in(survey.headings[place])):
        survey.assign(place, field, say=False)
        return
    rivals = [place] if place in survey.fixed else survey.candidates("interval") or survey.open()
    for rival in rivals if last is not None and due is not None else ():
        if (
            rival is not None
            and last is not None
            and due is not None
            and (field := _unit_by_dates(survey, rival, last, due))
        ):
            if place is not None:
                survey.assign(place, "")
            survey.assign(rival, field, say=rival != place or field != "interval_months")
            return
    if place is None:
        _interval_by_look(survey)
    elif survey.place_of("unit") is None:
        _days_or_months(survey, place)


def _units() -> dict[str, str]:
    return {"interval_months": _("Months"), "interval_days": _("Days"), "interval_years": _("Years")}


def _days_or_months(survey: Survey, place: int) -> None:
    bare = [int(cell) for cell in survey.values(place) if re.fullmatch(r"[1-9]\d{0,4}", cell)]
    if bare and min(bare) >= 30 and max(bare) > 240:
        survey.assign(place, "interval_days")
    elif bare and max(bare) > 60 and place not in survey.fixed:
        survey.ask(place, _("In which unit are the intervals in the column “{heading}”?"), _units())


def _interval_by_look(survey: Survey) -> None:
    for place in survey.open():
        if survey.share(place, interval_cells.is_interval) >= 0.6 and survey.place_of("interval") is None:
            survey.assign(place, "interval")
    for place in survey.open() if survey.place_of("interval") is None else ():
        usual = survey.share(place, _USUAL_INTERVALS.__contains__) >= 0.8 and set(survey.values(place)) - {
            "0",
            "1",
        }
        if (
            (usual or _period_in(survey.headings[place]))
            and survey.share(place, str.isdigit)
            and not survey.is_counter(place)
        ):
            survey.ask(
                place, _("Does the column “{heading}” hold the interval, and in which unit?"), _units()
            )


def _status(survey: Survey) -> None:
    def is_status(cell: str) -> bool:
        return bool(vocabulary.code_for("status", cell))

    def bars_a_gauge(place: int) -> bool:
        return bool(
            survey.share(
                place, lambda cell: vocabulary.code_for("status", cell) in ("quarantined", "lost", "retired")
            )
        )

    survey.unassign_unless("status", is_status)
    survey.unassign_unless("verdict", lambda cell: vocabulary.code_for("verdict", cell))
    for place in filter(survey.tells_verdicts, survey.open()):
        if survey.place_of("verdict") is None:
            survey.assign(place, "verdict")
    status = survey.place_of("status")
    is_sound = status is not None and (status in survey.fixed or survey.share(status, is_status) >= 0.2)
    remarks = [
        p
        for p in survey.places
        if survey.fields[p] == "notes" and p not in survey.fixed and survey.values(p).total() > 2
    ]
    for place in (*survey.open(), *([] if is_sound else remarks)):
        if survey.share(place, is_status) >= 0.6 and bars_a_gauge(place):
            if status is None and not survey.fields[place]:
                survey.assign(status := place, "status")
            elif not survey.is_settled("status"):
                survey.ask(
                    place, _("Does the column “{heading}” hold the gauges' status?"), {"status": _("Yes")}
                )
                return
    if (
        status is not None
        and not is_sound
        and len(survey.values(status)) > 3
        and not survey.share(status, is_status)
    ):
        survey.ask(
            status,
            _("No word in the column “{heading}” is a known status."),
            {"status": _("Ask for each word")},
        )


def _words(survey: Survey) -> None:
    """The most varied column that names gauges describes them, and another names their kind."""
    naming = [p for p in survey.open() if survey.share(p, gauge_words.names_an_item) >= 0.4]
    for place in sorted(naming, key=lambda p: -len(survey.values(p))):
        if field := next((name for name in ("description", "kind") if survey.place_of(name) is None), ""):
            survey.assign(place, field)
    for place in survey.open():
        if (
            survey.place_of("designation", "nominal", "nominal_inches") is None
            and survey.share(place, gauge_words.is_size) >= 0.5
        ):
            survey.assign(place, "designation")

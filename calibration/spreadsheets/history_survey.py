"""Which columns of a history hold the gauge, the date and the verdict."""

from django.utils.translation import gettext as _

from inventory.database import bulk
from inventory.models import Gauge
from inventory.models.gauge import key_of
from inventory.spreadsheets import dates, vocabulary
from inventory.spreadsheets.headings import Fit
from inventory.spreadsheets.survey import Survey


def survey_history(survey: Survey) -> None:
    for rule in (_gauge, _date, _verdict):
        rule(survey)


def _registered(survey: Survey, place: int) -> float:
    keys = {key_of(cell) for cell, _n in survey.values(place).most_common(200) if cell.isprintable()}
    return Gauge.objects.filter(number_key__in=bulk.listed(keys)).count() / max(1, len(keys))


def _gauge(survey: Survey) -> None:
    """A row counter may well run through numbers that gauges have, so it comes last."""
    if survey.is_settled("gauge"):
        return
    named = survey.candidates("gauge")
    rivals = [
        *named,
        *(place for place in survey.open() if place not in named and not survey.is_counter(place)),
    ]
    if named and len(rivals) == 1:
        return
    known = [
        place
        for place in rivals[:30]
        if _registered(survey, place) >= 0.5 and (place in named or not named or survey.is_counter(named[0]))
    ]
    if best := sorted(known or named, key=survey.is_counter)[:1]:
        survey.assign(best[0], "gauge", say=best != named[:1])


def _date(survey: Survey) -> None:
    for place in survey.places:
        if vocabulary.code_for("headings", survey.headings[place]) == "due" and survey.values(place):
            note = _(
                "The dates under “{heading}” are not taken: a gauge is due one interval after its last "
                "calibration. To set other due dates, import them as a list of gauges."
            )
            survey.notes.append(note.format(heading=survey.heading(place)))
    survey.unassign_unless("date", dates.is_date)
    for place in filter(survey.holds_dates, survey.open()):
        if survey.place_of("date") is None:
            survey.ask(
                place, _("Does the column “{heading}” hold the dates of calibration?"), {"date": _("Yes")}
            )


def _is_named_so(survey: Survey, place: int) -> bool:
    """By a heading that can mean nothing else, as "status" can."""
    match = survey.matches[place]
    return bool(
        match
        and match.fit is not Fit.LOOSE
        and vocabulary.code_for("headings", survey.headings[place]) != "status"
    )


def _verdict(survey: Survey) -> None:
    choices = {"verdict": _("The verdict"), "found_verdict": _("The verdict as found")}
    named, has_readings = (
        survey.place_of("verdict"),
        survey.place_of("go_1", "not_go_1", "points", "point_1") is not None,
    )
    if (
        named is not None
        and named not in survey.fixed
        and not _is_named_so(survey, named)
        and not survey.tells_verdicts(named)
    ):
        survey.assign(named, "")
    for place in filter(survey.tells_verdicts, survey.open()):
        if survey.place_of("verdict") is None:
            survey.assign(place, "verdict")
    for place in survey.open():
        is_wanted = survey.place_of("verdict") is None and not has_readings and not survey.questions
        has_due_dates = any(survey.named(p) == "unused" and survey.holds_dates(p) for p in survey.places)
        if is_wanted and place == named and survey.verdicts(place) == 1 and not has_due_dates:
            survey.assign(place, "verdict", say=False)
        elif (survey.names_a_failure(place) and not survey.is_settled("verdict")) or (
            is_wanted and (survey.verdicts(place) or place == named)
        ):
            survey.ask(place, _("Does the column “{heading}” hold a verdict?"), choices)

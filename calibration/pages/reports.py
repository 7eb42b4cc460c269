"""The auditor's questions, each on one page."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import starmap

from django.forms import Form
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calibration.models import Calibration
from calibration.reports import periods
from calibration.reports.traceability import Chains, record_words
from calibration.timeline.doubts import doubts_about
from inventory.accounts.access import allow
from inventory.choices import Role, Status
from inventory.languages.notation import figures
from inventory.languages.retelling import retold_reason
from inventory.models import Gauge, Movement, Preferences
from inventory.pages import forms
from inventory.pages.sheets import Cell, LazyRows, Linked, Part, linked, sheet
from inventory.printing.limit_rows import ends_in_words
from inventory.register.usability import IN_BRIEF, answer_for
from inventory.timeline import wording
from inventory.timeline.loading import Timeline, timeline_of


class PeriodForm(Form):
    since = forms.day(gettext_lazy("From"), required=True)
    until = forms.day(gettext_lazy("To"), required=True)


class UnusableForm(PeriodForm):
    only_out = forms.tick(gettext_lazy("Only those that were out meanwhile"))


def _form(request: HttpRequest, kind: type[PeriodForm]) -> PeriodForm:
    """A report reads every timeline, so it waits to be asked."""
    today = timezone.localdate()
    return kind(
        request.GET if "since" in request.GET else None,
        initial={"since": today - timedelta(365), "until": today},
    )


def _issue_words(movement: Movement) -> str:
    back = timezone.localdate(movement.returned_at) if movement.returned_at else _("still out")
    words = f"{movement.holder}, {timezone.localdate(movement.issued_at)} – {back}"
    return f"{words} ({_('concession')}: {movement.concession})" if movement.concession else words


@allow(Role.VIEWER)
def unusable(request: HttpRequest) -> HttpResponseBase:
    form, parts, summary = _form(request, UnusableForm), None, []
    if form.is_valid():
        with forms.refusals_to(form):
            asked = form.cleaned_data
            found = list(periods.unusable(asked["since"], asked["until"]))
            n, out = len({row.gauge.pk for row in found}), len({row.gauge.pk for row in found if row.issues})
            text = _(
                "From {since} to {until}. Gauges that were not usable at some time: {n}. "
                "Of those, out meanwhile: {out}."
            )
            summary = [text.format(n=n, out=out, **asked)]
            rows: list[list[Cell]] = [
                [
                    linked(gauge),
                    gauge.title,
                    capfirst(str(IN_BRIEF[spell.reason])),
                    spell.start,
                    spell.end or _("not ended"),
                    "\n".join(map(_issue_words, issues)),
                ]
                for gauge, spell, issues in found
                if issues or not asked["only_out"]
            ]
            parts = [Part("", rows)]
    headings = [_("Number"), _("Size"), _("Why"), _("From"), _("Until"), _("Out meanwhile with")]
    return sheet(
        request,
        "not-usable",
        headings,
        parts,
        form=form,
        title=_("Not usable in a period"),
        tabs="lab/tabs.html",
        summary=summary,
    )


def _due_row(gauge: Gauge, due: date, done: date | None) -> list[Cell]:
    if not done and gauge.status in (Status.RETIRED, Status.LOST):
        return [linked(gauge), gauge.title, due, gauge.get_status_display(), None]
    still_open = _("still open")
    if gauge.due and gauge.due > due:
        still_open = _("still open; the due date was moved to {date} afterwards").format(date=gauge.due)
    late = max(0, ((done or timezone.localdate()) - due).days)
    return [linked(gauge), gauge.title, due, done or still_open, late]


@allow(Role.VIEWER)
def punctuality(request: HttpRequest) -> HttpResponseBase:
    form, parts, summary = _form(request, PeriodForm), None, []
    if form.is_valid():
        with forms.refusals_to(form):
            found = periods.punctuality(**form.cleaned_data)
            text = _(
                "From {since} to {until}. Fell due: {due}. On time: {on_time}{share}. "
                "Late or still open: {late}."
            )
            share = figures(f" ({found.on_time * 1000 // found.due / 10:g} %)") if found.due else ""
            summary = [
                text.format(
                    due=found.due,
                    on_time=found.on_time,
                    share=share,
                    late=len(found.late),
                    **form.cleaned_data,
                )
            ]
            parts = [
                Part(title, LazyRows(len(rows), starmap(_due_row, rows)))
                for title, rows in ((_("Late or still open"), found.late), (_("On time"), found.met))
            ]
    headings = [_("Number"), _("Size"), _("Due"), _("Done"), _("Days late")]
    return sheet(
        request,
        "punctuality",
        headings,
        parts,
        form=form,
        title=_("Calibrated on time"),
        tabs="lab/tabs.html",
        summary=summary,
    )


def _record_rows(record: Calibration, chains: Chains) -> Iterator[list[Cell]]:
    for link in chains.of(record):
        lead = _("Master") if link.depth == 1 else _("Master, level {n}").format(n=link.depth)
        text = f"{'↳ ' * link.depth}{lead}: {link.use.number} ({link.use.title_words}). {link.text}"
        yield [None, Linked(text, (link.record or link.use.master).get_absolute_url()), ""]


def _history(timeline: Timeline) -> Iterator[list[Cell]]:
    records, chains = timeline.gauge.calibrations.select_related("withdrawal", "author").in_bulk(), Chains()
    lines = wording.lines(timeline)
    counting = {line.record for line in lines}
    for key, record in records.items():
        if key not in counting:
            gone = getattr(record, "withdrawal", None)
            text = _("A calibration that awaits approval.")
            if gone:
                amended = _("A calibration that was amended by {by}: {reason}")
                voided = _("A calibration that was voided by {by}: {reason}")
                text = (amended if gone.replacement_id else voided).format(
                    by=gone.by, reason=retold_reason(gone.reason)
                )
            lines.append(wording.Line(record.date, record.entered_at, text, record=key))
    for line in sorted(lines, key=lambda line: (line.day, line.at.timestamp() if line.at else 0)):
        if line.record:
            record = records[line.record]
            yield [line.day, Linked(line.text, record.get_absolute_url()), record_words(record)]
            for doubt in doubts_about(record) if record.pk in timeline.doubts else ():
                yield [None, doubt, ""]
            yield from _record_rows(record, chains) if line.record in counting else ()
        elif event := line.event:
            text = _("Withdrawn: {text}").format(text=line.text) if event.withdrawn_at else line.text
            yield [line.day, text, ": ".join(filter(None, (event.by, retold_reason(event.reason))))]
        else:
            yield [line.day, line.text, ""]


@allow(Role.VIEWER)
def history(request: HttpRequest, pk: int) -> HttpResponseBase:
    gauge = get_object_or_404(Gauge, pk=pk)
    answer = answer_for(gauge, timezone.localdate(), Preferences.current().due_soon_days)
    about = (
        gauge.kind_words if gauge.limits else "",
        gauge.designation,
        gauge.description,
        gauge.maker,
        gauge.serial,
        gauge.location_name,
    )
    due = _("Due {date}").format(date=gauge.good_until) if gauge.good_until else ""
    summary = [about, ends_in_words(gauge.limits) if gauge.limits else (), (str(answer), due)]
    return sheet(
        request,
        "history",
        [_("Date"), _("What happened"), _("By whom, and why")],
        [Part("", list(_history(timeline_of(gauge))))],
        title=_("History of {number}").format(number=gauge.number),
        summary=[" · ".join(filter(None, parts)) for parts in summary],
    )

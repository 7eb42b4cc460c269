"""The parts that pages are made of. They are built in, so no template needs to load them."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django import template
from django.forms import BaseForm
from django.http import QueryDict
from django.utils import timezone
from django.utils.formats import localize
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from gauges.kinds import Member
from gauges.lengths import Unit, show
from gauges.limits import Limits
from gauges.standing import Reason
from gauges.timeline import What
from inventory.accounts import audit_wording
from inventory.choices import KINDS, SCHEMES, STAGES, USES, VERDICTS, Status
from inventory.languages import notation, retelling
from inventory.models import AuditEntry, Event, Gauge, Preferences
from inventory.pages.sheets import Cell, Linked, Stressed
from inventory.printing import figures, limit_rows
from inventory.printing.drawing import zone_drawings
from inventory.register.usability import Answer, answer_for
from inventory.timeline.withdrawing import role_to_withdraw

register = template.Library()
register.filter("percent", figures.percent)
register.filter("figures", notation.figures)
register.filter("mid_sentence", notation.mid_sentence)
register.filter("retold", retelling.retold)
register.filter("retold_reason", retelling.retold_reason)

_WORDS: dict[str, Any] = {**dict(Status.choices), **STAGES, **VERDICTS, **USES, **KINDS, **SCHEMES}
_WORDS |= {
    "added": gettext_lazy("added"),
    "updated": gettext_lazy("updated"),
    "unchanged": gettext_lazy("unchanged"),
}
_TONES = {
    **dict.fromkeys(("in-service", "ok", "pass", "sent", "conformed", "added"), "good"),
    **dict.fromkeys(
        ("near-limit", "conditional-pass", "due-soon", "wear-out", "presumed", "updated", "not-shown"), "warn"
    ),
    **dict.fromkeys(
        (
            "quarantined",
            "lost",
            "worn-out",
            "fail",
            "conditional-fail",
            "failed",
            "overdue",
            "recalled",
            "late",
            "in-doubt",
            "not-conforming",
        ),
        "bad",
    ),
}


@register.filter
def word(code: str) -> object:
    return _WORDS.get(code, code)


@register.filter
def badge(code: str, label: object = "") -> SafeString:
    """A state, as a word and a colour."""
    return format_html('<span class="badge {}">{}</span>', _TONES.get(code, "plain"), label or word(code))


def _answer(context: template.Context, gauge: Gauge) -> Answer:
    return answer_for(gauge, context["today"], context["policy"].due_soon_days)


@register.simple_tag(takes_context=True)
def standing(context: template.Context, gauge: Gauge) -> SafeString:
    """One badge, which is green only if the gauge may be used with no warning."""
    return _badge_with_asides(_answer(context, gauge), gauge)


@register.filter
def states(gauge: Gauge) -> SafeString:
    """As `standing`, where there is no request."""
    return _badge_with_asides(
        answer_for(gauge, timezone.localdate(), Preferences.current().due_soon_days), gauge
    )


@register.filter
def changes(entry: AuditEntry) -> list[str]:
    return list(audit_wording.details(entry.changes))


def _badge_with_asides(answer: Answer, gauge: Gauge) -> SafeString:
    asides = [_("Issued")] if gauge.out_since else []
    if gauge.lacks_limits:
        asides.append(_("Limits missing"))
    if gauge.ordered_on and gauge.status != Status.RETIRED:
        asides.append(_("Replacement ordered on {date}").format(date=gauge.ordered_on))
    return format_html(
        '<span class="badge {}">{}</span> {}',
        answer.tone,
        str(answer),
        format_html("<small>{}</small>", ", ".join(asides)) if asides else "",
    )


@register.inclusion_tag("parts/answer.html", takes_context=True)
def standing_in_full(context: template.Context, gauge: Gauge) -> dict[str, object]:
    """Who is signed in also reads why it was put in quarantine."""
    hold = None
    if Reason.HELD in gauge.bars and context["request"].user.is_authenticated:
        hold = gauge.events.filter(kind=What.HELD, withdrawal=None).order_by("day", "at").last()
    return {"gauge": gauge, "answer": _answer(context, gauge), "hold": hold}


@register.simple_tag
def columns_for(gauges: Sequence[Gauge]) -> dict[str, bool]:
    """A column that would be empty leaves its room to the others."""
    return {
        "location": any(gauge.location_id for gauge in gauges),
        "wear": any(gauge.wear_stage or gauge.not_go_wear_stage for gauge in gauges),
        "wear_out": any(gauge.wear_out_early for gauge in gauges),
    }


@register.filter
def foreseen(day: date | None) -> str:
    return figures.foreseen(day) if day else ""


@register.filter
def size_and_description(gauge: Gauge) -> SafeString:
    what = gauge.description or (gauge.kind_words if gauge.limit_set_id else "")
    return format_html('<span class="size">{}</span> <span class="muted">{}</span>', gauge.designation, what)


@register.filter
def cells(row: Sequence[Cell]) -> SafeString:
    def shown(cell: Cell) -> tuple[str, object]:
        if isinstance(cell, Linked):
            return "nowrap" * (len(cell.text) < 20), format_html(
                '<a href="{}">{}</a>', cell.address, cell.text
            )
        if isinstance(cell, date):
            return "nowrap", localize(cell)
        return "stressed" * isinstance(cell, Stressed), "" if cell is None else cell

    return format_html_join("", '<td class="{}">{}</td>', map(shown, row))


@register.filter
def may_be_withdrawn(event: Event, may: Mapping[str, bool]) -> bool:
    role = role_to_withdraw(event)
    return bool(role and may[role] and not event.withdrawn_at)


@register.filter
def wear(gauge: Gauge) -> SafeString | str:
    """That of its more worn end."""
    used, stage, end = gauge.wear_used, gauge.wear_stage, ""
    if gauge.not_go_wear_used is not None and stage != "worn-out" and gauge.not_go_wear_used > (used or 0):
        used, stage, end = gauge.not_go_wear_used, gauge.not_go_wear_stage, Member.NOT_GO.label
    return wear_bar(used, stage, end)


@register.simple_tag
def wear_bar(used: float | None, stage: str, end: str = "") -> SafeString | str:
    shown = word(stage) if stage not in ("", "ok") else ""
    if used is None:
        return str(shown)
    return format_html(
        '<span class="figure"><small>{}</small> {}</span> '
        '<progress class="{}" value="{}" max="100" aria-hidden="true"></progress>',
        end if shown else "",
        figures.percent(used),
        _TONES[stage],
        max(0, round(used * 100)),
    )


@register.filter
def length_in(length: Decimal | None, unit: Unit) -> str:
    return (
        ""
        if length is None
        else notation.figures(f"{show(length, unit, 4 if unit is Unit.MM else 6)} {unit}")
    )


@register.filter
def day(stored: str) -> str:
    return notation.day(date.fromisoformat(stored))


@register.filter
def formula(text: str) -> str:
    """Beside decimal commas, the terms of a list stand apart by semicolons."""
    shown = notation.figures(text)
    return shown if shown == text else shown.replace(", ", "; ")


@register.filter
def spaced(code: str) -> str:
    return code.replace("-", " ").replace("_", " ")


@register.inclusion_tag("parts/fields.html")
def fields(form: BaseForm, names: str = "") -> dict[str, object]:
    return {"fields": [form[name] for name in names.split()] if names else list(form)}


@register.filter
def any_set(form: BaseForm, names: str) -> bool:
    """Whether a folded part of a form has something in it, or wrong with it."""
    return any(form[name].errors or form[name].value() for name in names.split())


@register.inclusion_tag("parts/limits.html")
def limits_of(
    limits: Limits, readings: Mapping[str, Sequence[Decimal]] | None = None, purpose: str = "periodic"
) -> dict[str, object]:
    return {
        "limits": limits,
        "rows": limit_rows.member_rows(limits),
        "further": limit_rows.further_rows(limits),
        "drawings": zone_drawings(limits, readings, purpose),
    }


@register.simple_tag(takes_context=True)
def sort_heading(context: template.Context, key: str, label: str, css: str = "") -> SafeString:
    current, query = context.get("sort"), QueryDict(mutable=True)
    if current is None:
        return format_html('<th scope="col" class="{}">{}</th>', css, label)
    query.update(context["request"].GET)
    query.pop("page", None)
    first = f"-{key}" if key == "wear" else key
    query["sort"] = first if current != first else key if key != first else f"-{key}"
    order = {key: "ascending", f"-{key}": "descending"}.get(current, "none")
    return format_html(
        '<th scope="col" class="{}" aria-sort="{}"><a href="?{}">{}</a></th>',
        css,
        order,
        query.urlencode(),
        label,
    )

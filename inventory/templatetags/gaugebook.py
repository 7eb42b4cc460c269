"""The parts that pages are made of. They are built in, so no template needs to load them."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django import template
from django.forms import BaseForm
from django.http import QueryDict
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from gauges.lengths import Unit, show
from gauges.limits import Limits
from gauges.standing import Reason
from inventory.choices import STAGES, USES, VERDICTS, Status
from inventory.models import AuditEntry, Event, Gauge
from inventory.printing import figures, limit_rows
from inventory.printing.drawing import zone_drawings
from inventory.timeline.withdrawing import role_to_withdraw

register = template.Library()
register.filter("percent", figures.percent)

_WORDS: dict[str, Any] = {**dict(Status.choices), **STAGES, **VERDICTS, **USES}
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
            "in-doubt",
            "not-conforming",
        ),
        "bad",
    ),
}
# The reasons that the status does not show.
_BADGES = {
    Reason.IN_DOUBT: gettext_lazy("In doubt"),
    Reason.AT_LAB: gettext_lazy("At the lab"),
    Reason.NEVER_CALIBRATED: gettext_lazy("Never calibrated"),
    Reason.LIMITS_CHANGED: gettext_lazy("Limits changed"),
    Reason.USED_UP: gettext_lazy("Used up"),
    Reason.OVERDUE: gettext_lazy("Overdue"),
}


@register.filter
def word(code: str) -> object:
    return _WORDS.get(code, code)


@register.filter
def badge(code: str, label: object = "") -> SafeString:
    """A state, as a word and a colour."""
    return format_html('<span class="badge {}">{}</span>', _TONES.get(code, "plain"), label or word(code))


@register.filter
def states(gauge: Gauge) -> SafeString:
    """Green only if it may be used."""
    reasons, shown = gauge.reasons, []
    if gauge.status != Status.IN_SERVICE or not (reasons or gauge.reference_only):
        shown.append(badge(gauge.status))
    if gauge.lacks_limits:
        shown.append(badge("presumed", _("Limits missing")))
    if gauge.reference_only:
        shown.append(badge("", _("Reference only")))
    if not reasons and gauge.last_verdict == "conditional-pass":
        shown.append(badge(gauge.last_verdict))
    if gauge.status != Status.RETIRED:
        shown += [badge("overdue", _BADGES[reason]) for reason in reasons if reason in _BADGES]
    if gauge.out_since:
        shown.append(badge("", _("Issued")))
    return format_html_join(" ", "{}", zip(shown))


@register.filter
def may_be_withdrawn(event: Event, may: Mapping[str, bool]) -> bool:
    role = role_to_withdraw(event)
    return bool(role and may[role] and not event.withdrawn_at)


@register.filter
def wear(gauge: Gauge) -> SafeString | str:
    """That of its more worn end."""
    used, stage, end = gauge.wear_used, gauge.wear_stage, ""
    if gauge.not_go_wear_used is not None and stage != "worn-out" and gauge.not_go_wear_used > (used or 0):
        used, stage, end = gauge.not_go_wear_used, gauge.not_go_wear_stage, "NOT GO"
    return wear_bar(used, stage, end)


@register.simple_tag
def wear_bar(used: float | None, stage: str, end: str = "") -> SafeString | str:
    shown = badge(stage) if stage not in ("", "ok") else ""
    if used is None:
        return shown
    return format_html(
        '{} <span class="figure"><small>{}</small> {}</span> '
        '<progress class="{}" value="{}" max="100" aria-hidden="true"></progress>',
        shown,
        end if shown else "",
        figures.percent(used),
        _TONES[stage],
        max(0, round(used * 100)),
    )


@register.filter
def changes(entry: AuditEntry) -> list[str]:
    def shown(value: object) -> str:
        return "–" if value in (None, "") else str(value)

    return [
        f"{name.replace('_', ' ')}: "
        f"{' → '.join(map(shown, value)) if isinstance(value, list) else shown(value)}"
        for name, value in entry.changes.items()
    ]


@register.filter
def length_in(length: Decimal | None, unit: Unit) -> str:
    return "" if length is None else f"{show(length, unit, 4 if unit is Unit.MM else 6)} {unit}"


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

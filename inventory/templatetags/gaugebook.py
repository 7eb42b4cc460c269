"""The parts that pages are made of. They are built in, so no template needs to load them."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django import template
from django.forms import BaseForm
from django.http import QueryDict
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from gauges.lengths import Unit, show
from gauges.limits import Limits
from inventory.choices import STAGES, USES, VERDICTS, Status
from inventory.models import AuditEntry, Gauge
from inventory.printing import figures, limit_rows
from inventory.printing.drawing import zone_drawings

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


@register.filter
def states(gauge: Gauge) -> SafeString:
    shown = badge(gauge.status)
    if gauge.status == Status.IN_SERVICE and gauge.last_verdict == "conditional-pass":
        shown += format_html(" {}", badge(gauge.last_verdict))
    if gauge.overdue:
        shown += format_html(" {}", badge("overdue", _("Overdue")))
    if not gauge.last_calibrated and gauge.status != Status.RETIRED:
        shown += format_html(" {}", badge("due-soon", _("Never calibrated")))
    if gauge.out_since:
        shown += format_html(" {}", badge("", _("Issued")))
    return shown


@register.filter
def wear(gauge: Gauge) -> SafeString | str:
    stage = badge(gauge.wear_stage) if gauge.wear_stage not in ("", "ok") else ""
    if gauge.wear_used is None:
        return stage
    return format_html(
        '{} <span class="figure">{}</span> '
        '<progress class="{}" value="{}" max="100" aria-hidden="true"></progress>',
        stage,
        figures.percent(gauge.wear_used),
        _TONES[gauge.wear_stage],
        max(0, round(gauge.wear_used * 100)),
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

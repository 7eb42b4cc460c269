"""An alert in words, the same on the page and in the mail."""

from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.models import Alert, AlertKind
from gauges.kinds import Member
from inventory.languages.retelling import retold
from inventory.models.gauge import probably_worn_from
from inventory.printing.figures import foreseen, percent


def _how_sure(alert: Alert) -> list[str]:
    return [_("This forecast rests on little data.")] if alert.gauge.forecast.get("little_data") else []


def _remarks(alert: Alert) -> list[str]:
    """Those on an end begin with its name."""
    ends = {f"{member.mark}: ": f"{member.label}: " for member in Member}
    remarks = [retold(remark) for remark in alert.facts["remarks"]]
    for stored, shown in ends.items():
        remarks = [shown + text.removeprefix(stored) if text.startswith(stored) else text for text in remarks]
    return remarks


def _is_probably_worn(alert: Alert) -> bool:
    return (probably_worn_from(alert.gauge) or date.max) <= timezone.localdate()


def sentences(alert: Alert) -> list[str]:
    facts, today = alert.facts, timezone.localdate().isoformat()
    if alert.kind == AlertKind.RECALLED:
        return [retold(facts["cause"]), _("Do not use it. Bring it back to the lab.")]
    if alert.kind == AlertKind.LATE:
        return [
            _("It was expected back from {lab} on {expected}. Ask the lab, or book it back.").format(**facts)
        ]
    if alert.kind == AlertKind.IN_DOUBT:
        head = _("Its calibration of {date} is in doubt, so it is quarantined. Do not use it.").format(
            **facts
        )
        return [
            head,
            *_remarks(alert),
            _("Calibrate it again, or accept the record with a reason."),
        ]
    if facts.get("mended"):
        head = _("Failed as found on {date}, and passed as left. Review what it may have let through.")
        return [head.format(**facts), *_remarks(alert)]
    if alert.kind == AlertKind.FAILED:
        head = (
            _("Found worn out on {date}, and quarantined.")
            if facts["worn_out"]
            else _("Failed its calibration of {date}, and is quarantined.")
        )
        return [head.format(**facts), *_remarks(alert)]
    if alert.kind == AlertKind.PROBABLY_WORN_OUT:
        return [
            _("It is probably worn out: calibrate it now."),
            _("By the forecast, GO reached its wear limit about {expected}.").format(**facts),
            *_how_sure(alert),
        ]
    ordered = _("Its replacement was ordered on {date}.").format(date=alert.gauge.ordered_on)
    if alert.kind == AlertKind.NEAR_LIMIT:
        figures = _(
            "{end} measures {size}, {left} from its wear limit of {wear_limit}: "
            "{share} of the wear allowance is used."
        )
        end = Member(facts.get("member", Member.GO))
        if alert.gauge.ordered_on:
            advice = ordered
        elif facts["reference"] or end is Member.NOT_GO or _is_probably_worn(alert):
            advice = _("Order its replacement.")
        elif facts["use"] == "workshop":
            advice = _(
                "Move it from the workshop to inspection (ISO/R 1938, clause 3.10), and order its "
                "replacement."
            )
        else:
            advice = _(
                "Keep it out of the workshop, in inspection (ISO/R 1938, clause 3.10), and order its "
                "replacement."
            )
        return [figures.format(**facts, end=end.label, share=percent(facts["used"])), advice]
    if alert.kind == AlertKind.WEAR_OUT:
        past = facts["early"] < today
        head = (
            _("GO may have reached its wear limit as early as {early}.")
            if past
            else _("GO may reach its wear limit as early as {early}.")
        )
        early, expected = (
            day and foreseen(date.fromisoformat(day)) for day in (facts["early"], facts["expected"])
        )
        said = [head.format(early=early)]
        if expected:
            said.append(_("The expected date is {expected}.").format(expected=expected))
        said += _how_sure(alert)
        if facts["due"] and facts["due"] > today and not alert.gauge.at_lab:
            said.append(_("Its next calibration is not until {due}: calibrate it sooner.").format(**facts))
        return [*said, ordered if alert.gauge.ordered_on else _("Plan its replacement.")]
    if not facts["due"]:
        return [_("It has had {uses} of the {of} uses after which it needs calibrating.").format(**facts)]
    head = (
        _("Calibration was due on {due}.")
        if alert.kind == AlertKind.OVERDUE
        else _("Calibration is due on {due}.")
    )
    return [head.format(**facts), *filter(None, [retold(facts["why"])])]

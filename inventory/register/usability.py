"""May I use this? The one answer that pages, labels and the API give."""

from datetime import date, timedelta
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from gauges.decision import Verdict
from gauges.standing import Reason
from gauges.wear import Stage
from inventory.choices import REASONS, Status, Words
from inventory.models import Gauge
from inventory.models.gauge import probably_worn_from, reasons_for

IN_BRIEF: Words = {
    Reason.RETIRED: gettext_lazy("retired"),
    Reason.LOST: gettext_lazy("lost"),
    Reason.FAILED: gettext_lazy("failed"),
    Reason.RENEWED: gettext_lazy("end replaced"),
    Reason.FOUND: gettext_lazy("found again"),
    Reason.HELD: gettext_lazy("quarantined"),
    Reason.IN_DOUBT: gettext_lazy("in doubt"),
    Reason.AT_LAB: gettext_lazy("at the lab"),
    Reason.NEVER_CALIBRATED: gettext_lazy("never calibrated"),
    Reason.LIMITS_CHANGED: gettext_lazy("limits changed"),
    Reason.USED_UP: gettext_lazy("used up"),
    Reason.OVERDUE: gettext_lazy("overdue"),
    "near-limit": gettext_lazy("near wear limit"),
    "conditional-pass": gettext_lazy("conditional pass"),
    "due-soon": gettext_lazy("due soon"),
}
# The gravest first.
WARNINGS: Words = {
    "probably-worn-out": gettext_lazy(
        "By the forecast, it has worn past its limit since it was last measured."
    ),
    "near-limit": gettext_lazy("It is near its wear limit."),
    "conditional-pass": gettext_lazy("It passed its last calibration only conditionally."),
    "due-soon": gettext_lazy("Its calibration is due soon."),
}


def warnings_for(gauge: Gauge, today: date, due_soon_days: int) -> list[str]:
    """None for a gauge that is gone or has failed, about which there is nothing left to warn."""
    if gauge.status in (Status.RETIRED, Status.LOST) or Reason.FAILED in gauge.bars:
        return []
    stages, expected = (gauge.wear_stage, gauge.not_go_wear_stage), probably_worn_from(gauge)
    applies = (
        Stage.WORN_OUT in stages or (expected and expected <= today),
        Stage.NEAR_LIMIT in stages,
        gauge.last_verdict == Verdict.CONDITIONAL_PASS,
        gauge.due and today <= gauge.due <= today + timedelta(due_soon_days),
    )
    return [code for code, holds in zip(WARNINGS, applies, strict=True) if holds]


class Answer(NamedTuple):
    # "good", "warn" or "bad".
    tone: str
    head: str
    # The gravest reason or warning, in a word or two.
    brief: str
    sentences: list[str]

    def __str__(self) -> str:
        return f"{self.head}: {self.brief}" if self.brief else self.head


def answer_for(gauge: Gauge, today: date, due_soon_days: int) -> Answer:
    if reasons := reasons_for(gauge, today):
        return Answer("bad", _("DO NOT USE"), str(IN_BRIEF[reasons[0]]), [str(REASONS[r]) for r in reasons])
    warnings = warnings_for(gauge, today, due_soon_days)
    sentences = [str(WARNINGS[code]) for code in warnings]
    if gauge.reference_only:
        return Answer(
            "warn", _("Reference only"), "", [_("Do not accept or reject parts with it."), *sentences]
        )
    if warnings[:1] == ["probably-worn-out"]:
        return Answer("warn", _("Probably worn out"), _("calibrate it now"), sentences[:1])
    if warnings:
        return Answer("warn", _("Usable"), str(IN_BRIEF[warnings[0]]), sentences)
    return Answer("good", _("Usable"), "", [])

"""What a certificate says, gathered once for both its forms."""

from copy import copy
from dataclasses import dataclass
from datetime import date, datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.models import Calibration, Certificate, MasterUse, Signature
from calibration.records.withdrawals import corrected_by
from calibration.timeline.doubts import doubts_about
from gauges.decision import FAILING
from gauges.due_dates import due_after
from gauges.kinds import Sides
from gauges.refusal import Refusal
from gauges.standing import Reason
from inventory.choices import KINDS, KINDS_WITH_BOTH_ENDS, SIDES
from inventory.languages.retelling import retold, retold_reason
from inventory.models import Preferences


@dataclass(frozen=True)
class Content:
    record: Calibration
    lab: Preferences
    # Empty for a draft.
    number: str
    at: datetime
    masters: list[MasterUse]
    # What has since come to light about those masters.
    doubts: list[str]
    signatures: list[Signature]
    due: date | None
    # The certificate that this one corrects, and why.
    replaces: Certificate | None
    reason: str

    @property
    def lab_name(self) -> str:
        return self.lab.lab_name or _("(no lab named in the settings)")

    @property
    def customer(self) -> str:
        return str(self.record.inputs.get("customer") or self.record.gauge.owner or self.lab_name)

    @property
    def item(self) -> str:
        gauge, limits = self.record.gauge, self.record.limits
        if limits is None:
            return " ".join(filter(None, (gauge.description, gauge.designation))) or gauge.number
        ends = [end.kind for end in limits.members.values()]
        words = KINDS_WITH_BOTH_ENDS if ends == [limits.kind] * 2 else KINDS
        kinds = " / ".join(dict.fromkeys(str(words[kind]) for kind in ends))
        if gauge.sides == Sides.WEAR and self.record.limit_set_id == gauge.limit_set_id:
            kinds = str(SIDES[Sides.WEAR])
        return (
            f"{kinds} {limits.designation}"
            if limits.kind.reference
            else _("{kind} gauge {size}").format(kind=kinds, size=limits.designation)
        )


def _as_told(record: Calibration) -> Calibration:
    """A copy whose stored sentences are in the certificate's language."""
    told = copy(record)
    told.results = {
        slot: result | {"remarks": list(map(retold, result["remarks"]))} if "remarks" in result else result
        for slot, result in record.results.items()
    }
    if remarks := record.inputs.get("remarks"):
        told.inputs = record.inputs | {"remarks": retold_reason(remarks)}
    return told


def gather(record: Calibration, *, number: str = "", state_due: bool = False) -> Content:
    if record.outside_lab:
        raise Refusal(
            _("{lab} made this calibration, so the certificate is theirs. See the attachments.").format(
                lab=record.outside_lab
            )
        )
    replaces, reasons = None, [record.correction_reason]
    for earlier in corrected_by(record):
        if replaces := Certificate.objects.defer("pdf", "xml").filter(calibration=earlier).first():
            break
        reasons.insert(0, earlier.correction_reason)
    gauge = record.gauge
    by_calendar = not (gauge.interval_from_first_issue or Reason.LIMITS_CHANGED in gauge.reasons)
    due = (
        due_after(record.date, gauge.interval)
        if state_due and by_calendar and record.verdict not in FAILING
        else None
    )
    # Ordering reads them anew: a caller's prefetched signatures lack the one that issues this certificate.
    masters, signatures = list(record.masters.order_by("id")), list(record.signatures.order_by("id"))
    for use in masters:
        use.title = use.title_words
    return Content(
        _as_told(record),
        Preferences.current(),
        number,
        timezone.now(),
        masters,
        doubts_about(record),
        signatures,
        due,
        replaces,
        " ".join(map(retold_reason, reasons)),
    )

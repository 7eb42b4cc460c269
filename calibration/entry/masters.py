"""The masters and machines that a calibration names, as they stood on its date."""

from collections.abc import Iterable
from datetime import date, datetime

from django.utils.translation import gettext as _

from calibration.models import Calibration, Certificate, MasterUse
from gauges.due_dates import due_after
from gauges.refusal import Refusal
from gauges.standing import Reason, Standing
from inventory import former_names
from inventory.choices import REASONS, Status, status_for
from inventory.languages.choice import in_english
from inventory.models import Gauge
from inventory.register import lookup
from inventory.timeline.loading import timeline_of


def certificate_number(calibration_id: int) -> str:
    own = Certificate.objects.filter(calibration=calibration_id).values_list("number", flat=True).first()
    return own or str(Calibration.objects.get(pk=calibration_id).inputs.get("certificate_number", ""))


def _why_not(then: Standing) -> str:
    reason = then.reasons[0]
    if reason is Reason.NEVER_CALIBRATED:
        return _("it had not been calibrated by {date}").format(date=then.day)
    if reason is Reason.FAILED:
        return _("it was quarantined, having failed on {date}").format(date=then.since[reason])
    if reason is Reason.OVERDUE:
        return _("it was overdue since {date}").format(date=then.due_by_date)
    if reason in (Reason.RETIRED, Reason.LOST):
        return _("it is {status} as of {date}").format(status=reason, date=then.day)
    quarantined = status_for(then.reasons) == Status.QUARANTINED
    text = (
        _("it is quarantined as of {date}. {why}")
        if quarantined
        else _("it is not usable as of {date}. {why}")
    )
    return text.format(date=then.day, why=REASONS[reason]).rstrip(".")


def use_of(
    master: Gauge, gauge: Gauge, day: date, field: str = "masters", before: datetime | None = None
) -> MasterUse:
    """An unsaved row, or the reason why this master cannot vouch for a calibration on `day`."""

    def refusal(why: str) -> Refusal:
        return Refusal(
            _("{number} cannot serve as a master: {why}.").format(number=master.number, why=why), field
        )

    if master.pk == gauge.pk:
        raise refusal(_("it is the gauge being calibrated"))
    timeline = timeline_of(master)
    then = timeline.standing(day, before)
    if master.reference_only or then.interval.reference_only:
        raise refusal(_("it is for reference only"))
    if not then.usable:
        raise refusal(_why_not(then))
    sealed = then.interval.from_first_issue and not then.first_issued
    due = due_after(then.calibrated or day, then.interval) if sealed else then.due
    if sealed and due and due < day:
        raise refusal(_("it is a sealed spare. Issue it first, which starts its interval"))
    last = then.calibration if then.calibration and then.calibration.day == then.calibrated else None
    record = next((record for record in timeline.records if last and record.placed_at == last.at), None)
    with in_english():
        name = master.description or (master.kind_words if master.limits else "")
    return MasterUse(
        master=master,
        number=master.number,
        title=f"{name} {master.designation}".strip() or master.number,
        certificate_number=certificate_number(record.id) if record else "",
        due=due,
    )


def uses_of(numbers: Iterable[str], gauge: Gauge, day: date, corrects: Calibration | None) -> list[MasterUse]:
    """A correction keeps the masters of the same day as they were frozen, whatever has become of them."""
    masters = {
        master.pk: master for master in (lookup.by_number(number, "masters") for number in numbers if number)
    }
    frozen = (
        {use.master_id: use for use in corrects.masters.all()} if corrects and corrects.date == day else {}
    )
    before = corrects.placed_at if corrects else None
    return [frozen.get(key) or use_of(master, gauge, day, before=before) for key, master in masters.items()]


former_names.keep_in(__name__)

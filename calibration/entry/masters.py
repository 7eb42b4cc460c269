"""The masters and machines that a calibration names, as they stood on its date."""

from collections.abc import Iterable, Sequence
from datetime import date

from django.utils.translation import gettext as _

from calibration.models import Calibration, Certificate, MasterUse
from calibration.records.history import Record, records_for, records_of
from gauges.decision import FAILING
from gauges.refusal import Refusal
from inventory import due_dates, standing
from inventory.choices import Status
from inventory.models import Gauge
from inventory.register import lookup


def certificate_number(calibration_id: int) -> str:
    own = Certificate.objects.filter(calibration=calibration_id).values_list("number", flat=True).first()
    return own or str(Calibration.objects.get(pk=calibration_id).inputs.get("certificate_number", ""))


def use_of(master: Gauge, gauge: Gauge, day: date, field: str = "masters") -> MasterUse:
    """An unsaved row, or the reason why this master cannot vouch for a calibration on `day`."""

    def refusal(why: str) -> Refusal:
        return Refusal(
            _("{number} cannot serve as a master: {why}.").format(number=master.number, why=why), field
        )

    if master.pk == gauge.pk:
        raise refusal(_("it is the gauge being calibrated"))
    before = [record for record in records_for(master) if record.date <= day]
    record = before[-1] if before else None
    prior = master.prior_calibration if master.prior_calibration and master.prior_calibration <= day else None
    calibrated = max(filter(None, (record and record.date, prior)), default=None)
    if not calibrated:
        raise refusal(_("it had not been calibrated by {date}").format(date=day))
    if record and record.verdict in FAILING:
        raise refusal(_("it was quarantined, having failed on {date}").format(date=record.date))
    if (status := standing.status_on(master, day)) not in (Status.IN_SERVICE, ""):
        raise refusal(_("it is {status} as of {date}").format(status=status, date=day))
    due = (
        master.due
        if calibrated == master.last_calibrated and master.due
        else due_dates.after_interval(master, calibrated)
    )
    if due and due < day:
        if master.interval_from_first_issue and not master.first_issued:
            raise refusal(_("it is a sealed spare. Issue it first, which starts its interval"))
        raise refusal(_("it was overdue since {date}").format(date=due))
    name = master.description or (master.kind_words if master.limits else "")
    return MasterUse(
        master=master,
        number=master.number,
        title=f"{name} {master.designation}".strip() or master.number,
        certificate_number=certificate_number(record.id) if record and record.date == calibrated else "",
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
    return [frozen.get(key) or use_of(master, gauge, day) for key, master in masters.items()]


def doubts_about(record: Calibration) -> list[str]:
    """A sentence for each of its masters that, by what is known now, did not vouch for it."""
    uses = list(record.masters.select_related("master").order_by("id"))
    histories = records_of([use.master for use in uses])
    doubts = ((use.number, _doubt(record, use.master, histories[use.master_id])) for use in uses)
    return [_("Master {number} {why}.").format(number=number, why=why) for number, why in doubts if why]


def _doubt(record: Calibration, master: Gauge, history: Sequence[Record]) -> str:
    earlier = [r for r in history if (r.date, r.placed_at) <= (record.date, record.placed_at)]
    later = history[len(earlier) :]
    if earlier and earlier[-1].verdict in FAILING:
        return _("had failed on {date}").format(date=earlier[-1].date)
    if later and later[0].found_verdict in FAILING:
        return _("failed its next calibration, on {date}").format(date=later[0].date)
    standing_days = [r.date for r in history if r.date <= record.date]
    relied_on = master.calibrations.filter(
        date__gt=max(standing_days, default=date.min),
        date__lte=record.date,
        entered_at__lte=record.entered_at,
        withdrawal__at__gte=record.entered_at,
    )
    if withdrawn := relied_on.order_by("date").last():
        return _("rested on a calibration of {date} that has been withdrawn").format(date=withdrawn.date)
    return ""

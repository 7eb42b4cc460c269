"""Issue and return."""

from collections import defaultdict
from collections.abc import Sequence

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from gauges.standing import Reason, Standing
from gauges.timeline import What
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role, Status
from inventory.languages.choice import in_english
from inventory.models import Gauge, Movement, User
from inventory.register import lookup
from inventory.timeline import writer
from inventory.timeline.loading import standing_of, timeline_of
from inventory.timeline.wording import why_not_use

_HOLDER = dict.fromkeys(("person", "machine", "job"), values.text(100))


def movements_of(gauges: Sequence[Gauge]) -> dict[int, list[Movement]]:
    found: dict[int, list[Movement]] = defaultdict(list)
    for movement in Movement.objects.filter(gauge__in=[gauge.pk for gauge in gauges]).order_by("id"):
        found[movement.gauge_id].append(movement)
    return found


def why_not_issue(gauge: Gauge) -> str:
    """By its cached columns. Issuing it asks the timeline itself."""
    return _refusal(gauge, gauge)


def _refusal(gauge: Gauge, standing: Standing | Gauge) -> str:
    reasons = [why_not_use(gauge.number, standing)]
    if gauge.out_since:
        reasons.append(
            _("{number} is already out with {holder}.").format(number=gauge.number, holder=gauge.holder)
        )
    return " ".join(filter(None, reasons))


@transaction.atomic
def issue_gauge(
    *, actor: Actor, gauge: Gauge, person: str = "", machine: str = "", job: str = "", concession: str = ""
) -> Movement:
    """`concession` is an admin's reason for issuing a gauge that would be refused."""
    actor.require(Role.OPERATOR)
    holder = values.read_all(_HOLDER, {"person": person, "machine": machine, "job": job})
    concession = values.reason(concession, "concession", required=False)
    if concession:
        actor.require(Role.ADMIN)
    gauge = lookup.locked(gauge)
    standing = standing_of(gauge)
    with in_english():
        refused = _refusal(gauge, standing)
    if refused and (not concession or gauge.status == Status.RETIRED or gauge.at_lab):
        raise Refusal(_refusal(gauge, standing), "gauge")
    if not any(holder.values()):
        raise Refusal(_("Name the person, machine or job that takes the gauge."), "person")
    if gauge.out_since or gauge.status == Status.LOST:
        _take_back(actor, gauge, None)
    movement = Movement.objects.create(
        gauge=gauge,
        issued_at=timezone.now(),
        issued_by=actor.name,
        concession=concession if refused else "",
        **holder,
    )
    name = holder["person"]
    users = (
        list(User.objects.filter(Q(username__iexact=name) | Q(full_name__iexact=name), is_active=True)[:2])
        if name
        else []
    )
    gauge.holder_user = users[0] if len(users) == 1 else None
    gauge.save(update_fields=["holder_user"])
    writer.restate(actor, [timeline_of(gauge)])
    facts = {key: value for key, value in {**holder, "despite": refused}.items() if value}
    audit.record(actor, "issued", gauge, facts, movement.concession)
    return movement


@transaction.atomic
def return_gauge(*, actor: Actor, gauge: Gauge, uses: int | str | None = None) -> Gauge:
    """`uses` is the number of parts gauged. Returning a lost gauge records that it has turned up."""
    actor.require(Role.OPERATOR)
    count = values.read_all({"uses": values.whole(0, 100_000_000)}, {"uses": uses})["uses"]
    gauge = lookup.locked(gauge)
    if gauge.at_lab and gauge.status != Status.LOST:
        message = _("{number} was sent to {lab}. A technician books it back under Outside labs.")
        raise Refusal(message.format(number=gauge.number, lab=gauge.at_lab), "gauge")
    if not gauge.out_since and gauge.status != Status.LOST:
        raise Refusal(_("{number} is not out.").format(number=gauge.number), "gauge")
    _take_back(actor, gauge, count)
    return gauge


def _take_back(actor: Actor, gauge: Gauge, uses: int | None) -> None:
    gauge.movements.filter(returned_at=None).update(
        returned_at=timezone.now(), returned_by=actor.name, uses=uses
    )
    audit.record(actor, "returned", gauge, {"holder": gauge.holder, "uses": uses})
    gauge.holder_user = None
    gauge.save(update_fields=["holder_user"])
    timeline = timeline_of(gauge)
    if Reason.LOST in timeline.standing().reasons:
        timeline.add(What.FOUND)
    writer.restate(actor, [timeline])

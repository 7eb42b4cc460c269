"""Adding, changing and deleting plans, and finding them by name."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from gauges.plans.points import Point, PointList
from gauges.refusal import Refusal
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role
from inventory.database import bulk
from inventory.models import Plan, PlanVersion
from inventory.models.gauge import key_of
from inventory.plans import plan_cell
from inventory.plans.reading import point_list
from inventory.register import lookup
from inventory.timeline import writer
from inventory.timeline.loading import timelines_of


class Plans:
    """Plans by name, for the length of one change or import. One from a file stays unsaved until `store`."""

    def __init__(self) -> None:
        self._known: dict[str, Plan] = {}

    def named(self, name: str, cell: str = "") -> Plan:
        """`cell` is an export's own version of it, which counts only if the name is new."""
        key = key_of(name)
        plan = self._known.get(key) or Plan.objects.select_related("version").filter(key=key).first()
        if not plan and cell:
            points = replace(plan_cell.read(cell, "plan_points").value, name=name)
            plan = Plan(name=name, key=key, version=PlanVersion.of(points))
        if not plan:
            raise Refusal(
                _("There is no test plan “{name}”. An admin adds it under Test plans.").format(name=name),
                "plan",
            )
        return self._known.setdefault(key, plan)

    def store(self, actor: Actor, wanted: Iterable[Plan]) -> None:
        for plan in wanted:
            if plan.pk is None:
                _store(actor, plan, None, "")


def _in_words(point: Point) -> str:
    row = point.as_json()
    return (
        "yes/no"
        if point.is_check
        else f"{row['nominal'] or '–'} ({row['lower'] or '–'} … {row['upper'] or '–'}) {point.unit}"
    )


def _differences(before: PointList, after: PointList) -> dict[str, list[object]]:
    was, now = (
        {name: getattr(plan, name) for name in ("name", "unit", "is_set")}
        | {f"point {point.label}": _in_words(point) for point in plan.points}
        for plan in (before, after)
    )
    return {name: [was.get(name), now.get(name)] for name in was | now if was.get(name) != now.get(name)}


def _store(actor: Actor, plan: Plan, before: PointList | None, reason: str) -> None:
    plan.version.store()
    try:
        with transaction.atomic():
            plan.save()
    except IntegrityError:
        raise Refusal(_("There is already a plan named {name}.").format(name=plan.name), "name") from None
    after = plan.version.value
    changes = _differences(before, after) if before else {"points": len(after.points)}
    audit.record(actor, "plan-changed" if before else "plan-added", plan.name, changes, reason)


@transaction.atomic
def save_plan(
    *,
    actor: Actor,
    name: str,
    points: Sequence[Mapping[str, Any]],
    unit: str = "",
    is_set: bool = False,
    plan: Plan | None = None,
    reason: str = "",
    based_on: str = "",
) -> Plan:
    """Add a plan, or change one. A point has a `label`, and may have `nominal`, `lower`, `upper` and `unit`.

    `based_on` is the id of the version that was edited, so that nobody undoes another's change unawares.
    """
    actor.require(Role.ADMIN)
    version = PlanVersion.of(point_list(name, unit, points, is_set))
    if len(plan_cell.write(version)) > plan_cell.LONGEST:
        raise Refusal(_("This plan has too much text to be exported. Shorten its labels."), "points")
    # Gauges are locked before anything else, as in every change.
    gauges = lookup.loaded(lookup.for_update().filter(plan=plan)) if plan else []
    stored = Plan.objects.select_for_update(no_key=True).get(pk=plan.pk) if plan else Plan()
    if plan and stored.version_id == version.pk:
        return stored
    if plan and based_on not in ("", stored.version_id):
        raise Refusal(
            _("Someone has changed this plan meanwhile. Open it again in another tab, and compare.")
        )
    before = stored.version.value if plan else None
    stored.name, stored.key, stored.version = version.value.name, key_of(version.value.name), version
    _store(actor, stored, before, values.reason(reason, required=False))
    for batch in bulk.batches(gauges, 500):
        for gauge in batch:
            gauge.plan = stored
        writer.restate(actor, timelines_of(batch))
    return stored


@transaction.atomic
def delete_plan(*, actor: Actor, plan: Plan) -> None:
    """Records keep the versions that they were judged by."""
    actor.require(Role.ADMIN)
    stored = Plan.objects.select_for_update().get(pk=plan.pk)
    if gauge := stored.gauges.first():
        raise Refusal(_("{number} still has this plan.").format(number=gauge.number))
    audit.record(actor, "plan-deleted", stored.name)
    stored.delete()

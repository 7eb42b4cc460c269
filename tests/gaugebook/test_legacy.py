"""The functions and columns of release 1.0.0 that have no successor still do their job, by the timeline."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from importlib import import_module

import pytest
from django.core.exceptions import FieldError
from django.db import IntegrityError, transaction
from django.db.models import Count, F, Max, Q

from calibration.entry.assessment import assess
from calibration.models import Calibration, ImpactReview, Withdrawal
from calibration.records import saving
from calibration.spreadsheets.calibrations_in import CalibrationImporter
from gauges.refusal import Refusal
from inventory.accounts.access import COMMAND_LINE
from inventory.models import Gauge
from inventory.models.former_columns import COLUMNS
from inventory.register.movements import issue_gauge
from inventory.register.registrar import Registrar, extend_due_date
from inventory.timeline.loading import standing_of
from tests.lab import (
    NEAR,
    NEW,
    NOT_GO,
    WORN,
    calibrate,
    change,
    four,
    lend,
    master,
    open_reviews,
    register,
    renew,
)

pytestmark = pytest.mark.filterwarnings("ignore:.*gaugebook.interface:DeprecationWarning")
TODAY, MAY = date(2026, 6, 10), date(2026, 5, 4)
NEAR_LIMIT = Decimal("0.75")


@pytest.fixture
def standing():
    return import_module("inventory.standing")


@pytest.fixture
def usable(lab):
    return register(last_calibrated=date(2026, 3, 2), location="Crib")


def reasons(gauge):
    """By its facts, with which its row must agree."""
    found = standing_of(gauge).reasons
    assert Gauge.objects.get(pk=gauge.pk).reasons == found
    return " ".join(found)


def assessed(gauge, go, day=TODAY):
    return assess(
        gauge, {"date": day, "go": four(go), "not_go": four(NOT_GO)}, today=TODAY, policy=None
    ).complete()


def only_stored(gauge, go):
    """A record of which nothing has followed yet."""
    saving.store(COMMAND_LINE, [(gauge, assessment := assessed(gauge, go))])
    return Calibration.objects.get(pk=assessment.calibration.pk)


@pytest.mark.parametrize("why", ["found", "renewed", "used-up"])
def test_a_recall_bars_the_gauge_until_it_passes(usable, standing, why):
    from inventory.choices import Recall

    usable.maker = "Not yet saved"
    standing.recall(usable, Recall(why), MAY)
    standing.settle(usable, TODAY)
    usable.save()
    assert (reasons(usable), usable.due, usable.maker) == (why, MAY, "Not yet saved")
    assert (usable.recall, usable.recall_open, usable.recalled_on) == (why, True, MAY)
    assert usable.get_recall_display() == Recall(why).label
    with pytest.raises(Refusal):
        issue_gauge(actor=COMMAND_LINE, gauge=usable, job="J")
    calibrate(usable)
    assert (reasons(usable), usable.recall, usable.recall_open) == ("", why, False)


def test_asking_for_a_status_records_it(usable, standing, clock, pages):
    standing.ask_for_status(usable, "quarantined", TODAY)
    assert (reasons(usable), usable.status, usable.held_on) == ("held", "quarantined", TODAY)
    assert "is quarantined" in standing.bar(usable, TODAY)
    assert usable.audit.filter(action="status-changed").count() == 1
    clock.on(days=2)
    later = TODAY + timedelta(2)
    standing.ask_for_status(usable, "in-service", later)
    assert (standing.bar(usable, later), usable.held_on, usable.status_since) == ("", None, later)
    assert "overdue" in standing.bar(usable, date(2027, 3, 3))
    assert [standing.status_on(usable, day) for day in (MAY, TODAY, later)] == [
        "",
        "quarantined",
        "in-service",
    ]
    calibrate(usable, WORN)
    for wanted, day in (("in-service", later), ("mislaid", later), ("lost", later + timedelta(1))):
        with pytest.raises(Refusal):
            standing.ask_for_status(usable, wanted, day)
    assert reasons(usable) == "failed"
    assert pages.get(usable.get_absolute_url()).status_code == 200


def test_what_was_set_before_settling_counts_once_it_is_saved(usable, standing):
    usable.interval_months = 2
    standing.settle(usable, TODAY)
    assert (usable.due, usable.review_on, reasons(usable)) == (date(2026, 5, 2), standing.AT_ONCE, "")
    usable.save()
    assert reasons(usable) == "overdue"
    usable.status = "retired"
    standing.settle(usable, TODAY)
    usable.save()
    assert (reasons(usable), usable.due) == ("retired overdue", None)


def test_the_later_date_governs_and_then_the_order_of_entry(standing):
    early, late = (datetime(2026, 6, 10, hour, tzinfo=UTC) for hour in (8, 9))
    assert standing.follows(TODAY, early, MAY, late) and not standing.follows(MAY, late, TODAY, early)
    assert standing.follows(MAY, late, MAY, early) and not standing.follows(MAY, early, MAY, late)
    assert standing.follows(MAY, early, MAY, None)


def test_use_is_counted_from_the_movements_given(usable, standing):
    lend(usable, 30)
    lend(usable, 12)
    movements = standing.movements_of([usable])[usable.pk]
    standing.count_use(usable, movements)
    assert (usable.uses, usable.days_out, usable.first_issued) == (42, 2, TODAY)
    standing.count_use(usable, movements[:1])
    assert (usable.uses, Gauge.objects.get().uses) == (30, 42)


def test_due_dates(usable, standing):
    from inventory import due_dates

    def dates():
        names = ("by_calendar", "extension", "by_use", "by_interval", "due_date")
        return [getattr(due_dates, name)(usable) for name in names]

    planned, until, used = date(2027, 3, 2), date(2027, 3, 9), date(2026, 6, 15)
    assert due_dates.after_interval(usable, MAY) == due_dates.add_months(MAY, 12) == date(2027, 5, 4)
    extend_due_date(actor=COMMAND_LINE, gauge=usable, until=until, reason="Busy.")
    assert dates() == [planned, until, None, until, until]
    change(usable, interval_days_out=5)
    issue_gauge(actor=COMMAND_LINE, gauge=usable, job="J")
    standing.recall(usable, "found", MAY)
    assert dates() == [planned, None, used, used, MAY]
    by_hand = Gauge(registered=TODAY, last_calibrated=MAY, interval_days=10)
    assert due_dates.due_date(by_hand) == date(2026, 5, 14)


@pytest.mark.parametrize("saved", [True, False])
@pytest.mark.parametrize(
    ("status", "why", "on", "barred"),
    [
        ("quarantined", "", MAY, "held"),
        ("quarantined", "found", MAY, "found held"),
        ("in-service", "limits-changed", None, "limits-changed"),
        ("in-service", "used-up", None, "used-up"),
    ],
)
def test_a_bar_is_carried_over(lab, saved, status, why, on, barred):
    from inventory import carried_over

    cells = dict(
        zip(carried_over.READERS, (why, on, on and datetime(2026, 5, 4, 9, tzinfo=UTC)), strict=True)
    )
    registrar = Registrar(COMMAND_LINE)
    entered = {"number": "A", "designation": "25 H7", "last_calibrated": "2026-03-02", "status": status}
    gauge = (prepared := registrar.prepare(None, entered)).gauge
    if saved:
        registrar.store([prepared])
    carried_over.take_up(gauge, cells, TODAY)
    assert carried_over.bar_of(gauge) == cells
    if not saved:
        registrar.store([prepared])
    assert (reasons(gauge), carried_over.bar_of(gauge)) == (barred, cells)
    calibrate(gauge, date="2026-05-05" if on else "")
    assert reasons(gauge) == ""


def test_changed_limits_are_carried_over_as_a_hold_where_a_record_names_its_own(gauge):
    from inventory import carried_over

    calibrate(gauge)
    carried_over.take_up(gauge, {"awaits_calibration_as": carried_over.OUTDATED}, TODAY)
    assert reasons(gauge) == "held"


def test_a_review_is_opened_once_and_follows_a_withdrawal(usable):
    from calibration import impact

    passed, failed = only_stored(usable, NEW), only_stored(usable, WORN)
    assert impact.calls_for_review(failed) and not impact.calls_for_review(passed)
    impact.open_if_failed(failed)
    impact.open_if_failed(failed)
    assert open_reviews() == [failed]
    Withdrawal.objects.create(calibration=failed, reason="Wrong gauge.", by="me")
    impact.follow_withdrawal(COMMAND_LINE, failed, None, "Wrong gauge.")
    assert ImpactReview.objects.values_list("disposition", "reason").get() == ("withdrawn", "Wrong gauge.")


def test_restating_saves_nothing_and_storing_does(usable):
    from calibration import history, upkeep

    only_stored(usable, NEAR)
    only_stored(usable, WORN)
    records = history.records_for(usable)
    history.restate(usable, records[:1], [], NEAR_LIMIT, TODAY)
    assert (usable.last_verdict, usable.wear_stage, usable.due) == ("pass", "near-limit", date(2027, 6, 10))
    history.restate(usable, records, [], NEAR_LIMIT, TODAY)
    assert (usable.status, Gauge.objects.get().status) == ("quarantined", "in-service")
    usable.forecast = {"why": "the caller's"}
    upkeep.store(upkeep.SYSTEM, [(usable, "in-service")])
    assert (reasons(usable), Gauge.objects.get().forecast) == ("failed", usable.forecast)
    assert usable.audit.get(action="status-changed").changes == {"status": ["in-service", "quarantined"]}


def test_storing_what_the_facts_do_not_bear_out_releases_nothing(usable):
    from calibration import upkeep

    calibrate(usable, WORN)
    usable.status = "in-service"
    upkeep.store(COMMAND_LINE, [(usable, "quarantined")])
    assert (usable.status, reasons(usable)) == ("quarantined", "failed")


def test_a_history_is_stored_with_what_follows(usable):
    from calibration.spreadsheets.storing import Arrival, store_history

    held = register("PG-2", status="quarantined")
    rows = [
        (usable, WORN, date(2026, 1, 5)),
        (usable, NEW, date(2026, 3, 2)),
        (usable, WORN, MAY),
        (held, NEW, TODAY),
    ]
    new = [Arrival(row[0], assessed(*row), "") for row in rows]
    store_history(COMMAND_LINE, new, set(), NEAR_LIMIT, TODAY)
    assert (reasons(usable), usable.last_calibrated, usable.prior_calibration) == ("failed", MAY, None)
    assert [record.date for record in open_reviews()] == [MAY]
    assert reasons(held) == "held"


def test_doubts_about_a_master(usable):
    from calibration.entry.masters import doubts_about

    machine = master()
    record = calibrate(usable, masters=["LM-1"])
    assert doubts_about(record) == []
    calibrate(machine, None, not_go=None, verdict="fail", outside_lab="Lab", certificate_number="X-18")
    assert doubts_about(record) == ["Master LM-1 failed its next calibration, on 2026-06-10."]


def test_the_guards_are_laid_and_an_importer_knows_what_is_near_the_limit(usable):
    from inventory import guards

    assert CalibrationImporter(COMMAND_LINE, "file").near_limit == NEAR_LIMIT
    with transaction.atomic():
        guards.lift()
        guards.install_after_migrate(sender=None)
    with pytest.raises(IntegrityError, match="Records stand"):
        usable.events.update(by="me")


def test_a_former_column_cannot_be_set(usable):
    with pytest.raises(AttributeError, match="follows from the timeline"):
        usable.hold_open = True


def test_queries_take_the_former_columns(usable, clock):
    other, later = register("PG-2"), TODAY + timedelta(3)
    clock.on(days=3)
    change(usable, status="quarantined")
    gauges = Gauge.objects
    for found in (
        gauges.filter(hold_open=True),
        gauges.exclude(held_on=None),
        gauges.filter(Q(held_on__year=2026) | Q(recall="found")),
        gauges.filter(registered__lt=F("status_since")),
        gauges.filter(prior_calibration__isnull=False).only("number", "held_on").defer("recall"),
        gauges.order_by("-status_since")[:1],
        gauges.order_by(F("held_on").asc(nulls_last=True))[:1],
        usable.location.gauges.filter(hold_open=True, recall_open=False),
    ):
        assert list(found) == [usable]
    assert list(gauges.exclude(held_on=later)) == list(gauges.exclude(prior_calibration__lt=MAY)) == [other]
    assert list(gauges.filter(~Q(held_on__gte=later))) == [other]
    assert list(gauges.filter(hold_open=True).values("held_on").order_by("held_on")) == [{"held_on": later}]
    assert dict(gauges.values_list("hold_open").annotate(Count("id"))) == {True: 1, False: 1}
    assert gauges.aggregate(last=Max("status_since")) == {"last": later}
    assert gauges.annotate(since=F("held_on")).latest("status_since").since == later
    assert (other.get_next_by_status_since(), usable.get_previous_by_status_since()) == (usable, other)
    with pytest.raises(Gauge.DoesNotExist):
        other.get_next_by_status_since(hold_open=False)
    with pytest.raises(FieldError):
        Calibration.objects.filter(gauge__hold_open=True)


def test_a_gauge_and_a_query_give_the_same_columns(usable):
    extend_due_date(actor=COMMAND_LINE, gauge=usable, until=date(2027, 3, 9), reason="Busy.")
    other = register("PG-2", interval_uses=5)
    calibrate(other)
    lend(other, 5)
    renew(other)
    change(other, designation="25 H8", status="quarantined")
    rows = list(Gauge.objects.order_by("pk").values(*COLUMNS))
    assert rows == [{name: getattr(gauge, name) for name in COLUMNS} for gauge in (usable, other)]
    assert all(rows[0][name] or rows[1][name] for name in COLUMNS)

from datetime import date
from decimal import Decimal
from random import Random

import pytest

from calibration.alerts.run import send_alerts
from calibration.models import Alert, WearModel
from calibration.records.history import records_for
from calibration.wear import refresh, sizes
from calibration.wear.intervals import accept_proposal, proposal_for
from gauges.due_dates import add_months
from inventory.accounts.access import COMMAND_LINE
from inventory.pages import paging
from inventory.register.movements import issue_gauge, return_gauge
from tests.lab import NEAR, NEW, WORN, calibrate, change, four, master, register, text_of

pytestmark = pytest.mark.usefixtures("lab")


def wearing(number, per_year, visits=4, **more):
    """Yearly calibrations, the last on 2026-06-01, losing `per_year` µm of an allowance of 6."""
    gauge = register(number, **more)
    for visit in range(visits):
        calibrate(gauge, f"{25.003 - per_year * visit / 1000:.5f}", f"{2027 - visits + visit}-06-01")
    return gauge


def test_a_steady_gauge_gets_its_dates_in_order_and_on_the_api(api):
    wear = api.get(f"/api/v1/gauges/{wearing('A', 1).pk}/").json()["wear"]
    assert wear["early"] < wear["expected"] < wear["late"]
    assert "2029-02-01" < wear["expected"] < "2029-10-01"
    assert wear["rate_um_per_year"] == pytest.approx(1, abs=0.1)


def test_no_date_without_wear_or_with_too_little_to_go_on(pages):
    assert "gets no date" in text_of(pages.get(wearing("GROWS", -0.3).get_absolute_url()))
    assert "not enough data" in text_of(pages.get(wearing("YOUNG", 1, visits=1).get_absolute_url()))


@pytest.mark.slow
def test_a_new_gauge_borrows_from_its_peers_and_saving_never_refits():
    for n in range(12):
        wearing(f"PEER-{n}", 0.9 + n / 50)
    young = wearing("YOUNG", 1, visits=1)
    assert (young.wear_out_expected, WearModel.objects.count()) == (None, 0)
    assert refresh.refresh_forecasts(at_once=True)
    assert not refresh.refresh_forecasts(at_once=True)
    young.refresh_from_db()
    assert date(2031, 1, 1) < young.wear_out_expected < date(2034, 1, 1)
    fitted = WearModel.objects.get().fitted_at
    assert wearing("YOUNGER", 1, visits=1).wear_out_expected == young.wear_out_expected
    assert WearModel.objects.get().fitted_at == fitted


def test_work_on_a_gauge_keeps_its_rate_and_moves_its_date():
    gauge = register()
    for year, size in ((2023, NEW), (2024, "25.002"), (2025, "25.001")):
        calibrate(gauge, size, f"{year}-06-01")
    calibrate(gauge, "25.000", "2026-06-01", go_left=four(NEW))
    assert (gauge.forecast["rate"], gauge.wear_out_expected.year) == (pytest.approx(1, abs=0.1), 2032)


def test_where_uses_are_counted_the_forecast_is_in_uses_too(clock):
    gauge = register()
    for size in (NEW, "25.002", "25.001", "25.000"):
        calibrate(gauge, size)
        issue_gauge(actor=COMMAND_LINE, gauge=gauge, job="J")
        clock.on(days=100)
        return_gauge(actor=COMMAND_LINE, gauge=gauge, uses=1000)
    send_alerts()
    gauge.refresh_from_db()
    early, expected, late = gauge.forecast["uses_left"]
    assert early < expected < late
    assert expected == pytest.approx(2000, abs=300)


def test_an_alert_when_the_early_date_falls_before_the_next_calibration_or_within_the_lead_time(clock):
    def warned():
        return set(
            Alert.objects.filter(kind="wear-out", closed_at=None).values_list("gauge__number", flat=True)
        )

    wearing("BEFORE-DUE", 1, interval_months=48)
    later = wearing("LATER", 1)
    assert warned() == {"BEFORE-DUE"}
    clock.on(days=(later.wear_out_early - date(2026, 6, 10)).days - 55)
    send_alerts()
    assert warned() == {"BEFORE-DUE", "LATER"}


def test_a_proposed_interval_waits_for_a_person_and_is_not_compounded(pages):
    gauge = wearing("A", 0.2)
    assert "lengthen the interval to 18 months" in text_of(pages.get(gauge.get_absolute_url()))
    assert pages.post(f"/gauges/{gauge.pk}/interval/", {"months": "60"}).status_code == 400
    assert "Proposed" not in text_of(
        pages.post(f"/gauges/{gauge.pk}/interval/", {"months": "18"}, follow=True)
    )
    assert "By the forecast, GO wears 0.20 µm a year" in gauge.audit.filter(action="changed").get().reason
    assert "ILAC G24" in text_of(pages.get(wearing("STILL", 0).get_absolute_url()))
    assert "shorten the interval" in text_of(pages.get(wearing("B", 1.8).get_absolute_url()))


@pytest.mark.parametrize(
    ("interval", "overdue"),
    [({}, True), ({"interval_to_month_end": True}, False), ({"interval_from_first_issue": True}, False)],
)
def test_a_proposal_foretells_whether_it_makes_the_gauge_overdue(clock, interval, overdue):
    gauge = wearing("B", 1.8, **interval)
    months = proposal_for(gauge, records_for(gauge)).months
    clock.on(days=(add_months(date(2026, 6, 10), months) - date(2026, 6, 10)).days)
    assert proposal_for(gauge, records_for(gauge)).makes_it_overdue == overdue
    assert accept_proposal(actor=COMMAND_LINE, gauge=gauge, months=months).overdue == overdue


def test_the_replacement_plan_lists_by_month_and_exports(pages):
    calibrate(register("WORN"), WORN)
    soon = wearing("SOON", 1.6)
    wearing("FAR", 0.3)
    change(wearing("LOST", 0.3), status="lost")
    rows = [
        line.split(",")
        for line in b"".join(pages.get("/wear/plan.csv").streaming_content).decode().splitlines()[1:]
    ]
    assert [(row[2], row[1]) for row in rows] == [
        ("LOST", "2026-06-10"),
        ("WORN", "2026-06-10"),
        ("SOON", str(date.fromordinal(soon.wear_out_early.toordinal() - 60))),
    ]
    assert "Order in June 2026" in text_of(pages.get("/wear/"))


@pytest.mark.slow
def test_the_back_test_runs_on_the_users_own_register(pages):
    for n in range(8):
        wearing(f"G-{n}", 0.5 + n / 20, visits=6)
    result = pages.post("/wear/backtest/", follow=True).context["result"]
    assert result["checked"] == result["held"] + result["faster"] + result["slower"] >= 24


def test_an_inversion_is_found_and_swapped_in_one_action(pages):
    worn, fresh = (
        register("WORN", location="Turning"),
        register("FRESH", "25 +0.021/0", kind="plug", use="inspection", location="Lab"),
    )
    calibrate(worn, NEAR)
    calibrate(fresh, NEW)
    shown = text_of(pages.get("/wear/sizes/"))
    assert "Inspection holds FRESH" in shown and "no usable gauge" in shown
    url = f"/gauges/{worn.pk}/swap/{fresh.pk}/"
    shown = text_of(pages.post(url, follow=True))
    assert "Inspection holds" not in shown and "no usable gauge" not in shown
    worn.refresh_from_db()
    assert (worn.use, worn.location.name, "Swapped with FRESH" in worn.audit.last().reason) == (
        "inspection",
        "Lab",
        True,
    )
    assert pages.post(url).status_code == 400


def test_an_overdue_gauge_is_neither_sound_nor_offered_for_a_swap(pages):
    calibrate(worn := register("WORN"), NEAR)
    calibrate(overdue := register("OVERDUE", use="inspection"), NEW, "2024-01-01")
    assert "Inspection holds" not in text_of(pages.get("/wear/sizes/"))
    assert pages.post(f"/gauges/{worn.pk}/swap/{overdue.pk}/").status_code == 400
    change(overdue, use="workshop")
    assert "no usable gauge" in text_of(pages.get("/wear/sizes/"))


def test_a_page_of_sizes_ends_with_the_size_that_fills_it(pages, monkeypatch):
    for n, designation in enumerate(["10 H7", "20 H7", "20 H7", "20 H7", "30 H7", "30 H7", "40 H7", "50 H7"]):
        register(f"G{n}", designation)
    monkeypatch.setattr(paging, "PAGE_SIZE", 3)
    monkeypatch.setattr(sizes, "FIRST_STRETCH", 1)
    shown = [pages.get("/wear/sizes/", {"page": n}).context for n in (1, 2, 3, 4)]
    assert [[len(size.gauges) for size in page["sizes"]] for page in shown] == [[1, 3], [2, 1], [1], []]
    pagers = [(page["page"].first, page["page"].last, page["page"].has_next) for page in shown[:3]]
    assert pagers == [(1, 2, True), (3, 4, True), (5, 5, False)]


def test_a_size_that_is_written_in_two_ways_is_listed_once(pages, monkeypatch):
    for n, designation in enumerate(["25 +0.02/0", "25 +0.02/0", "25.01 ±0.01"]):
        register(f"G{n}", designation, kind="plug")
    monkeypatch.setattr(sizes, "FIRST_STRETCH", 1)
    assert [len(size.gauges) for size in pages.get("/wear/sizes/").context["sizes"]] == [3]


@pytest.mark.slow
def test_the_sizes_that_need_attention_come_first_in_the_whole_register(pages, monkeypatch):
    random = Random(3)
    for n in range(150):
        designation = f"{20 + n % 25} {'H7' if n % 2 else 'h7'}"
        gauge = register(f"G{n}", designation, use=random.choice(["workshop", "workshop", "inspection"]))
        go, used = gauge.limits.go, random.choice([None, "stated", "0", "0", "0.2", "0.5", "0.8", "1.2"])
        day = "2024-01-01" if n % 7 == 0 else ""
        if used == "stated":
            calibrate(gauge, None, day, not_go=None, verdict="pass", outside_lab="Outside lab")
        elif used:
            size = go.zone.middle + Decimal(used) * (go.wear_limit - go.zone.middle)
            calibrate(gauge, str(size), day, not_go=str(gauge.limits.not_go.zone.middle))
    monkeypatch.setattr(paging, "PAGE_SIZE", 10)
    monkeypatch.setattr(sizes, "FIRST_STRETCH", 4)
    listed = [size for n in range(1, 16) for size in pages.get("/wear/sizes/", {"page": n}).context["sizes"]]
    assert [size.first.size_key for size in listed] == list(sizes.by_urgency(sizes.go_gauges()))
    urgent = [size.lacks_workshop_gauge or any(move for _gauge, move in size.gauges) for size in listed]
    assert len({size.first.size_key for size in listed}) == 50
    assert urgent == sorted(urgent, reverse=True)
    assert 10 < sum(urgent) < 40


@pytest.mark.parametrize(
    ("before", "after", "finding", "conclusion"),
    [
        (NEW, NEAR, "conformed", "The workpiece is satisfactory: it was found good by MAKER"),
        (NEW, None, "presumed", "satisfactory if MAKER did conform"),
        (NEW, WORN, "not-shown", "not shown to be satisfactory"),
        (WORN, NEW, "not-conforming", "BUYER, which conformed, rejected it"),
        (None, NEW, "not-shown", "not shown to be satisfactory"),
    ],
)
def test_a_dispute_is_settled_by_the_calibrations_on_either_side(pages, before, after, finding, conclusion):
    for gauge, worn in ((register("MAKER"), (before, after)), (register("BUYER"), (NEW, NEW))):
        for size, day in zip(worn, ("2026-01-01", "2026-06-01"), strict=True):
            if size:
                calibrate(gauge, size, day)
    asked = {"designation": "25H7", "date": "2026-03-01", "accepted": "maker", "rejected": "BUYER"}
    response = pages.get("/wear/dispute/", asked)
    assert response.context["witnesses"][0].finding == finding
    assert conclusion in text_of(response)
    assert "settles nothing" in text_of(pages.get("/wear/dispute/", asked | {"designation": "25 H8"}))


def test_an_impact_review_lists_the_jobs_since_the_last_pass_and_the_excess(pages, clock):
    gauge = register()
    for job, size in (("BEFORE", NEW), ("SINCE", NEAR)):
        calibrate(gauge, size)
        clock.on(days=1)
        issue_gauge(actor=COMMAND_LINE, gauge=gauge, job=job)
        return_gauge(actor=COMMAND_LINE, gauge=gauge)
        clock.on(days=1)
    url = calibrate(gauge, WORN, not_go="25.020").impact_review.get_absolute_url()
    shown = text_of(pages.get(url))
    assert "SINCE" in shown and "BEFORE" not in shown
    assert "GO could have accepted parts up to 4 µm below the workpiece limit 25.000 mm" in shown
    assert "NOT GO could not have accepted" in shown
    assert "Product inspected again" in text_of(
        pages.post(url, {"disposition": "reinspected", "reason": "All good."}, follow=True)
    )
    assert gauge.audit.last().action == "review-closed"


def test_a_failed_master_lists_every_calibration_made_with_it_since_its_last_pass(pages):
    machine = master(date="2025-09-01")
    calibrate(register("EARLIER"), date="2025-10-01", masters=["LM-1"])
    calibrate(machine, None, "2026-01-15", not_go=None, verdict="pass")
    calibrate(register("AFFECTED"), date="2026-02-01", masters=["LM-1"])
    calibrate(register("WITHOUT"), date="2026-02-01")
    change(machine, maker="Anyone")
    review = calibrate(machine, None, not_go=None, verdict="fail").impact_review
    assert [record.gauge.number for record in pages.get(review.get_absolute_url()).context["page"].rows] == [
        "AFFECTED"
    ]

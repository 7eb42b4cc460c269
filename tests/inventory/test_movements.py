import pytest
from django.core.exceptions import PermissionDenied

from gauges.refusal import Refusal
from inventory.register.movements import issue_gauge, return_gauge
from tests.lab import WORN, calibrate, change, register, text_of


@pytest.fixture
def gauge(lab):
    return register(last_calibrated="2026-01-01")


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda gauge, actor: change(gauge, interval_months=1), "overdue: it was due on 2026-02-01"),
        (lambda gauge, actor: calibrate(gauge, WORN), "is quarantined"),
        (lambda gauge, actor: change(gauge, status="lost"), "is lost"),
        (
            lambda gauge, actor: issue_gauge(actor=actor, gauge=gauge, machine="Lathe 2"),
            "already out with Lathe 2",
        ),
    ],
)
def test_an_unfit_gauge_is_refused_unless_an_admin_records_a_concession(
    gauge, admin, technician, spoil, reason
):
    spoil(gauge, admin)
    with pytest.raises(Refusal, match=reason):
        issue_gauge(actor=admin, gauge=gauge, job="J-1")
    with pytest.raises(PermissionDenied):
        issue_gauge(actor=technician, gauge=gauge, job="J-1", concession="Urgent.")
    issue_gauge(actor=admin, gauge=gauge, job="J-1", concession="Urgent.")
    entry = gauge.audit.last()
    assert (entry.reason, reason in entry.changes["despite"]) == ("Urgent.", True)
    assert [movement.job for movement in gauge.movements.filter(returned_at=None)] == ["J-1"]


def test_a_lost_gauge_that_turns_up_needs_calibrating(gauge, admin):
    change(gauge, status="lost")
    assert return_gauge(actor=admin, gauge=gauge).status == "quarantined"
    with pytest.raises(Refusal, match="has turned up"):
        change(gauge, status="in-service")
    calibrate(gauge)
    assert gauge.status == "in-service"


def test_calibrating_a_lost_gauge_finds_it(gauge):
    change(gauge, status="lost")
    calibrate(gauge)
    assert gauge.status == "in-service"


def test_one_page_issues_and_takes_back_by_a_scanned_label(gauge, pages):
    url = "/desk/?gauge=http%3A//gauges.example/g/%3Fn%3Dpg-1"
    assert "Name the person" in text_of(pages.post(url, {"action": "issue"}))
    assert "wrong field" in text_of(pages.post(url, {"action": "issue", "person": "pg-1"}))
    assert "PG-1 is issued to J-7" in text_of(pages.post(url, {"action": "issue", "job": "J-7"}, follow=True))
    assert "not a number" in text_of(pages.post(url, {"action": "return", "uses": "many"}))
    assert "PG-1 is back" in text_of(pages.post(url, {"action": "return", "uses": "120"}, follow=True))
    assert gauge.movements.get().uses == 120


def test_the_api_does_the_same(gauge, api):
    assert api.post(f"/api/v1/gauges/{gauge.pk}/issue/", {"machine": "Lathe"}).status_code == 201
    assert "already out" in api.post(f"/api/v1/gauges/{gauge.pk}/issue/", {"job": "J"}).json()["gauge"][0]
    assert api.post(f"/api/v1/gauges/{gauge.pk}/return/", {"uses": 7}).json()["holder"] == ""
    assert api.get("/api/v1/movements/?gauge=pg-1").json()["results"][0]["uses"] == 7

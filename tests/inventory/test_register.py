from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError, connection, transaction

from gauges.refusal import Refusal
from inventory.accounts.access import COMMAND_LINE
from inventory.models import AuditEntry, Gauge, LimitSet, Location
from inventory.register import lookup, places
from inventory.register.registrar import register_gauge
from tests.lab import WORN, calibrate, change, register

pytestmark = pytest.mark.usefixtures("lab")


def test_limits_are_computed_on_saving_and_stored_as_picometres():
    gauge = register(designation="Ø25C9")
    with connection.cursor() as cursor:
        cursor.execute("SELECT go_min, wear_limit FROM inventory_limitset")
        assert cursor.fetchone() == (25_117_000_000, 25_110_000_000)
    assert (gauge.designation, gauge.kind, gauge.scheme, gauge.interval_months) == (
        "25 C9",
        "plug",
        "iso-r1938",
        12,
    )
    assert LimitSet.objects.get().read() == gauge.limits


def test_a_gauge_never_calibrated_is_due_at_once():
    assert register().due == date(2026, 6, 10)


@pytest.mark.parametrize("twin", ["pg/ä.007", "  PG/Ä.007 ", "PG/A\u0308.007"])
def test_a_number_is_unique_whatever_its_case_and_outer_spaces(twin):
    register("PG/Ä.007")
    with pytest.raises(Refusal, match="is taken"):
        register(twin)
    assert lookup.by_number(twin).number == "PG/Ä.007"


def test_every_bad_value_is_named_at_once():
    with pytest.raises(Refusal) as refusal:
        register("x" * 65, material="wood", interval_months="1.000", notes="a\0b")
    assert set(refusal.value.problems) == {"number", "material", "interval_months", "notes"}
    assert not Gauge.objects.exists()


def test_only_an_admin_registers(technician):
    with pytest.raises(PermissionDenied):
        register_gauge(actor=technician, number="PG-1", designation="25 H7")


def test_a_change_is_audited_with_before_and_after_and_no_change_is_not():
    gauge = register(location="Turning")
    change(gauge, location="turning ", maker="")
    change(gauge, location="Milling", reason="Moved.")
    assert [(entry.action, entry.reason) for entry in gauge.audit.order_by("id")] == [
        ("registered", ""),
        ("changed", "Moved."),
    ]
    assert gauge.audit.last().changes == {"location": ["Turning", "Milling"]}


def test_correcting_a_designation_keeps_old_records_and_calls_for_a_new_one():
    gauge = register()
    old = calibrate(gauge, date="2026-05-01")
    change(gauge, designation="25 H8")
    old.refresh_from_db()
    assert (old.limits.designation, old.verdict) == ("25 H7", "pass")
    assert (gauge.due, gauge.wear_used, "limits have changed" in gauge.call) == (
        date(2026, 6, 10),
        None,
        True,
    )
    calibrate(gauge, "25.005", "2026-05-01", not_go="25.033", supersedes=old, anew=True)
    assert (gauge.due, gauge.call) == (date(2027, 5, 1), "")


def test_another_spelling_of_the_same_limits_calls_for_nothing():
    gauge = register()
    calibrate(gauge)
    change(gauge, designation="25 +0.021/0")
    assert (gauge.call, gauge.wear_stage) == ("", "ok")


def test_a_form_tolerance_of_its_own_needs_a_reason_and_is_judged_by():
    gauge = register()
    with pytest.raises(Refusal, match="Say why"):
        change(gauge, form_tolerance="0.001")
    change(gauge, form_tolerance="0.001", form_tolerance_reason="The drawing asks for it.")
    change(gauge, maker="Anyone")
    assert calibrate(gauge, ["25.002", "25.0031", "25.002", "25.002"]).results["go"]["findings"] == ["form"]


def test_a_custom_gauge_keeps_its_figures_through_other_changes():
    gauge = register(
        designation="600 H7", kind="rod", sides="go", scheme="custom", go_min="600.005", go_max="600.02"
    )
    change(gauge, wear_limit="599.998")
    assert gauge.limits.as_json()["go"] == {"min": "600.005", "max": "600.020", "wear_limit": "599.998"}
    change(gauge, designation="400 H8", scheme="iso-r1938")
    assert gauge.limits.as_json()["go"]["min"] == "400.0115"


def test_the_site_sets_the_default_scheme(settings):
    settings.GAUGEBOOK_SCHEME = "shop-percent"
    assert register(designation="10 +0.1", kind="plug").limits.as_json()["go"]["min"] == "10.009"


def test_a_failed_gauge_cannot_be_talked_back_into_service():
    gauge = register()
    calibrate(gauge, WORN)
    with pytest.raises(Refusal, match="Only a passing calibration"):
        change(gauge, status="in-service")
    change(gauge, status="retired")
    change(gauge, status="in-service")
    assert gauge.status == "quarantined"


def test_a_hold_ends_by_hand_or_by_a_later_pass_but_not_by_an_earlier_one():
    gauge = register(status="quarantined")
    calibrate(gauge, date="2026-06-09")
    assert gauge.status == "quarantined"
    change(gauge, status="in-service")
    change(gauge, status="quarantined")
    calibrate(gauge)
    assert gauge.status == "in-service"


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM inventory_gauge",
        "UPDATE inventory_auditentry SET actor = 'x'",
        "DELETE FROM inventory_auditentry",
        "UPDATE inventory_limitset SET go_min = 1",
        "UPDATE calibration_calibration SET verdict = 'fail'",
        "DELETE FROM calibration_calibration",
    ],
)
def test_the_database_itself_keeps_records_standing(statement):
    calibrate(register())
    with (
        pytest.raises(DatabaseError, match="Records stand"),
        transaction.atomic(),
        connection.cursor() as cursor,
    ):
        cursor.execute(statement)


def test_search_folds_case_and_follows_a_renamed_location():
    register(location="Fräserei")
    register("PG-2", "12 H8")

    def found(words):
        return [gauge.number for gauge in lookup.matching(Gauge.objects.all(), words)]

    assert found("FRÄS 25h7") == ["PG-1"]
    places.save_location(actor=COMMAND_LINE, location=Location.objects.get(), name="Cell 4")
    assert (found("fräs"), found("cell 4"), found("%")) == ([], ["PG-1"], [])
    assert AuditEntry.objects.last().action == "location-renamed"


def test_reference_disks_are_tied_to_the_gaps_whose_zones_they_have():
    gap, narrow = register("G-1", "30 h8"), register("G-2", "30 h8N")
    disk = register("D-1", "30 h8", kind="reference-disk", sides="wear")
    assert (lookup.tied_to(disk), lookup.tied_to(gap), lookup.tied_to(narrow)) == ([gap], [disk], [])


def test_custom_limits_must_fit_their_designation():
    figures = {"kind": "rod", "sides": "go", "scheme": "custom", "go_min": "600.005", "go_max": "600.015"}
    gauge = register(designation="600 +0.1/0", last_calibrated="2026-01-01", **figures)
    with pytest.raises(Refusal, match="GO lies far from the limit that it checks, 610"):
        change(gauge, designation="610 +0.1/0")
    change(gauge, designation="600 +0.2/0")
    assert "limits have changed" in gauge.call


def test_naming_a_gagemaker_class_later_takes_that_scheme():
    gauge = register(designation="1/4 in ±.001", kind="plug")
    change(gauge, designation='.2500" +.0010/-0 Class Z')
    assert (gauge.scheme, gauge.limits.as_json()["go"]["max"]) == ("gagemaker", "0.2501")

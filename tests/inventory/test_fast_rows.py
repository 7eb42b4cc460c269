"""The quick ways to build an instance give what Django's own give."""

import pytest

from calibration.models import Calibration
from inventory.models import AuditEntry, Gauge
from tests.lab import register

pytestmark = pytest.mark.usefixtures("lab")


def columns(instance):
    return {
        name: value for name, value in vars(instance).items() if name not in ("_state", "at", "entered_at")
    }


@pytest.mark.parametrize("model", [Gauge, Calibration, AuditEntry])
def test_an_unsaved_instance_has_the_defaults(model):
    assert columns(model.unsaved(id=7)) == columns(model(id=7))
    assert model.unsaved()._state.adding


def test_instances_share_no_default_that_can_change():
    Calibration.unsaved().results["go"] = "pass"
    assert Calibration.unsaved().results == {}


def test_an_unknown_column_is_refused():
    with pytest.raises(TypeError, match="Gauge has no column numbr"):
        Gauge.unsaved(numbr="A")


def test_a_deferred_column_is_loaded_when_wanted():
    register(maker="Simulated")
    gauge = Gauge.objects.only("number").get()
    assert "maker" in gauge.get_deferred_fields()
    assert (gauge.number, gauge.maker, gauge._state.adding) == ("PG-1", "Simulated", False)

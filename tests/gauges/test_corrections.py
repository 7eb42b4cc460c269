import math
from decimal import Decimal as D

import pytest

from gauges.corrections import EXPANSION, Anvils, Contact, Temperatures, rounded
from gauges.kinds import Kind, Material
from gauges.lengths import Unit
from gauges.refusal import Refusal


def test_a_carbide_gauge_on_a_warm_steel_scale():
    warm = Temperatures(D(22), EXPANSION[Material.TUNGSTEN_CARBIDE], D(22), EXPANSION[Material.STEEL])
    assert D("50.0030") + rounded(warm.correction(D("50.0030")), Unit.MM) == D("50.00370")


@pytest.mark.parametrize(
    ("kind", "size", "anvils", "micrometres"),
    [
        (Kind.SPHERICAL_PLUG, 10, Anvils.FLATS, 0.4074),
        (Kind.PLUG, 20, Anvils.FLATS, 0.0122),
        (Kind.PLUG, 20, Anvils.BALLS, 0.5323),
        (Kind.RING, 20, Anvils.BALLS, -0.4887),
        (Kind.PLUG, 20, Anvils.BALL_AND_FLAT, (0.5323 + 0.0122) / 2),
    ],
)
def test_hertz_contact_of_steel_at_one_newton(kind, size, anvils, micrometres):
    contact = Contact(D(1), anvils, ball=D(5), flat=D(8))
    assert float(contact.correction(kind, D(size))) * 1000 == pytest.approx(micrometres, abs=6e-5)


@pytest.mark.parametrize(
    ("material", "V", "within"),
    [
        (Material.STEEL, 139e-8, 0.01),
        (Material.CHROMIUM_CARBIDE, 86e-8, 0.01),
        (Material.CERAMIC, 139e-8, 0.01),
        (Material.TUNGSTEN_CARBIDE, 40e-8, 0.04),
    ],
)
def test_a_ball_between_steel_flats_agrees_with_nists_gauge_block_handbook(material, V, within):
    one_contact = (3 * math.pi * (V + 139e-8)) ** (2 / 3) / 2 / 10 ** (1 / 3)
    contact = Contact(D(1), Anvils.FLATS, gauge_material=material)
    assert float(contact.correction(Kind.SPHERICAL_PLUG, D(10))) == pytest.approx(2 * one_contact, rel=within)


def test_flats_do_not_reach_into_a_ring():
    with pytest.raises(Refusal, match="two balls"):
        Contact(D(1), Anvils.FLATS, flat=D(8)).correction(Kind.RING, D(20))

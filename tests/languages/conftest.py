import pytest

from inventory.accounts import people
from inventory.accounts.access import actor_for
from tests.lab import user


@pytest.fixture
def anna(lab):
    """An admin who works in German."""
    actor = actor_for(user("anna", "admin", "anna@example.com"))
    people.change_own_language(actor=actor, language="de")
    return actor


@pytest.fixture
def seiten(anna, browser_of):
    """The pages as she sees them."""
    return browser_of(anna)

from typing import Any

from gaugebook import accounts
from gauges.refusal import Refusal
from inventory.accounts import people
from inventory.management.base import Command as Base
from inventory.models import Preferences


class Command(Base):
    help = "Print the one-time link that creates the first admin."

    def run(self, **_options: Any) -> None:
        if people.can_anyone_administer():
            raise Refusal(
                "There is an admin already. For a forgotten password, run: gaugebook changepassword NAME"
            )
        self.stdout.write(Preferences.current().base_url + accounts.setup_path())

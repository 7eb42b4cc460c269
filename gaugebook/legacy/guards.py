"""What `inventory.guards` had beside the names of `inventory.database.guards`."""

from typing import Any

from inventory.database import guards


def install_after_migrate(**_arguments: Any) -> None:
    guards.install()

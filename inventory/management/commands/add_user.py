import getpass
import sys
from argparse import ArgumentParser
from typing import Any

from django.db import transaction

from gauges.refusal import Refusal
from inventory.accounts import people
from inventory.accounts.access import COMMAND_LINE
from inventory.choices import Role
from inventory.management.base import Command as Base


def _ask_password() -> str:
    if sys.stdin.isatty():
        password = getpass.getpass("Password: ")
        if password != getpass.getpass("Password again: "):
            raise Refusal("The two passwords differ.")
    else:
        password = sys.stdin.readline().rstrip("\r\n")
    if not password:
        raise Refusal(
            "Give a password, on standard input if there is no terminal. For an API user, add --token."
        )
    return password


class Command(Base):
    help = "Add a user."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--role", required=True, choices=Role.values)
        parser.add_argument("--email", default="")
        parser.add_argument("--full-name", default="", help="as printed on certificates")
        parser.add_argument(
            "--token", action="store_true", help="ask for no password, and print an API token"
        )

    def run(self, **options: Any) -> None:
        password = "" if options["token"] else _ask_password()
        with transaction.atomic():
            user = people.save_user(
                actor=COMMAND_LINE,
                username=options["name"],
                role=options["role"],
                email=options["email"],
                full_name=options["full_name"],
                password=password,
            )
            token = (
                people.create_token(actor=COMMAND_LINE, user=user, name="add_user")
                if options["token"]
                else ""
            )
        self.stdout.write(f"Added {user.username} as {user.role}.")
        if token:
            self.stdout.write(f"The API token, shown only now:\n{token}")

"""The `gaugebook` command, which `manage.py` also runs."""

import io
import os
import sys
from argparse import ArgumentParser

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, execute_from_command_line

USAGE = """\
Usage: gaugebook COMMAND [--help]

  serve                 migrate and serve, alerts included
  limits                print the limits of a gauge
  add_user              add a user, or an API token's user
  setup_link            print the link that creates the first admin
  send_alerts           send all that is pending
  import_gauges         import_calibrations
  export_gauges         export_calibrations
  backup                restore
  upgrade               bring the database up to this release

Django's own commands, such as migrate, check and changepassword, work too."""


def _limits(arguments: list[str]) -> None:
    """It needs neither a database nor a data folder, so the settings are never loaded for it."""
    from gaugebook.management.commands.limits import Command

    command, parser = Command(), ArgumentParser("gaugebook limits", description=Command.help)
    command.add_arguments(parser)
    try:
        command.handle(**vars(parser.parse_args(arguments)))
    except CommandError as error:
        sys.exit(str(error))
    except BrokenPipeError:
        sys.exit(1)


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gaugebook.settings")
    # Redirected on Windows, the streams would be in a code page that lacks the signs of a designation.
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    arguments = sys.argv[1:]
    if arguments in ([], ["-h"], ["--help"], ["help"]):
        print(USAGE)
        return
    if arguments[0] == "serve" and "--demo" in arguments:
        os.environ["GAUGEBOOK_DEMO"] = "1"
    try:
        if arguments[0] == "limits":
            _limits(arguments[1:])
            return
        # Reading any setting loads them all, so that a bad one is named before Django reports its effects.
        settings.INSTALLED_APPS  # noqa: B018
        execute_from_command_line(["gaugebook", *arguments])
    except ImproperlyConfigured as error:
        sys.exit(f"Bad setting: {error}")

from argparse import ArgumentParser
from typing import Any

from inventory.models import Gauge
from inventory.spreadsheets.commands import ExportCommand
from inventory.spreadsheets.gauges_out import gauge_rows
from inventory.spreadsheets.short_list import short_rows
from inventory.spreadsheets.writing import Rows


class Command(ExportCommand):
    help = "Export the whole register."
    is_short = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--short", action="store_true", help="only the list's columns, for people to read"
        )

    def run(self, **options: Any) -> None:
        self.is_short = options.get("short", False)
        super().run(**options)

    def rows(self) -> Rows:
        return (short_rows if self.is_short else gauge_rows)(Gauge.objects.order_by("number_key"))

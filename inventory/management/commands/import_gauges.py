from argparse import ArgumentParser

from inventory.spreadsheets.commands import ImportCommand


class Command(ImportCommand):
    help = "Import gauges from a spreadsheet, all or nothing."
    subject = "gauges"

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--without-limits",
            action="store_true",
            help="a limit gauge whose limits cannot be read comes in, marked, instead of being refused",
        )

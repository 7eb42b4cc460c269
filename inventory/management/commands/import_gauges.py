from inventory.spreadsheets.commands import ImportCommand


class Command(ImportCommand):
    help = "Import gauges from a spreadsheet, all or nothing."
    subject = "gauges"

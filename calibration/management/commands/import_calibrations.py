from inventory.spreadsheets.commands import ImportCommand


class Command(ImportCommand):
    help = "Import calibrations from a spreadsheet, all or nothing."
    subject = "calibrations"

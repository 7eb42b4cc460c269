from calibration.models import Calibration
from calibration.spreadsheets.calibrations_out import calibration_rows
from inventory.spreadsheets.commands import ExportCommand
from inventory.spreadsheets.writing import Rows


class Command(ExportCommand):
    help = "Export all calibrations with their readings."

    def rows(self) -> Rows:
        return calibration_rows(Calibration.objects.all())

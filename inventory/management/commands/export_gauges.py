from inventory.models import Gauge
from inventory.spreadsheets.commands import ExportCommand
from inventory.spreadsheets.gauges_out import gauge_rows
from inventory.spreadsheets.writing import Rows


class Command(ExportCommand):
    help = "Export the whole register."

    def rows(self) -> Rows:
        return gauge_rows(Gauge.objects.order_by("number_key"))

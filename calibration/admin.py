from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from calibration.models import Calibration
from calibration.records import report
from inventory.admin import ReadOnly


@admin.register(Calibration)
class CalibrationAdmin(ReadOnly):
    list_display = ("date", "gauge", "purpose", "verdict", "entered_by")
    fields = [*list_display, "found_verdict", "readings", "decision_rule", "entered_at"]
    list_filter = ["verdict", "purpose"]
    list_select_related = ["gauge"]
    search_fields = ["gauge__number"]

    @admin.display(description=_("readings"))
    def readings(self, record: Calibration) -> str:
        slots = report.slot_reports(record)
        return "\n".join(
            f"{slot.title}: {' '.join(value for value, _verdict in slot.readings)}" for slot in slots
        )

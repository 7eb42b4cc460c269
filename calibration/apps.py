from django.apps import AppConfig
from django.utils.translation import gettext_lazy


class CalibrationConfig(AppConfig):
    name = "calibration"
    verbose_name = gettext_lazy("Calibration")

    def ready(self) -> None:
        from calibration.timeline.lab import CalibrationLab
        from inventory.timeline.lab import connect

        connect(CalibrationLab())

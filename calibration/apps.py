from django.apps import AppConfig


class CalibrationConfig(AppConfig):
    name = "calibration"

    def ready(self) -> None:
        from calibration.timeline.lab import CalibrationLab
        from inventory.timeline.lab import connect

        connect(CalibrationLab())

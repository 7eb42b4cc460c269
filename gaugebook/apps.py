from django.apps import AppConfig


class GaugebookConfig(AppConfig):
    name = "gaugebook"

    def ready(self) -> None:
        # Makes ours the current Celery app in every process, so that a page can hand it an import.
        import gaugebook.celery  # noqa: F401

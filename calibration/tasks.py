"""Celery tasks. They carry no arguments: what is to be done is in the database."""

from celery import shared_task

from calibration.alerts import run
from inventory.spreadsheets import jobs


@shared_task(name="gaugebook.send_alerts")  # type: ignore[untyped-decorator]
def send_alerts() -> None:
    run.send_alerts()


@shared_task(name="gaugebook.run_imports")  # type: ignore[untyped-decorator]
def run_imports() -> None:
    jobs.run_pending()

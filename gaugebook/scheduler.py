"""With no broker, threads of `serve` do what Celery beat and a worker would."""

import logging
import threading
import time
from collections.abc import Callable

from django.conf import settings
from django.db import close_old_connections

from calibration.alerts.run import send_alerts
from inventory.spreadsheets.jobs import run_pending

logger = logging.getLogger(__name__)


def _repeat(work: Callable[[], object]) -> None:
    while True:
        try:
            close_old_connections()
            work()
        except Exception:
            logger.exception("%s failed, and will be tried again", work.__name__)
        time.sleep(settings.GAUGEBOOK_TICK_SECONDS)


def start() -> None:
    for work in (send_alerts, run_pending):
        threading.Thread(target=_repeat, args=[work], name=work.__name__, daemon=True).start()

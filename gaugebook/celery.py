"""The Celery app: `celery -A gaugebook worker` and `celery -A gaugebook beat`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gaugebook.settings")

app = Celery("gaugebook")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["calibration"])

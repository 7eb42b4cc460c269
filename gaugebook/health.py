"""`/healthz`."""

import redis
from django.conf import settings
from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse

from calibration.alerts import run
from inventory.accounts.access import public


def _broker() -> str:
    if not settings.CELERY_BROKER_URL:
        return "none"
    try:
        with redis.Redis.from_url(
            settings.CELERY_BROKER_URL, socket_connect_timeout=1, socket_timeout=1
        ) as client:
            client.ping()
    except redis.RedisError:
        return "down"
    return "ok"


@public
def healthz(request: HttpRequest) -> JsonResponse:
    """503 only without the database, as pages still save with the rest down.

    With `?strict`, for any fault.
    """
    try:
        last, database = run.last_success(), "ok"
    except DatabaseError:
        last, database = None, "down"
    broker, scheduler = _broker(), "stopped" if run.has_stopped(last) else "ok"
    status = (
        "down" if database == "down" else "degraded" if broker == "down" or scheduler == "stopped" else "ok"
    )
    body = {
        "status": status,
        "database": database,
        "broker": broker,
        "scheduler": scheduler,
        "scheduler_last_success": last,
    }
    return JsonResponse(
        body, status=503 if status == "down" or (status != "ok" and "strict" in request.GET) else 200
    )

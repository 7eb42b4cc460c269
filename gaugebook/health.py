"""`/healthz`."""

import redis
from django.conf import settings
from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse
from redis.backoff import NoBackoff
from redis.retry import Retry

from calibration.alerts import mail_server, run
from inventory.accounts.access import public


def _broker() -> str:
    if not settings.CELERY_BROKER_URL:
        return "none"
    try:
        with redis.Redis.from_url(
            settings.CELERY_BROKER_URL,
            socket_connect_timeout=1,
            socket_timeout=1,
            retry=Retry(NoBackoff(), 0),
        ) as client:
            client.ping()
    except redis.RedisError:
        return "down"
    return "ok"


def _mail() -> str:
    return "none" if not settings.SENDS_MAIL else "failing" if mail_server.is_failing() else "ok"


@public
def healthz(request: HttpRequest) -> JsonResponse:
    """503 only without the database, as pages still save with the rest down.

    With `?strict`, for any fault.
    """
    try:
        last, database, mail = run.last_success(), "ok", _mail()
    except DatabaseError:
        last, database, mail = None, "down", "unknown"
    broker, scheduler = _broker(), "stopped" if run.has_stopped(last) else "ok"
    is_degraded = broker == "down" or scheduler == "stopped" or mail == "failing"
    status = "down" if database == "down" else "degraded" if is_degraded else "ok"
    body = {
        "status": status,
        "database": database,
        "broker": broker,
        "mail": mail,
        "scheduler": scheduler,
        "scheduler_last_success": last,
    }
    return JsonResponse(
        body, status=503 if status == "down" or (status != "ok" and "strict" in request.GET) else 200
    )

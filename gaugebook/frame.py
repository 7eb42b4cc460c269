"""What every page's frame needs."""

from django.conf import settings
from django.http import HttpRequest
from django.utils import timezone
from django.utils.functional import SimpleLazyObject

from calibration.alerts import run
from inventory.accounts.access import actor_of
from inventory.choices import Role
from inventory.models import Preferences


def context(request: HttpRequest) -> dict[str, object]:
    always = {
        "demo": settings.DEMO,
        "today": timezone.localdate(),
        "policy": SimpleLazyObject(Preferences.current),
    }
    if not getattr(getattr(request, "user", None), "is_authenticated", False):
        return always
    actor = actor_of(request)

    def scheduler() -> dict[str, object]:
        last = run.last_success()
        return {"last": last, "stopped": run.has_stopped(last)}

    return {
        **always,
        "may": {role.value: actor.may(role) for role in Role},
        "scheduler": SimpleLazyObject(scheduler),
        "tab": request.path.split("/")[1],
    }

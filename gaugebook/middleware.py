"""For every request: bounds on its size, the content security policy, and its route's access rule."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from inventory.accounts.access import Access, actor_of
from inventory.api.base import HasRole
from inventory.choices import Role
from inventory.spreadsheets import bounds

MEGABYTE = 2**20
POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'none'"
)
# For a view of the API, which checks its own `roles` once it has read the token.
BY_TOKEN = Access(None, None)


def largest_upload() -> int:
    return int(max(bounds.MOST_BYTES, settings.GAUGEBOOK_ATTACHMENT_MB * MEGABYTE)) + MEGABYTE


def largest_body(content_type: str) -> int:
    return largest_upload() if content_type.lower().startswith("multipart/form-data") else MEGABYTE


def refused(request: HttpRequest, message: str, status: int) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": message}, status=status)
    return render(request, "refused.html", {"message": message}, status=status)


class Bounds:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        most = largest_body(request.content_type or "")
        length = request.META.get("CONTENT_LENGTH") or "0"
        response: HttpResponseBase
        if not length.isdecimal() or int(length) > most:
            response = refused(
                request, _("This request is larger than {n} MB.").format(n=max(1, most // MEGABYTE - 1)), 413
            )
        elif "%00" in request.META.get("QUERY_STRING", "") or "\0" in request.path:
            response = refused(request, _("The address holds a NUL character."), 400)
        else:
            response = self.get_response(request)
        # Not on a PDF, whose viewer it would keep from starting.
        if response.get("Content-Type") != "application/pdf":
            response["Content-Security-Policy"] = POLICY
        return response


def rule_for(view: Any, namespace: str) -> Access | None:
    if namespace == "admin":
        return Access(Role.ADMIN, Role.ADMIN)
    if hasattr(view, "access"):
        rule: Access = view.access
        return rule
    api_view = getattr(view, "cls", None)
    guarded = api_view and hasattr(api_view, "roles") and HasRole in api_view.permission_classes
    actions = getattr(view, "actions", {"get": "get"}).values()
    return BY_TOKEN if guarded and api_view and all(action in api_view.roles for action in actions) else None


class AccessRules(MiddlewareMixin):
    def process_view(
        self, request: HttpRequest, view: Any, _arguments: Any, _keywords: Any
    ) -> HttpResponse | None:
        assert request.resolver_match
        rule = rule_for(view, request.resolver_match.namespace)
        if rule is None:
            raise PermissionDenied("This route declares no access rule.")
        if role := rule.needs(request.method):
            if not request.user.is_authenticated:
                # Reloading would throw away a form that is half filled in.
                return (
                    HttpResponse(status=401)
                    if "HX-Request" in request.headers
                    else redirect_to_login(request.get_full_path())
                )
            actor_of(request).require(role)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        """A refusal that no form took up, as from a button or a link."""
        return refused(request, str(error), 400) if isinstance(error, Refusal) else None


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refused(request, str(exception) or _("Your role does not allow this."), 403)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refused(request, _("There is nothing at this address."), 404)

"""What the whole API shares: tokens, roles, the rate limit, paging and errors."""

import time
from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions, pagination, parsers, permissions, throttling
from rest_framework.request import Request
from rest_framework.response import Response

from gauges.refusal import Refusal
from inventory import values
from inventory.accounts import people
from inventory.accounts.access import actor_of
from inventory.models import User


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, None]:
        user = people.user_for_token(key)
        if user is None:
            raise exceptions.AuthenticationFailed(_("This token is unknown or revoked."))
        return user, None


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "apiKey", "in": "header", "name": "Authorization", "description": "`Token gb_…`"}


class HasRole(permissions.BasePermission):
    """A view's `roles` maps each action to the least role that it needs. What is not listed is refused."""

    def has_permission(self, request: Request, view: Any) -> bool:
        if not request.user:
            return False
        action = getattr(view, "action", "get")
        # None is a method that the route does not have, which is answered with 405.
        if action is not None and action != "metadata":
            if action not in view.roles:
                return False
            actor_of(request).require(view.roles[action])
        return True


class PerMinute(throttling.BaseThrottle):
    """Counted for each user, in each web process."""

    def allow_request(self, request: Request, view: Any) -> bool:
        key = f"api:{request.user.pk}:{int(time.time() // 60)}"
        cache.add(key, 0, 120)
        return bool(cache.incr(key) <= settings.GAUGEBOOK_API_PER_MINUTE)

    def wait(self) -> float:
        return 60 - time.time() % 60


class Pages(pagination.CursorPagination):
    ordering = "id"
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000

    def decode_cursor(self, request: Request) -> pagination.Cursor | None:
        cursor = super().decode_cursor(request)
        if cursor and "\0" in str(cursor.position):
            raise exceptions.NotFound(self.invalid_cursor_message)
        if (
            cursor
            and self.ordering[0] == "id"
            and cursor.position is not None
            and not (str(cursor.position).isdecimal() and len(str(cursor.position)) < 19)
        ):
            raise exceptions.NotFound(self.invalid_cursor_message)
        return cursor


class PagesByNumber(Pages):
    ORDERINGS = {"id": ("id",), "number": ("sort_key", "id"), "-number": ("-sort_key", "-id")}

    def get_ordering(self, request: Request, queryset: Any, view: Any) -> tuple[str, ...]:
        asked = request.query_params.get("ordering", "") if view.action == "list" else ""
        return self.ORDERINGS[
            values.read_all({"ordering": values.Choice(self.ORDERINGS, "id")}, {"ordering": asked})[
                "ordering"
            ]
        ]


class JSONParser(parsers.JSONParser):
    def parse(
        self, stream: Any, media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        try:
            return super().parse(stream, media_type, parser_context)
        except RecursionError:
            raise exceptions.ParseError(_("The JSON is nested too deeply.")) from None


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    # Not at the top: `rest_framework.views` reads the settings that name this module.
    from rest_framework.views import exception_handler

    if isinstance(error, Refusal):
        error = exceptions.ValidationError(
            {name or "non_field_errors": [text] for name, text in error.problems.items()}
        )
    return exception_handler(error, context)

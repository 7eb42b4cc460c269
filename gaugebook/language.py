"""The language of each request."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.http import FileResponse, HttpRequest, HttpResponseBase
from django.utils.cache import patch_vary_headers
from django.utils.translation.trans_real import parse_accept_lang_header

from inventory.languages import choice

_FOR_PROGRAMS = ("/api/", "/healthz")


def _of_the_browser(request: HttpRequest) -> str:
    offered = choice.offered()
    wanted = [code for code, _weight in parse_accept_lang_header(request.headers.get("Accept-Language", ""))]
    return next((code for asked in wanted for code in (asked, asked.split("-")[0]) if code in offered), "")


def language_of(request: HttpRequest) -> str:
    if request.path.startswith(_FOR_PROGRAMS):
        return choice.ENGLISH
    chosen = request.user.language if request.user.is_authenticated else _of_the_browser(request)
    return chosen or settings.LANGUAGE_CODE


class Language:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        language = language_of(request)
        with choice.speaking(language):
            response: Any = self.get_response(request)
        if response.streaming and not isinstance(response, FileResponse):
            # A download's rows are made after this has returned.
            response.streaming_content = choice.each_made_in(language, response.streaming_content)
        patch_vary_headers(response, ["Accept-Language"])
        return response  # type: ignore[no-any-return]

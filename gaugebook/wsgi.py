import os
from tempfile import SpooledTemporaryFile
from typing import Any

import django
from django.core.handlers.wsgi import WSGIHandler

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gaugebook.settings")
django.setup(set_prefix=False)


def _measure_body(environ: dict[str, Any]) -> None:
    """Django takes a body with no length for empty. One that is too large is read just far enough to tell."""
    from gaugebook.middleware import MEGABYTE, largest_body

    room = largest_body(environ.get("CONTENT_TYPE", "")) + 1
    # It goes when the request does.
    body = SpooledTemporaryFile(MEGABYTE)  # noqa: SIM115
    while body.tell() < room and (chunk := environ["wsgi.input"].read(2**16)):
        body.write(chunk)
    environ |= {"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
    body.seek(0)


class _Handler(WSGIHandler):
    def __call__(self, environ: Any, start_response: Any) -> Any:
        if "HTTP_TRANSFER_ENCODING" in environ and not environ.get("CONTENT_LENGTH"):
            try:
                _measure_body(environ)
            except OSError:
                start_response("400 Bad Request", [("Content-Type", "text/plain")])
                return [b"The request's body broke off.\n"]
        return super().__call__(environ, start_response)


application = _Handler()

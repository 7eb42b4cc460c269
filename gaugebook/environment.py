"""Reading settings from the environment, and from `settings.env` in the data folder. A bad one is named."""

import codecs
import os
import secrets
import sys
import time
import zoneinfo
from contextlib import suppress
from email.utils import formataddr
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit

import environ
import platformdirs
import tzlocal
from django.conf.locale import LANG_INFO
from django.core.exceptions import ImproperlyConfigured, ValidationError
from django.core.validators import validate_email

from gauges.schemes import DEFAULT, schemes


def data_dir() -> Path:
    return (
        Path(os.environ.get("GAUGEBOOK_DATA_DIR") or platformdirs.user_data_dir("gaugebook", False))
        .expanduser()
        .resolve()
    )


def _decoded(content: bytes) -> str:
    """Notepad and PowerShell write UTF-16 or the Windows code page."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252")


def load_file() -> None:
    """The environment wins over the file."""
    path = data_dir() / "settings.env"
    try:
        content = _decoded(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        return
    except OSError as error:
        raise bad(str(path), f"cannot be read: {error.strerror}") from None
    except UnicodeDecodeError:
        content = "\0"
    if "\0" in content:
        raise bad(str(path), "cannot be read as text: save it as UTF-8")
    given: dict[str, str] = {}
    for line in content.splitlines():
        name, equals, value = (part.strip() for part in line.removeprefix("export ").partition("="))
        if equals and name and not name.startswith("#"):
            if name in given and name not in os.environ:
                print(f"{path} sets {name} twice. The first line counts.", file=sys.stderr)
            given.setdefault(name, value.strip("\"'"))
    for name, value in given.items():
        os.environ.setdefault(name, value)


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def bad(name: str, should: str) -> ImproperlyConfigured:
    return ImproperlyConfigured(f"{name} {should}.")


def whole(name: str, default: int) -> int:
    value = text(name, str(default))
    if not value.isdecimal() or not int(value):
        raise bad(name, f"must be a whole number above 0, and is “{value}”")
    return int(value)


def listed(name: str) -> list[str]:
    return text(name).replace(",", " ").replace(";", " ").split()


def addresses(name: str) -> list[str]:
    for address in listed(name):
        try:
            validate_email(address)
        except ValidationError:
            raise bad(name, f"holds “{address}”, which is no email address") from None
    return listed(name)


def sender() -> str:
    """An address, with a name before it if wanted."""
    name = "GAUGEBOOK_MAIL_FROM"
    if "<" not in text(name):
        return next(iter(addresses(name)), "gaugebook@localhost")
    shown, _bracket, rest = text(name).rpartition("<")
    local, _at, domain = rest.removesuffix(">").strip().rpartition("@")
    try:
        address = f"{local}@{domain.encode('idna').decode()}"
        validate_email(address)
    except (ValidationError, UnicodeError):
        raise bad(name, f"must look like Gauge lab <lab@example.com>, and is “{text(name)}”") from None
    return formataddr((shown.strip().strip('"'), address))


def url(name: str, example: str, *kinds: str) -> str:
    """The value is never repeated in the message, as it may hold a password."""
    value = text(name)
    encoding = "In a password, write # as %23, / as %2F, ? as %3F, [ as %5B and % as %25"
    with suppress(ValueError):
        parts = urlsplit(value)
        # Such a sign ends the host's part early, so the start of the password would be taken for the host.
        if parts.netloc and ("#" in value or ("@" in parts.path + parts.query and "@" not in parts.netloc)):
            raise bad(name, f"holds a sign that cuts it short. {encoding}")
        if not value or (
            parts.scheme in kinds and parts.port != 0 and (parts.hostname or name == "DATABASE_URL")
        ):
            return value
    raise bad(name, f"must look like {example}" + f". {encoding}" * ("@" in value))


def broker() -> str:
    """Celery checks no certificate unless it is told to."""
    address = url("REDIS_URL", "redis://host:6379/0", "redis", "rediss")
    parts = urlsplit(address)
    if parts.scheme != "rediss" or "ssl_cert_reqs" in parse_qs(parts.query):
        return address
    return parts._replace(query="&".join(filter(None, (parts.query, "ssl_cert_reqs=required")))).geturl()


def site_url() -> str:
    value = url("GAUGEBOOK_URL", "https://gauges.example.com", "http", "https").rstrip("/")
    if urlsplit(value).path:
        raise bad("GAUGEBOOK_URL", "must have no path: Gaugebook is served from the root of its host")
    return value


def language() -> str:
    """Any code that Django or a catalogue in the data folder knows, with or without a region."""
    code = text("GAUGEBOOK_LANGUAGE", "en")
    main = code.replace("_", "-").partition("-")[0].lower()
    if not any(known.partition("-")[0] == main for known in LANG_INFO) and not any(
        (data_dir() / "locale").glob(f"{main}*")
    ):
        raise bad("GAUGEBOOK_LANGUAGE", f"must be a code such as en or de, and is “{code}”")
    return code


def scheme() -> str:
    name = text("GAUGEBOOK_SCHEME", DEFAULT)
    if name not in schemes():
        raise bad("GAUGEBOOK_SCHEME", f"must be one of {', '.join(schemes())}")
    return name


def time_zone() -> str:
    name = text("GAUGEBOOK_TIME_ZONE")
    try:
        return zoneinfo.ZoneInfo(name or tzlocal.get_localzone_name() or "UTC").key
    except (KeyError, ValueError, OSError):
        if name:
            raise bad(
                "GAUGEBOOK_TIME_ZONE", f"must name a zone such as Europe/Berlin, and is “{name}”"
            ) from None
        return "UTC"


def database(folder: Path) -> dict[str, Any]:
    address = url("DATABASE_URL", "postgres://user:password@host/name", "postgres", "postgresql", "sqlite")
    config: dict[str, Any] = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": str(folder / "gaugebook.sqlite3"),
    }
    if address:
        config = environ.Env.db_url_config(address)
    if "sqlite" in config["ENGINE"]:
        # Taking the write lock at the start of a transaction makes writers queue, where they would otherwise
        # fail.
        pragmas = "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL"
        config["OPTIONS"] = {"transaction_mode": "IMMEDIATE", "timeout": 180, "init_command": pragmas}
    else:
        config["OPTIONS"] = {"connect_timeout": 5} | config.get("OPTIONS", {})
    return config | {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}


def email() -> dict[str, Any]:
    address = url(
        "EMAIL_URL",
        "smtp://host:port, smtp+tls://user:password@host:587 or smtp+ssl://…",
        "smtp",
        "smtps",
        "smtp+tls",
        "smtp+ssl",
    )
    config: dict[str, Any] = environ.Env.email_url_config(address) if address else {}
    if address and (authority := text("SSL_CERT_FILE")) and not Path(authority).is_file():
        print(f"SSL_CERT_FILE names {authority}, which is no file.", file=sys.stderr)
    if address.startswith("smtps:") and config["EMAIL_PORT"] not in (25, 587):
        # Those two ports start in the clear, and release 1.0.0 took smtps:// for STARTTLS.
        config |= {"EMAIL_USE_TLS": False, "EMAIL_USE_SSL": True}
    return config


def secret_key(folder: Path) -> str:
    """Made at the first start, together with the data folder.

    Of two processes starting at once, one makes it.
    """
    path = folder / "secret_key"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if given := text("GAUGEBOOK_SECRET_KEY"):
            return given
        with (
            suppress(FileExistsError),
            os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as file,
        ):
            file.write(secrets.token_urlsafe(48))
        for _attempt in range(50):
            if key := path.read_text().strip():
                return key
            time.sleep(0.02)
    except OSError as error:
        raise bad(
            "GAUGEBOOK_DATA_DIR",
            f"must be a folder that can be written, and {folder} is not: {error.strerror}",
        ) from None
    raise bad("GAUGEBOOK_DATA_DIR", f"holds an empty {path.name}: delete that file")

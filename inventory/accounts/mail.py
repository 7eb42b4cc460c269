"""Talking to the mail server."""

import smtplib
import ssl
from base64 import b64encode
from typing import Any

from django.core.mail.backends import smtp
from django.utils.translation import gettext as _

# What Microsoft 365 answers where it no longer takes a password.
_NO_PASSWORDS = "5.7.30"


class LoginRefused(OSError):
    """Trying it again and again would lock the account."""


def answer_in(error: smtplib.SMTPResponseException) -> str:
    said = error.smtp_error
    return f"{error.smtp_code} {said if isinstance(said, str) else said.decode(errors='replace')}"


def _refusal(answer: str) -> LoginRefused:
    if _NO_PASSWORDS in answer:
        message = _(
            "Microsoft 365 takes no password for this mailbox: {answer} Send through a relay or a connector."
        )
    else:
        message = _("The mail server refused the login in EMAIL_URL: {answer}")
    return LoginRefused(message.format(answer=answer))


class _Session(smtplib.SMTP):
    def login(self, user: str, password: str, **more: Any) -> tuple[int, bytes]:
        """The password goes encrypted wherever the server allows, and in one attempt."""
        self.ehlo_or_helo_if_needed()
        if self.has_extn("starttls") and not isinstance(self.sock, ssl.SSLSocket):
            self.starttls(context=ssl.create_default_context())
            self.ehlo()
        offered = self.esmtp_features.get("auth", "").split()
        # Where a password would go in the clear, a challenge hides it.
        ways = ("PLAIN", "LOGIN", "CRAM-MD5")[:: 1 if isinstance(self.sock, ssl.SSLSocket) else -1]
        if way := next((way for way in ways if way in offered), None):
            self.esmtp_features["auth"] = way
        try:
            if (user + password).isascii() or not {"PLAIN", "LOGIN"} & set(offered):
                return super().login(user, password, **more)
            return self._login_in_utf_8(user, password, plain="PLAIN" in offered)
        except smtplib.SMTPAuthenticationError as error:
            raise _refusal(answer_in(error)) from None

    def _login_in_utf_8(self, user: str, password: str, *, plain: bool) -> tuple[int, bytes]:
        """Python's own takes ASCII only."""
        code, answer = self.docmd("AUTH", "PLAIN" if plain else "LOGIN")
        for part in [f"\0{user}\0{password}"] if plain else [user, password]:
            if code == 334:
                code, answer = self.docmd(b64encode(part.encode()).decode())
        if code != 235:
            raise smtplib.SMTPAuthenticationError(code, answer)
        return code, answer


class _SecretSession(_Session, smtplib.SMTP_SSL):
    pass


class EmailBackend(smtp.EmailBackend):
    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return _SecretSession if self.use_ssl else _Session


def why_not_sent(error: Exception) -> str:
    if isinstance(error, LoginRefused):
        return str(error)
    if isinstance(error, smtplib.SMTPResponseException) and _NO_PASSWORDS in (answer := answer_in(error)):
        return str(_refusal(answer))
    if isinstance(error, ssl.SSLCertVerificationError):
        message = _(
            "The mail server's certificate is not trusted: {why}. "
            "For a private authority, name its certificate in SSL_CERT_FILE."
        )
        return message.format(why=error.verify_message.rstrip("."))
    return f"{type(error).__name__}: {error}"

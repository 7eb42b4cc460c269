"""Logins, TLS and refusals, with a real SMTP server."""

import ssl

import pytest
from aiosmtpd.smtp import AuthResult

from tests.certificates import self_signed
from tests.installation import until


@pytest.fixture
def site(install, mailbox):
    """With a mail pending for each of three recipients, and a server that wants the password a#b or Prüf1."""
    site = install()
    site.use_mailbox(mailbox, "a@example.com", "b@example.com", "c@example.com")
    (site.folder / "list.csv").write_text("number,designation\nPG-1,25 H7\n")
    site.run("import_gauges", "list.csv")
    certificate, key = self_signed(site.folder)
    site.tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    site.tls.load_cert_chain(certificate, key)
    site.env["SSL_CERT_FILE"], site.logins = str(certificate), []

    def restart(scheme, password, answer=None, **options):
        def check(_server, session, _envelope, _way, given):
            site.logins.append(bool(session.ssl))
            return AuthResult(
                success=given.password.decode() in ("a#b", "Prüf1") and not answer,
                handled=False,
                message=answer,
            )

        mailbox.stop()
        mailbox.start(authenticator=check, auth_require_tls=False, **options)
        site.env["EMAIL_URL"] = f"{scheme}://lab:{password}@127.0.0.1:{mailbox.port}"

    site.restart_mailbox = restart
    return site


def test_a_password_goes_over_starttls_where_that_is_offered(site, mailbox):
    site.restart_mailbox("smtp", "a%23b", tls_context=site.tls)
    site.env["GAUGEBOOK_MAIL_FROM"] = "Prüflabor, Werk 2 <lab@example.com>"
    trusted = site.env.pop("SSL_CERT_FILE")
    assert "name its certificate in SSL_CERT_FILE" in site.run("send_alerts", check=False).stderr
    site.env["SSL_CERT_FILE"] = trusted
    site.run("send_alerts")
    assert site.logins == [True] * 3
    assert mailbox.messages[0]["From"] == '"Prüflabor, Werk 2" <lab@example.com>'
    assert mailbox.messages[0]["Message-ID"].endswith("@example.com>")


def test_smtps_is_tls_from_the_first_byte(site, mailbox):
    site.restart_mailbox("smtps", "a%23b", ssl_context=site.tls)
    site.run("send_alerts")
    assert len(mailbox.messages) == 3


@pytest.mark.parametrize("not_offered", ["PLAIN", "LOGIN"])
def test_umlauts_in_the_password_and_the_sender(site, mailbox, not_offered):
    site.restart_mailbox("smtp+tls", "Prüf1", tls_context=site.tls, auth_exclude_mechanism=[not_offered])
    site.env["GAUGEBOOK_MAIL_FROM"] = "Labor <lab@müller.example>"
    site.run("send_alerts")
    assert [message["From"] for message in mailbox.messages] == ["Labor <lab@xn--mller-kva.example>"] * 3


def test_a_refused_login_is_tried_once_and_shows_in_the_health_check(site, mailbox):
    site.restart_mailbox("smtp", "wrong")
    assert "refused the login" in site.run("send_alerts", check=False).stderr
    assert site.run("send_alerts", check=False).returncode == 1
    server = site.serve()
    until(lambda: site.api("/healthz")[1]["scheduler"] == "ok")
    assert (site.api("/healthz")[1]["mail"], site.api("/healthz?strict")[0]) == ("failing", 503)
    assert len(site.logins) == 1
    site.kill(server)
    site.restart_mailbox("smtp", "a%23b")
    site.serve()
    until(lambda: len(mailbox.messages) == 3 and site.api("/healthz?strict")[0] == 200)


def test_the_end_of_passwords_at_microsoft_365_is_recognised(site):
    site.restart_mailbox("smtp", "a%23b", "550 5.7.30 Basic authentication is not supported.")
    assert "Send through a relay" in site.run("send_alerts", check=False).stderr
    assert len(site.logins) == 1

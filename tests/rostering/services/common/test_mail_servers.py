"""The outbox against real servers: TLS, logins, and the ways of saying no."""

import ssl

import pytest
import trustme
from aiosmtpd.smtp import AuthResult
from django.core.exceptions import ImproperlyConfigured

from roster_site import environment
from rostering.models import Mail
from rostering.services.common import mail

pytestmark = [pytest.mark.any_database, pytest.mark.filterwarnings("ignore:::aiosmtpd")]
LOGIN = ("dienstpläne", "pässwörd € 密")


def send(ward, *names):
    Mail.objects.bulk_create(
        Mail(ward=ward, to=f"{name}@example.org", subject="Hello", text="Hi") for name in names
    )
    return mail.send_due()


@pytest.fixture(params=["starttls", "tls"])
def secured(request, smtp, settings, tmp_path):
    """Starts the server again with a private authority's certificate, and asking for a login."""

    def start(name="127.0.0.1", login=LOGIN, without=()):
        def check(server, session, envelope, mechanism, given):
            assert server.transport.get_extra_info("ssl_object")
            known = (given.login.decode(), given.password.decode()) == login
            return AuthResult(success=known, handled=False)

        authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        authority.issue_cert(name).configure_cert(context)
        authority.cert_pem.write_to_path(tmp_path / "ca.pem")
        settings.EMAIL_CA_FILE = str(tmp_path / "ca.pem")
        settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = login
        settings.EMAIL_USE_SSL = implicit = request.param == "tls"
        settings.EMAIL_USE_TLS = not implicit
        tls = {"ssl_context" if implicit else "tls_context": context}
        asks = {"auth_required": True, "auth_require_tls": not implicit, "authenticator": check}
        smtp.stop()
        smtp.start(**tls, **asks, auth_exclude_mechanism=without)

    return start


@pytest.mark.parametrize(
    ("login", "without"), [(LOGIN, ["LOGIN"]), (LOGIN, ["PLAIN"]), (("plain", "ascii"), [])]
)
def test_mail_goes_over_tls_with_a_login(secured, smtp, ward, login, without):
    secured(login=login, without=without)
    assert send(ward, "ana") == 1
    assert smtp.to("ana@example.org")


@pytest.mark.parametrize(
    ("name", "wrong", "logged"),
    [
        ("127.0.0.1", {"EMAIL_CA_FILE": ""}, "unable to get local issuer certificate"),
        ("mail.example.org", {}, "mismatch"),
        ("127.0.0.1", {"EMAIL_HOST_PASSWORD": "fälsch"}, "SMTPAuthenticationError 535"),
    ],
)
def test_mail_waits_if_there_is_no_safe_way_in(
    secured, smtp, ward, settings, caplog, name, wrong, logged
):
    secured(name)
    for setting, value in wrong.items():
        setattr(settings, setting, value)
    assert send(ward, "ana", "bo") == 0
    assert not smtp.received
    assert Mail.objects.filter(attempts=1).exclude(due_at=None).exclude(error="").count() == 2
    assert logged in caplog.text


def test_only_a_reply_that_blames_the_recipient_ends_the_tries(smtp, ward):
    final = ["550 5.1.1", "550 5.1.2", "553 5.1.3", "551 5.1.6", "556 5.1.10"]
    other = ["550 5.1.0", "553 5.1.7", "553 5.1.8", "554 5.7.1", "450 4.1.1", "450 5.1.1", "550"]
    names = {reply.replace(" ", "-"): reply for reply in final + other}
    smtp.refusals = {f"{name}@example.org": f"{reply} No" for name, reply in names.items()}
    assert send(ward, *names) == 0
    assert [names[it.to.split("@")[0]] for it in Mail.objects.filter(due_at=None)] == final


@pytest.mark.parametrize("command", ["MAIL", "RCPT", "DATA"])
def test_a_server_that_takes_two_mails_a_connection_gets_them_all(smtp, ward, command):
    async def accept_sender(server, session, envelope, address, options):
        envelope.mail_from = address
        return "250 OK"

    usual = getattr(smtp, f"handle_{command}", accept_sender)

    async def limited(server, session, envelope, address, options):
        session.count = getattr(session, "count", 0) + 1
        rest = () if command == "DATA" else (address, options)
        return (
            "421 4.7.0 Enough"
            if session.count > 2
            else await usual(server, session, envelope, *rest)
        )

    async def limited_data(server, session, envelope):
        return await limited(server, session, envelope, None, None)

    setattr(smtp, f"handle_{command}", limited_data if command == "DATA" else limited)
    assert send(ward, *"abcde") == len(smtp.received) == 5


def test_a_mail_that_always_gets_421_holds_up_no_other(smtp, ward):
    smtp.refusals["b@example.org"] = "421 4.3.2 Closing"
    assert send(ward, *"abc") == 2
    assert Mail.objects.get(to="b@example.org").due_at


@pytest.mark.parametrize("content", [None, "not a certificate"])
def test_a_wrong_file_of_certificates_is_named_at_the_start(monkeypatch, tmp_path, content):
    if content:
        (tmp_path / "ca.pem").write_text(content)
    monkeypatch.setenv("WARDPLAN_SMTP_CA_FILE", str(tmp_path / "ca.pem"))
    with pytest.raises(ImproperlyConfigured, match=r"WARDPLAN_SMTP_CA_FILE.*ca\.pem"):
        environment.certificates("WARDPLAN_SMTP_CA_FILE")

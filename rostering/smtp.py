"""Django's SMTP backend, with a private certificate authority and logins in any alphabet."""

import smtplib
import ssl
from base64 import b64encode
from functools import cached_property

from django.conf import settings
from django.core.mail.backends.smtp import EmailBackend

_GO_ON, _ACCEPTED = 334, 235


class _Plain(smtplib.SMTP):
    def login(
        self, user: str, password: str, *, initial_response_ok: bool = True
    ) -> tuple[int, bytes]:
        """smtplib sends only ASCII. RFC 4616 asks for UTF-8."""
        if (user + password).isascii():
            return super().login(user, password, initial_response_ok=initial_response_ok)
        self.ehlo_or_helo_if_needed()
        offered = self.esmtp_features.get("auth", "").upper().split()
        answers = {"PLAIN": [f"\0{user}\0{password}"], "LOGIN": [user, password]}
        method = next((each for each in answers if each in offered), None)
        if method is None:
            raise smtplib.SMTPNotSupportedError("The server offers neither AUTH PLAIN nor LOGIN.")
        code, reply = self.docmd("AUTH", method)
        for answer in answers[method]:
            if code == _GO_ON:
                code, reply = self.docmd(
                    b64encode(answer.encode(errors="surrogateescape")).decode()
                )
        if code != _ACCEPTED:
            raise smtplib.SMTPAuthenticationError(code, reply)
        return code, reply


class _Encrypted(_Plain, smtplib.SMTP_SSL):
    pass


class Backend(EmailBackend):
    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return _Encrypted if self.use_ssl else _Plain

    @cached_property
    def ssl_context(self) -> ssl.SSLContext:
        context = ssl.create_default_context()
        if settings.EMAIL_CA_FILE:
            context.load_verify_locations(settings.EMAIL_CA_FILE)
        return context

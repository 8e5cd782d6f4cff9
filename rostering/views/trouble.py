"""The pages for faults that only whoever runs the site can mend. None needs the database."""

import sys
from collections.abc import Callable

from django.conf import settings
from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse
from django.middleware import csrf
from django.template.loader import render_to_string
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views import defaults
from django.views.csrf import csrf_failure

from rostering import outages

Handler = Callable[[HttpRequest], HttpResponse]


def server_error(request: HttpRequest) -> HttpResponse:
    found = outages.explain(sys.exception())
    return _page(*found) if found else defaults.server_error(request)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    # Django takes a session that it could not save for a bad request.
    if found := outages.explain(exception):
        return _page(*found)
    if isinstance(exception, DisallowedHost):
        cause = _(
            "Wardplan was asked for as %(host)s, which is not one of its names. Set WARDPLAN_URL "
            "to its public address, and have any proxy pass on the Host header."
        )
        return _wrong_set_up(400, cause % {"host": request.headers.get("Host", "")[:100]})
    return defaults.bad_request(request, exception)


def form_refused(request: HttpRequest, reason: str = "") -> HttpResponse:
    origin = request.headers.get("Origin", "")
    if request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
        return _page(403, _("The form came from another site"), _("Nothing was saved."))
    if origin == "null" or reason == csrf.REASON_NO_REFERER:
        cause = _(
            "The browser did not say where the form came from. No proxy may remove the Origin "
            "and Referer headers, or set Referrer-Policy to no-referrer."
        )
    elif reason != csrf.REASON_BAD_ORIGIN % origin:
        return csrf_failure(request, reason)
    elif origin.startswith("https:") and not request.is_secure():
        cause = _no_sign_of_https()
    else:
        cause = _(
            "The form came from %(origin)s, but Wardplan was asked for as %(address)s. Set "
            "WARDPLAN_URL to its public address, and have the proxy pass on the Host header with "
            "its port."
        ) % {"origin": origin[:100], "address": f"{request.scheme}://{request.get_host()}"}
    return _wrong_set_up(403, cause)


def no_endless_redirects(get_response: Handler) -> Handler:
    """A browser that is on HTTPS already would be sent there for ever, if the proxy is silent."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        sent_to_https = settings.SECURE_SSL_REDIRECT and response.status_code == 301
        # Browsers send this header only over HTTPS, and to loopback.
        if sent_to_https and not request.is_secure() and "Sec-Fetch-Mode" in request.headers:
            return _wrong_set_up(400, _no_sign_of_https())
        return response

    return middleware


def _no_sign_of_https() -> str:
    return _(
        "Wardplan cannot tell that the browser uses HTTPS. Set WARDPLAN_HTTPS to 1, and have the "
        "proxy send the header X-Forwarded-Proto: https."
    )


def _wrong_set_up(status: int, cause: str) -> HttpResponse:
    text = _("Nothing was saved. Pass this on to whoever looks after Wardplan:")
    return _page(status, _("Wardplan is not set up for this address"), text, cause)


def _page(status: int, title: str, text: str, cause: str = "") -> HttpResponse:
    context = {"title": title, "text": text, "cause": cause, "LANGUAGE_CODE": get_language()}
    return HttpResponse(render_to_string("trouble.html", context), status=status)

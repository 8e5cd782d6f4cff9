"""What happens around every request."""

import ipaddress
from collections.abc import Callable
from contextlib import suppress

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import translation
from django.utils.cache import patch_vary_headers
from django_htmx.http import HttpResponseClientRefresh

from rostering import formats, languages, outages, sessions
from rostering.models import User

Handler = Callable[[HttpRequest], HttpResponse]


def nothing_stored(get_response: Handler) -> Handler:
    """Ward computers are shared, so no browser or proxy may keep anything but static files."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response["Cache-Control"] = "no-store"
        return response

    return middleware


def idle_sign_out(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        # The health check must answer without a database.
        if request.path_info != "/health/" and isinstance(request.user, User):
            sessions.keep_or_end(request, request.user)
        return get_response(request)

    return middleware


def whole_page_redirects(get_response: Handler) -> Handler:
    """When a session ends, reloads the page, so that the login form never lands in a fragment."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        target = "HX-Request" in request.headers and response.get("Location")
        if target and target.startswith(f"{reverse('login')}?"):
            return HttpResponseClientRefresh()
        return response

    return middleware


def own_language(get_response: Handler) -> Handler:
    """The language that a person chose, or else her browser's. Programs always get English."""

    def middleware(request: HttpRequest) -> HttpResponse:
        is_api = request.path_info.startswith("/api/")
        locale = languages.locale_of(languages.ENGLISH if is_api else _language(request))
        with translation.override(locale):
            response = get_response(request)
        patch_vary_headers(response, ["Accept-Language"])
        response.headers.setdefault("Content-Language", locale)
        return response

    return middleware


def _language(request: HttpRequest) -> str:
    user, asked = request.user, languages.of_browser(request.headers.get("Accept-Language", ""))
    if not isinstance(user, User):
        return asked
    if asked and asked != (user.browser_language or languages.of_the_site()):
        with outages.dispensable():
            User.objects.filter(pk=user.pk).update(browser_language=asked)
        user.browser_language = asked
    return user.language or asked


def ward_formats(get_response: Handler) -> Handler:
    """The formats that a request takes on, as it loads a ward, end with the request."""

    def middleware(request: HttpRequest) -> HttpResponse:
        with formats.of(None):
            return get_response(request)

    return middleware


def client_address(request: HttpRequest) -> str | None:
    """Where a request comes from, for throttling.

    Each of our proxies adds an address to X-Forwarded-For. Anything before those is only what the
    client claims.
    """
    forwarded = request.headers.get("X-Forwarded-For", "").split(",")
    peer = request.META.get("REMOTE_ADDR")
    if not 0 < settings.PROXIES <= len(forwarded):
        return peer
    text = forwarded[-settings.PROXIES].strip()
    # Some proxies add the port.
    for candidate in (text, text.rpartition(":")[0].strip("[]")):
        with suppress(ValueError):
            return str(ipaddress.ip_address(candidate))
    return peer

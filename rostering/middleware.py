from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django_htmx.http import HttpResponseClientRefresh

Handler = Callable[[HttpRequest], HttpResponse]


def whole_page_redirects(get_response: Handler) -> Handler:
    """When a session ends, reloads the page, so that the login form never lands in a fragment."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        to_login = response.get("Location", "").startswith(f"{reverse('login')}?")
        if to_login and "HX-Request" in request.headers:
            return HttpResponseClientRefresh()
        return response

    return middleware

"""What an open page asks and tells about its sign-in: see `idle.js`."""

import json
import re

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest, JsonResponse
from django.urls import path
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from rostering import sessions
from rostering.models import User
from rostering.services.accounts import unsent
from rostering.views.form_pages import get_or_post

OWN_PAGE = re.compile(r"/(?![/\\])[!-~]{0,499}")
"""It becomes a link, so it must stay on this site."""
UNSTORABLE = re.compile("[\0\ud800-\udfff]")


@login_not_required
@get_or_post
def time_left(request: HttpRequest) -> HttpResponse:
    """A POST counts as activity, as any does."""
    if not isinstance(user := request.user, User):
        return JsonResponse({"who": None})
    left = sessions.seconds_left(request)
    return JsonResponse({"who": user.pk, "left": left, "ticket": unsent.ticket(user)})


@login_not_required
@csrf_exempt
@require_http_methods(["PUT"])
def keep_typed(request: HttpRequest) -> HttpResponse:
    """The ticket stands in for the session, which may have ended. A PUT is not activity."""
    user = unsent.holder(request.headers.get("X-Ticket", ""))
    page, title = request.GET.get("path", ""), request.GET.get("title", "")
    if user is None or not OWN_PAGE.fullmatch(page) or len(request.body) > unsent.MAX_BYTES:
        return HttpResponseBadRequest()
    try:
        fields = json.loads(request.body)
    except (ValueError, RecursionError):
        return HttpResponseBadRequest()
    if not isinstance(fields, list) or not all(map(_is_field, fields)):
        return HttpResponseBadRequest()
    clean = [[UNSTORABLE.sub("", text) for text in field] for field in fields]
    unsent.keep(user, page, UNSTORABLE.sub("", title)[:200], clean)
    return HttpResponse(status=204)


def _is_field(field: object) -> bool:
    """Its place, its label, its value in words, and its values."""
    return isinstance(field, list) and len(field) >= 3 and all(isinstance(it, str) for it in field)


urlpatterns = [
    path("session/", time_left, name="session"),
    path("session/typed/", keep_typed, name="session-typed"),
]

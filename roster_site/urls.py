"""The routes, and the answers to errors: JSON under `/api/`, and pages elsewhere."""

from django.http import HttpRequest, HttpResponse
from django.urls import include, path

from rostering.api import entrance
from rostering.views import trouble

urlpatterns = [path("api/", include("rostering.api.urls")), path("", include("rostering.urls"))]
handler400 = trouble.bad_request


def handler500(request: HttpRequest) -> HttpResponse:
    side = entrance if request.path_info.startswith("/api/") else trouble
    return side.server_error(request)

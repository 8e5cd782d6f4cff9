"""What needs no token: the schema, the page that shows it, and the answer to a wrong address."""

import sys
from functools import cache
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import resolve
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.generators import SchemaGenerator
from rest_framework.request import Request
from rest_framework.views import APIView

from rostering import outages
from rostering.api.errors import error


@cache
def openapi() -> dict[str, Any]:
    servers = {"servers": [{"url": path}]} if (path := settings.FORCE_SCRIPT_NAME) else {}
    return SchemaGenerator().get_schema(public=True) | servers


class Open(APIView):
    authentication_classes = permission_classes = throttle_classes = ()
    http_method_names = ["get", "head"]
    schema = None


class Schema(Open):
    def get(self, request: Request) -> HttpResponse:
        return JsonResponse(openapi())


class Page(Open):
    def get(self, request: Request) -> HttpResponse:
        return render(request._request, "api/browse.html")

    def perform_authentication(self, request: Request) -> None:
        """Leaves the session's user in place, for the page's header."""


@csrf_exempt
@login_not_required
def unknown(request: HttpRequest) -> HttpResponse:
    if resolve(f"{request.path_info}/").func is not unknown:
        return error(404, _("There is no such route. Add a slash at the end."))
    return error(404, _("There is no such route."))


def server_error(request: HttpRequest) -> HttpResponse:
    if found := outages.explain(sys.exception()):
        return error(found.status, f"{found.title}. {found.advice}")
    return error(500, _("Something went wrong on the server. Its log has the details."))

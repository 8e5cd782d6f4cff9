"""The one shape that every error has."""

from collections.abc import Iterator
from typing import Any

from django.core import exceptions as django
from django.http import Http404, JsonResponse
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers

from rostering.services.common.access import AtHomeOnly
from solver_core import InputError

CODES = {
    400: "malformed",
    401: "unauthenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "conflict",
    413: "too_large",
    415: "unsupported_media_type",
    429: "throttled",
    500: "server_error",
    503: "unavailable",
    507: "disk_full",
}
PUBLISHING_CODES = ("changed", "dates", "past", "override")
_OF_NO_FIELD = ("non_field_errors", django.NON_FIELD_ERRORS, "")


class TooLarge(exceptions.APIException):
    status_code = 413


class ErrorSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="For programs, such as `invalid` or `not_found`.")
    message = serializers.CharField(help_text="For people.")
    errors = serializers.DictField(
        child=serializers.ListField(child=serializers.CharField()),
        help_text="What is wrong with each field, by its dotted path. It may be empty.",
    )


def error(
    status: int, message: str, *, code: str = "", fields: dict[str, list[str]] | None = None
) -> JsonResponse:
    body = {"code": code or CODES[status], "message": message, "errors": fields or {}}
    return JsonResponse(body, status=status)


def answer(raised: Exception, context: dict[str, Any]) -> JsonResponse | None:
    """The response for what a view raised, or `None` for a fault of our own."""
    match raised:
        case exceptions.ValidationError():
            return _invalid(raised.detail)
        case django.ValidationError() if hasattr(raised, "error_dict"):
            return _invalid(raised.message_dict)
        case django.ValidationError():
            code = getattr(raised, "code", "")
            code = code if code in PUBLISHING_CODES else ""
            return error(409, " ".join(raised.messages), code=code)
        case InputError():
            return error(409, str(raised))
        case Http404():
            # The same words whether it is missing or another ward's.
            return error(404, _("There is no such thing, or it is not yours to see."))
        case AtHomeOnly():
            return error(403, str(raised))
        case django.PermissionDenied():
            return error(403, _("Only a manager may do this."))
        case django.RequestDataTooBig():
            return error(413, _("The body is larger than 1 MB, not counting a file."))
        case django.TooManyFieldsSent() | django.TooManyFilesSent():
            return error(413, _("The request has too many parts."))
        case exceptions.APIException():
            return _with_headers(error(raised.status_code, str(raised.detail)), raised)
    return None


def _with_headers(response: JsonResponse, raised: exceptions.APIException) -> JsonResponse:
    for header, name in (("WWW-Authenticate", "auth_header"), ("Retry-After", "wait")):
        if value := getattr(raised, name, None):
            response[header] = str(value)
    return response


def _invalid(detail: Any) -> JsonResponse:
    fields: dict[str, list[str]] = {}
    sentences = []
    for place, text in _flattened(detail, ""):
        sentences.append(f"{place}: {text}" if place else text)
        if place:
            fields.setdefault(place, []).append(text)
    return error(400, " ".join(sentences[:5]), code="invalid", fields=fields)


def _flattened(detail: Any, place: str) -> Iterator[tuple[str, str]]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            steps = (place, "" if key in _OF_NO_FIELD else str(key))
            yield from _flattened(inner, ".".join(filter(None, steps)))
    elif isinstance(detail, list):
        for inner in detail:
            yield from _flattened(inner, place)
    else:
        yield place, str(detail)

"""The limit on wrong passwords, for one name from one address.

django-axes counts a try once it has failed, so tries that arrive together all get through. Here a
try is counted before its password is looked at, and forgiven if that is right.
"""

from typing import Any

from axes.handlers.database import AxesDatabaseHandler
from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth import authenticate
from django.db import transaction
from django.http import HttpRequest
from django.utils import timezone

from rostering.models import User


class Handler(AxesDatabaseHandler):
    def is_locked(self, request: Any, credentials: Any = None) -> bool:
        request.tries_left = _take(credentials["username"], _address(request))
        return request.tries_left < 0

    def user_login_failed(
        self, sender: object, credentials: Any, request: Any = None, **options: object
    ) -> None:
        request.axes_locked_out = request.tries_left <= 0


def check_password(request: HttpRequest, username: str, password: str) -> User | None:
    """The account, if the password is its own. When locked, axes answers with a page of its own."""
    user = authenticate(request, username=username, password=password)
    if not isinstance(user, User):
        return None
    AccessAttempt.objects.filter(username=username, ip_address=_address(request)).delete()
    return user


def tries_left(request: HttpRequest) -> int:
    """After `check_password`: 0 if this try was the last, and -1 if it was not looked at."""
    return vars(request)["tries_left"]


def lift(user: User) -> None:
    AccessAttempt.objects.filter(username=user.username).delete()


def _address(request: Any) -> str:
    return request.axes_ip_address or "0.0.0.0"


def _take(username: str, address: str) -> int:
    now, attempts = timezone.now(), AccessAttempt.objects
    attempts.filter(attempt_time__lt=now - settings.AXES_COOLOFF_TIME).delete()
    with transaction.atomic():
        row, _made = attempts.select_for_update().get_or_create(
            username=username[:255],
            ip_address=address,
            user_agent="",
            defaults={"failures_since_start": 0},
        )
        tries = row.failures_since_start + 1
        if tries <= settings.AXES_FAILURE_LIMIT:
            attempts.filter(pk=row.pk).update(failures_since_start=tries, attempt_time=now)
    return settings.AXES_FAILURE_LIMIT - tries

"""For a monitor: whether the database and the workers answer, and the disk has room."""

from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from rostering import outages
from rostering.services.solving import queue


@login_not_required
@never_cache
@require_safe
def health(request: HttpRequest) -> JsonResponse:
    try:
        workers = queue.live_workers().count()
    except DatabaseError:
        workers = None
    report = {"database": workers is not None, "workers": workers, "disk": outages.has_room()}
    ok = all(report.values())
    return JsonResponse({"ok": ok, **report}, status=200 if ok else 503)


urlpatterns = [path("health/", health, name="health")]

"""For a monitor: whether the database, the workers and their solver work, and the disk has room."""

from contextlib import suppress

from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.urls import path
from django.views.decorators.http import require_safe

from rostering import outages
from rostering.services.solving import queue


@login_not_required
@require_safe
def health(request: HttpRequest) -> JsonResponse:
    workers: int | None = None
    solver: bool | None = None
    with suppress(DatabaseError):
        failing = list(queue.live_workers().values_list("solver_fails", flat=True))
        workers, solver = len(failing), not any(failing)
    database, disk = workers is not None, outages.has_room()
    report = {"database": database, "workers": workers, "disk": disk, "solver": solver}
    ok = all(report.values())
    return JsonResponse({"ok": ok, **report}, status=200 if ok else 503)


urlpatterns = [path("health/", health, name="health")]

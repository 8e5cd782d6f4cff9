"""Static files, straight from the installed packages.

Each is hashed when a page first names it, and compressed when it is first asked for. So there is
no step to collect them, nothing is written to disk, and starting takes no longer.
"""

import gzip
import hashlib
import mimetypes
import re
from collections.abc import Callable
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any

from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed
from django.http.response import HttpResponseBase
from django.utils.cache import get_conditional_response

PREFIX = "/static/"
FOR_GOOD = "max-age=31536000, public, immutable"
_DIGEST = re.compile(r"\.([0-9a-f]{12})(?=\.\w+$)")
_TAKES_GZIP = re.compile(r"\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))")
# Python's own table, since that of the host may call a script plain text.
_TYPES = mimetypes.MimeTypes()
Handler = Callable[[HttpRequest], HttpResponseBase]


class _File:
    def __init__(self, path: Path) -> None:
        self.content = path.read_bytes()
        self.digest = hashlib.sha256(self.content).hexdigest()[:12]
        kind = _TYPES.guess_type(path.name)[0] or "application/octet-stream"
        self.type = f"{kind}; charset=utf-8" if path.suffix in (".css", ".js") else kind

    @cached_property
    def compressed(self) -> bytes:
        return gzip.compress(self.content, mtime=0)


@cache
def _paths() -> dict[str, Path]:
    return {
        name: Path(storage.path(name))
        for finder in finders.get_finders()
        for name, storage in finder.list(["*.map"])
    }


@lru_cache(maxsize=500)
def _read(path: Path, _changed: int) -> _File:
    return _File(path)


def _find(name: str) -> _File | None:
    path = _paths().get(name)
    return _read(path, path.stat().st_mtime_ns) if path else None


class Storage(StaticFilesStorage):
    def url(self, name: str | None) -> str:
        if name and (file := _find(name)):
            stem, _, suffix = name.rpartition(".")
            name = f"{stem}.{file.digest}.{suffix}"
        return super().url(name)


class Finder(finders.AppDirectoriesFinder):
    """Django's development and test servers answer for static files before any middleware."""

    def find(self, path: str, *args: Any, **kwargs: Any) -> Any:
        return super().find(_DIGEST.sub("", path), *args, **kwargs)


def serve(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        name = request.path_info.removeprefix(PREFIX)
        file = _find(_DIGEST.sub("", name)) if name != request.path_info else None
        return _answer(request, file) if file else get_response(request)

    return middleware


def _answer(request: HttpRequest, file: _File) -> HttpResponseBase:
    if request.method not in ("GET", "HEAD"):
        return HttpResponseNotAllowed(["GET", "HEAD"])
    response = HttpResponse(file.content, content_type=file.type)
    if _TAKES_GZIP.search(request.headers.get("Accept-Encoding", "")):
        response.content, response["Content-Encoding"] = file.compressed, "gzip"
    # A page from before an upgrade has another digest, under which this content must not be kept.
    response["Cache-Control"] = FOR_GOOD if file.digest in request.path_info else "no-cache"
    response["Content-Length"] = len(response.content)
    response["ETag"], response["Vary"] = f'W/"{file.digest}"', "Accept-Encoding"
    if request.method == "HEAD":
        response.content = b""
    return get_conditional_response(request, etag=response["ETag"], response=response) or response

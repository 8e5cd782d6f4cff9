"""The site's addresses. Each module of `rostering.views` brings its own `urlpatterns`."""

import pkgutil
from importlib import import_module

from rostering import views

urlpatterns = [
    pattern
    for topic in pkgutil.iter_modules(views.__path__, "rostering.views.")
    for pattern in getattr(import_module(topic.name), "urlpatterns", [])
]

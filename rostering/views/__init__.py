"""Pages, a module a topic. Each module lists its own addresses in `urlpatterns`."""

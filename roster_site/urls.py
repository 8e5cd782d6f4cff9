from django.urls import include, path

urlpatterns = [path("api/", include("rostering.api.urls")), path("", include("rostering.urls"))]
handler500 = "rostering.api.entrance.server_error"

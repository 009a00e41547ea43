from django.urls import include, path

from config.server.health import health

urlpatterns = [
    path("health/", health, name="health"),
    path("", include("accounts.sign_in_urls")),
    path("", include("accounts.urls")),
    path("", include("facilities.urls")),
    path("", include("facilities.importing.urls")),
    path("", include("forms_engine.urls")),
    path("", include("reports.urls")),
    path("", include("compliance.urls")),
]

from django.urls import path

from .views import overview, routes

app_name = "dashboards"
urlpatterns = [
    path("", overview.overview, name="overview"),
    path("routes/<uuid:id>/", routes.plan, name="plan"),
]

from django.urls import path

from .views import exchange, overview, routes

app_name = "dashboards"
urlpatterns = [
    path("", overview.overview, name="overview"),
    path("routes/<uuid:id>/", routes.plan, name="plan"),
    path("exchange/coalitions/<uuid:id>/", exchange.coalition, name="coalition"),
    path("exchange/rounds/<uuid:id>/", exchange.round, name="round"),
]

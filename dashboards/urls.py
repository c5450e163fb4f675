from django.urls import path

from .views import door_to_door, exchange, express, networks, overview, routes

app_name = "dashboards"
urlpatterns = [
    path("", overview.overview, name="overview"),
    path("routes/<uuid:id>/", routes.plan, name="plan"),
    path("exchange/coalitions/<uuid:id>/", exchange.coalition, name="coalition"),
    path("exchange/rounds/<uuid:id>/", exchange.round, name="round"),
    path("door-to-door/<uuid:id>/", door_to_door.options, name="options"),
    path("express/<uuid:id>/", express.plan, name="express"),
    path("express/<uuid:id>/shipments/", express.shipments, name="express_shipments"),
    path("express/history/", express.history, name="express_history"),
    path("networks/", networks.networks, name="networks"),
    path("commitments/<uuid:id>/", overview.commitment, name="commitment"),
]

from django.urls import path

from .views import (
    consolidation,
    desk,
    dispatch,
    door_to_door,
    exchange,
    express,
    hubs,
    margins,
    networks,
    overview,
    routes,
)

app_name = "dashboards"
urlpatterns = [
    path("", overview.overview, name="overview"),
    path("routes/<uuid:id>/", routes.plan, name="plan"),
    path("routes/<uuid:id>/compare/", routes.compare, name="compare"),
    path("through-hubs/<uuid:id>/", hubs.plan, name="through_hubs"),
    path("exchange/coalitions/<uuid:id>/", exchange.coalition, name="coalition"),
    path("exchange/rounds/<uuid:id>/", exchange.round, name="round"),
    path("door-to-door/<uuid:id>/", door_to_door.options, name="options"),
    path("express/<uuid:id>/", express.plan, name="express"),
    path("express/<uuid:id>/shipments/", express.shipments, name="express_shipments"),
    path("express/history/", express.history, name="express_history"),
    path("consolidation/corridors/<uuid:id>/", consolidation.corridor, name="corridor"),
    path("consolidation/policies/<uuid:id>/", consolidation.policy, name="policy"),
    path("consolidation/load-lists/<uuid:id>/", consolidation.load_list, name="load_list"),
    path("dispatch/", desk.board, name="board"),
    path("dispatch/detail/", desk.detail, name="desk_detail"),
    path("dispatch/proposals/<uuid:id>/", desk.proposal, name="proposal"),
    path("dispatch/amendments/<uuid:id>/", desk.amendment, name="amendment"),
    path("dispatch/punctuality/", dispatch.punctuality, name="punctuality"),
    path("dispatch/what-if/<uuid:id>/", dispatch.replay, name="replay"),
    path("reports/", margins.margins, name="margins"),
    path("networks/", networks.networks, name="networks"),
    path("commitments/<uuid:id>/", overview.commitment, name="commitment"),
]

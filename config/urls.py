from django.contrib import admin
from django.urls import URLPattern, URLResolver, include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from dashboards.views.maps import AddressViewSet
from dashboards.views.search import SearchViewSet

from .demo.views import inject_rush
from .operations.maps import map_page
from .operations.status import healthz, status
from .operations.takeout import TakeoutViewSet, takeout

api: list[URLPattern | URLResolver] = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    path("", include("planning.carriers.disclosures_api")),
    path("", include("planning.carriers.work_api")),
    path("", include("planning.records.api")),
    path("", include("planning.records.events_api")),
    path("", include("planning.routes.api")),
    path("", include("planning.routes.vroom.api")),
    path("", include("planning.door_to_door.api")),
    path("", include("planning.express.api")),
    path("", include("planning.consolidation.api")),
    path("", include("planning.dispatch.api")),
    path("", include("planning.dispatch.desk_api")),
    path("", include("planning.hubs.api")),
    path("", include("planning.drivers.api")),
    path("", include("planning.accounts.api")),
    path("", include("planning.tracking.api")),
    path("", include("planning.webhooks.api")),
    path("", include("planning.runs.api")),
    path("", include("exchange.api")),
    path("addresses/", AddressViewSet.as_view({"get": "list"}), name="addresses"),
    path("search/", SearchViewSet.as_view({"get": "list"}), name="search"),
    path("everything/", TakeoutViewSet.as_view({"get": "retrieve"}), name="takeout"),
]

urlpatterns = [
    path("", include("dashboards.urls")),
    path("", include("planning.carriers.urls")),
    path("", include("dashboards.record_urls")),
    path("", include("planning.drivers.urls")),
    path("", include("planning.tracking.urls")),
    path("settings/webhooks/", include("planning.webhooks.urls")),
    path("", include("planning.accounts.urls")),
    path("map/", include("dashboards.map_urls")),
    path("routes/", include("planning.routes.urls")),
    path("through-hubs/", include("planning.hubs.urls")),
    path("door-to-door/", include("planning.door_to_door.urls")),
    path("express/", include("planning.express.urls")),
    path("consolidation/", include("planning.consolidation.urls")),
    path("dispatch/", include("planning.dispatch.urls")),
    path("exchange/", include("exchange.urls")),
    path("runs/", include("planning.runs.urls")),
    path("api/v1/", include((api, "api"))),
    path("admin/", admin.site.urls),
    path("demo/rush/", inject_rush, name="demo_rush"),
    path("operator/status/", status, name="status"),
    path("operator/map/", map_page, name="status_of_map"),
    path("settings/everything.zip", takeout, name="takeout"),
    path("healthz", healthz, name="healthz"),
]

handler400 = "config.errors.bad_request"

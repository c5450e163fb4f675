from django.urls import URLResolver, include, path

from planning.carriers.access import requires
from planning.carriers.models import Role
from planning.network.models import Location, Request, Service
from planning.records import order_views, views
from planning.records.kinds import KINDS, Kind

from .views import locations, uploads


def _pages(kind: Kind) -> URLResolver:
    own_pages = {Request: order_views.detail, Location: locations.detail}
    detail = own_pages.get(kind.model, views.detail)
    routes = (
        ("", views.listing, "list"),
        ("add/", views.edit, "add"),
        ("selected/", views.change_selected, "selected"),
        ("imports/", views.imports, "imports"),
        ("imports/<uuid:id>/undo/", views.undo_import, "undo_import"),
        ("export.<slug:extension>", views.export, "export"),
        ("template.<slug:extension>", views.template, "template"),
        ("<uuid:id>/", detail, "detail"),
        ("<uuid:id>/edit/", views.edit, "edit"),
        ("<uuid:id>/delete/", views.delete, "delete"),
    )
    is_priced = kind.model.table.is_priced
    guard = requires(Role.VIEWER, is_priced)
    patterns = [path(route, guard(view), {"kind": kind}, name) for route, view, name in routes]
    patterns += uploads.pages(requires(Role.DISPATCHER, is_priced), kind=kind)
    if kind.model is Request:
        patterns += [
            path("<uuid:id>/copy/", views.copy, {"kind": kind}, "copy"),
            path("<uuid:id>/status/", order_views.record_status, name="status"),
            path("<uuid:id>/fail/", order_views.record_failure, name="fail"),
            path("<uuid:id>/follow-up/", order_views.follow_up, name="follow_up"),
            path("<uuid:id>/split/", order_views.split, name="split"),
            path("<uuid:id>/join/", order_views.join, name="join"),
            path("<uuid:id>/unplan/", order_views.unplan, name="unplan"),
            path("<uuid:id>/correct/", order_views.correct, name="correct"),
        ]
    if kind.model is Location:
        patterns.append(path("<uuid:id>/position/", locations.move, name="position"))
    if kind.model is Service:
        patterns.append(path("delete-network/", views.delete_network, name="delete_network"))
    return path(f"{kind.plural}/", include((patterns, kind.plural)))


_operator_pages = [
    *uploads.pages(uploads.for_operator),
    path("template.<slug:extension>", uploads.for_operator(uploads.template), name="template"),
]
urlpatterns = [
    *map(_pages, KINDS),
    path("operator/<uuid:carrier>/<slug:table>/", include((_operator_pages, "operator"))),
    path("uploads/<uuid:id>/", uploads.of_run, name="upload_of_run"),
]

from django.urls import URLResolver, include, path

from . import views
from .kinds import KINDS, Kind
from .models import Request, Service


def _pages(kind: Kind) -> URLResolver:
    routes = (
        ("", views.listing, "list"),
        ("add/", views.edit, "add"),
        ("upload/", views.upload, "upload"),
        ("upload/<uuid:id>/", views.preview, "preview"),
        ("export.<slug:extension>", views.export, "export"),
        ("template.<slug:extension>", views.template, "template"),
        ("<uuid:id>/", views.detail, "detail"),
        ("<uuid:id>/edit/", views.edit, "edit"),
        ("<uuid:id>/delete/", views.delete, "delete"),
    )
    patterns = [path(route, view, {"kind": kind}, name) for route, view, name in routes]
    if kind.model is Request:
        patterns.append(path("<uuid:id>/status/", views.record_status, name="status"))
    if kind.model is Service:
        patterns.append(path("delete-network/", views.delete_network, name="delete_network"))
    return path(f"{kind.plural}/", include((patterns, kind.plural)))


urlpatterns = [_pages(kind) for kind in KINDS]

from django.urls import include, path

from . import views

_invoicing = [
    path("invoicing/", views.to_invoice, name="due"),
    path("invoicing/export/", views.export, name="export"),
    path("invoicing/exports/", views.exports, name="exports"),
    path("invoicing/exports/<uuid:id>.<slug:extension>", views.export_file, name="file"),
    path("invoicing/unpriced/", views.unpriced, name="unpriced"),
    path("requests/<uuid:id>/price-again/", views.price_again, name="price_again"),
]
_reports = [
    path("orders/", views.orders, name="orders"),
    path("fleet/", views.fleet, name="fleet"),
    path("promises/", views.promised, name="promises"),
    path("emissions/", views.emissions, name="emissions"),
    path("emissions/export.<slug:extension>", views.emissions_file, name="emissions_file"),
]
urlpatterns = [
    path("", include((_invoicing, "invoicing"))),
    path("reports/", include((_reports, "reports"))),
]

from django.urls import include, path

from . import phone, views

_roster = [
    path("roster/", views.week, name="week"),
    path("roster/export.<slug:extension>", views.export, name="export"),
    path("roster/fill/", views.fill, name="fill"),
    path("roster/choose/", views.choose, name="choose"),
    path("roster/<uuid:id>/", views.proposal, name="proposal"),
    path("roster/reports/", views.report_list, name="reports"),
    path("roster/reports/<uuid:id>/", views.settle, name="settle"),
    path("drivers/<uuid:id>/link/", views.link, name="link"),
]
urlpatterns = [
    path("", include((_roster, "roster"))),
    path("d/<slug:secret>/", phone.page, name="phone"),
    path("d/<slug:secret>/worker.js", phone.worker, name="phone_worker"),
    path("d/<slug:secret>/stops/", phone.stops, name="phone_stops"),
    path("d/<slug:secret>/reports/", phone.report, name="phone_report"),
]

from django.urls import path

from . import views

app_name = "through_hubs"
urlpatterns = [
    path("", views.home, name="home"),
    path("start/", views.start, name="start"),
    path("repair/", views.repair, name="repair"),
    path("<uuid:id>/labels/", views.labels, name="labels"),
    path("requests/<uuid:id>/label/", views.label, name="label"),
    path("movements/<uuid:id>/manifest/", views.manifest, name="manifest"),
    path("hubs/<uuid:id>/", views.night, name="night"),
    path("hubs/<uuid:id>/scan/", views.scan, name="scan"),
]

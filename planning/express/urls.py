from django.urls import path

from . import views

app_name = "express"
urlpatterns = [
    path("", views.home, name="home"),
    path("start/", views.start, name="start"),
    path("rolling/", views.set_rolling, name="rolling"),
    path("movements/", views.movements, name="movements"),
    path("movements/find/", views.find_movement, name="find_movement"),
    path("movements/<uuid:id>/", views.movement, name="movement"),
    path("movements/<uuid:id>/disrupt/", views.disrupt, name="disrupt"),
    path("movements/<uuid:id>/report/", views.report, name="report"),
    path("movements/<uuid:id>/manifest.<slug:extension>", views.manifest, name="manifest"),
]

from django.urls import path

from . import views

app_name = "routes"
urlpatterns = [
    path("", views.start, name="start"),
    path("<uuid:id>/sheets/", views.driver_sheets, name="sheets"),
]

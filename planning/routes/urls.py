from django.urls import path

from . import views
from .by_hand import views as by_hand
from .vroom import views as vroom

app_name = "routes"
urlpatterns = [
    path("", views.start, name="start"),
    path("<uuid:id>/sheets/", views.driver_sheets, name="sheets"),
    path("<uuid:id>/move/", by_hand.move, name="move"),
    path("<uuid:id>/replan/", by_hand.replan, name="replan"),
    path("<uuid:id>/quote/", by_hand.quote, name="quote"),
    path("<uuid:id>/upload/", by_hand.upload, name="upload"),
    path("<uuid:id>/vroom/", vroom.result, name="vroom"),
    path("stops-template.<slug:extension>", by_hand.template, name="template"),
]

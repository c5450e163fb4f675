from django.urls import path

from . import views

app_name = "door_to_door"
urlpatterns = [
    path("", views.home, name="home"),
    path("ask/", views.ask, name="ask"),
    path("<uuid:id>/book/", views.book, name="book"),
    path("shipments/<uuid:id>/", views.shipment, name="shipment"),
    path("shipments/<uuid:id>/record/", views.record, name="record"),
    path("shipments/<uuid:id>/rescue/", views.rescue, name="rescue"),
    path("preferences/", views.preferences, name="preferences"),
    path("preferences/<uuid:id>/delete/", views.delete_preference, name="delete_preference"),
    path("partners/", views.partners, name="partners"),
    path("partners/agree/<str:secret>/", views.agree, name="agree"),
    path("partners/<uuid:id>/end/", views.end_agreement, name="end_agreement"),
]

from django.urls import path

from . import views

app_name = "webhooks"
urlpatterns = [
    path("", views.listing, name="list"),
    path("<uuid:id>/", views.detail, name="detail"),
    path("<uuid:id>/change/", views.change, name="change"),
]

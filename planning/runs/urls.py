from django.urls import path

from . import views

app_name = "runs"
urlpatterns = [
    path("", views.history, name="list"),
    path("<uuid:id>/", views.detail, name="detail"),
    path("<uuid:id>/stop/", views.stop, name="stop"),
    path("<uuid:id>/accept/", views.accept, name="accept"),
    path("<uuid:id>/discard/", views.discard, name="discard"),
    path("<uuid:id>/withdraw/", views.withdraw, name="withdraw"),
    path("<uuid:id>/export.<slug:extension>", views.export, name="export"),
]

from django.urls import path

from . import views

app_name = "consolidation"
urlpatterns = [
    path("", views.home, name="home"),
    path("corridors/add/", views.edit, name="add"),
    path("corridors/<uuid:id>/edit/", views.edit, name="edit"),
    path("corridors/<uuid:id>/delete/", views.delete, name="delete"),
    path("corridors/<uuid:id>/fit/", views.fit, name="fit"),
    path("corridors/<uuid:id>/train/", views.train, name="train"),
    path("corridors/<uuid:id>/plan/", views.plan, name="plan"),
    path("policies/<uuid:id>/adopt/", views.adopt, name="adopt"),
    path("load-lists/<uuid:id>/move/", views.move, name="move"),
    path("sailings/<uuid:id>/report/", views.report, name="report"),
]

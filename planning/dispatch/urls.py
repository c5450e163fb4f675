from django.urls import path

from . import accuracy_views, desk_views, views

app_name = "dispatch"
urlpatterns = [
    path("amend/", desk_views.amend, name="amend"),
    path("amend/<uuid:id>/undo/", desk_views.undo, name="undo"),
    path("propose/", desk_views.propose, name="propose"),
    path("quote/", desk_views.quote, name="quote"),
    path("sheets/", desk_views.sheets, name="sheets"),
    path("routes.<slug:extension>", desk_views.export, name="export"),
    path("settings/", views.settings, name="settings"),
    path("switch/", views.switch, name="switch"),
    path("replan/", views.replan, name="replan"),
    path("proposals/<uuid:id>/accept/", views.accept, name="accept"),
    path("stop-event/", views.record_at_stop, name="record_at_stop"),
    path("trouble/", views.record_trouble, name="record_trouble"),
    path("trouble/<uuid:id>/undo/", views.undo_trouble, name="undo_trouble"),
    path("orders/", views.order_lists, name="orders"),
    path("orders/unnamed.<slug:extension>", views.export_orders, name="export_unnamed_orders"),
    path("orders/<uuid:id>.<slug:extension>", views.export_orders, name="export_orders"),
    path("accuracy/", accuracy_views.page, name="accuracy"),
    path("accuracy/correct/", accuracy_views.correct, name="correct_times"),
    path("what-if/", views.what_if, name="what_if"),
    path("what-if/start/", views.compare, name="compare"),
]

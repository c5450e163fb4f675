from django.urls import path

from . import views

app_name = "tracking"
urlpatterns = [
    path("t/<slug:secret>/", views.page, name="page"),
    path("t/<slug:secret>/proof/", views.public_proof, name="public_proof"),
    path("t/<slug:secret>/pictures/<uuid:id>", views.public_picture, name="public_picture"),
    path("requests/<uuid:id>/tracking-link/", views.link, name="link"),
    path("requests/<uuid:id>/proof/", views.proof, name="proof"),
    path("requests/<uuid:id>/proof/add/", views.add_proof, name="add_proof"),
    path("pictures/<uuid:id>", views.picture, name="picture"),
    path("settings/mails/", views.mailing, name="mailing"),
]

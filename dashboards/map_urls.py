from django.urls import path

from .views import maps

app_name = "maps"
urlpatterns = [
    path("addresses/", maps.addresses, name="addresses"),
    path("tiles/<slug:map_id>/<int:zoom>/<int:x>/<int:y>.mvt", maps.tile, name="tile"),
]

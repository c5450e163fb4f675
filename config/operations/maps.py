"""The operator's page for the map, and keeping its roads ready for every carrier's vehicles."""

import shutil
from contextlib import suppress
from threading import Thread
from typing import Any
from uuid import uuid4

from django import forms
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django_htmx.http import HttpResponseClientRefresh
from django_scopes import scopes_disabled

from dashboards.figures.maps import base_map
from dashboards.figures.style import as_data
from planning.carriers.forms import submitted
from planning.maps import adding, graphs, routers, steps
from planning.maps.errors import MapError
from planning.maps.sizes import Size
from planning.maps.store import Store, in_use
from planning.network.models import Vehicle
from planning.travel.osrm import Spot

AROUND = 0.015  # Degrees.


class MapForm(forms.Form):
    file = forms.FileField(
        label="An extract of OpenStreetMap",
        max_length=200,
        help_text="An .osm.pbf file of up to 1 GB. Add a larger one with “groupage map add”.",
        widget=forms.FileInput({"accept": ".pbf"}),
    )


def fleet_sizes() -> set[Size]:
    """There is none before the server's first start."""
    with suppress(DatabaseError), scopes_disabled():
        stated = Vehicle.objects.order_by().values_list("gross_kg", "height_m").distinct()
        return {Size.of(*each) for each in stated}
    return set()


def build_for_fleet(**_: Any) -> None:
    """So that a new vehicle's roads are ready before anyone plans with it."""
    if not settings.OSRM_URL and (current := in_use()):
        for size in {graphs.size_for(current, size) for size in fleet_sizes()} - {*current.sizes()}:
            routers.have_built(current, size)
            return  # The next may find that there are graphs enough.


@never_cache
def map_page(request: HttpRequest) -> HttpResponse:
    if not getattr(request.user, "is_superuser", False):
        raise PermissionDenied("This is for the operator.")
    store, form = Store(settings.MAPS_DIR), MapForm(submitted(request), request.FILES or None)
    if form.is_valid():
        try:
            _start(store, form.cleaned_data["file"])
            return redirect("status_of_map")
        except MapError as error:
            form.add_error("file", str(error))
    progress, current = adding.progress(store), store.current()
    if getattr(request, "htmx", None):
        is_running = progress and not progress.error
        return (
            render(request, "operator/map_progress.html", {"progress": progress})
            if is_running
            else HttpResponseClientRefresh()
        )
    context = {"form": form, "progress": progress, "current": current, "has_url": settings.OSRM_URL}
    if current:
        corners = [
            Spot(current.facts.latitude + by, current.facts.longitude + by)
            for by in (-AROUND, AROUND)
        ]
        context["map"] = as_data(base_map(corners, 380).add_scattermap(lat=[], lon=[]))
    return render(request, "operator/map.html", context)


def _start(store: Store, upload: Any) -> None:
    """The heavy steps are processes of their own, so a thread of the web server can lead them."""
    with steps.explained():
        store.folder.mkdir(parents=True, exist_ok=True)
        kept = store.folder / f".upload-{uuid4().hex}"
        try:
            with kept.open("wb") as copy:
                shutil.copyfileobj(upload, copy)
            add, sizes = adding.reserve(store, upload.name), fleet_sizes()
        except BaseException:
            kept.unlink(missing_ok=True)
            raise

    def work() -> None:
        with suppress(MapError):  # The page shows it.
            add(kept, sizes, lambda fraction, step: None)
        for left_over in store.folder.glob(".upload-*"):
            left_over.unlink(missing_ok=True)

    Thread(target=work, name="map", daemon=True).start()

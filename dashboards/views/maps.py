"""What pages and programs ask of the map: its tiles and its addresses."""

import json
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import cache_control
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from planning.carriers.access import MemberRequest, requires
from planning.carriers.api import CarrierViewSet
from planning.carriers.errors import Refused
from planning.carriers.models import Role
from planning.maps import store
from planning.tables.addresses import Address, Exactness, Match
from planning.tables.gazetteer import nearest_town

A_YEAR = 365 * 24 * 3600
LONGEST = 200


@cache_control(private=True, max_age=A_YEAR, immutable=True)
def tile(request: HttpRequest, map_id: str, zoom: int, x: int, y: int) -> HttpResponse:
    """A new map has another id, and so nothing of the old one stays in a browser."""
    from planning.maps.streets import tiles  # Its libraries are large, and few servers need them.

    current = store.in_use()
    content = tiles.tile(current.streets, zoom, x, y) if current and current.id == map_id else b""
    return HttpResponse(content, "application/vnd.mapbox-vector-tile")


@requires(Role.VIEWER)
def addresses(request: MemberRequest) -> HttpResponse:
    typed, town = (request.GET.get(name, "").strip()[:LONGEST] for name in ("street", "town"))
    book, typed = store.address_book(), typed if len(typed) > 2 else ""
    matches = (
        [(m, json.dumps(_cells(m))) for m in book.suggest(typed, town)] if book and typed else []
    )
    return render(request, "network/address_matches.html", {"matches": matches, "typed": typed})


def _cells(match: Match) -> dict[str, str]:
    _, postcode, town, *_ = match.address
    return {
        "street": match.wanted,
        "postcode": postcode,
        "town": town,
        "latitude": f"{match.latitude:.6f}",
        "longitude": f"{match.longitude:.6f}",
        "time_zone": nearest_town(match.latitude, match.longitude).time_zone,
        "approximate": "no" if match.exactness == Exactness.HOUSE else "yes",
    }


class AddressQuerySerializer(serializers.Serializer[Any]):
    street = serializers.CharField(max_length=LONGEST, help_text="With its number, or all in one.")
    postcode = serializers.CharField(max_length=LONGEST, default="", allow_blank=True)
    town = serializers.CharField(max_length=LONGEST, default="", allow_blank=True)


class MatchSerializer(serializers.Serializer[Any]):
    street = serializers.CharField(source="address.street")
    postcode = serializers.CharField(source="address.postcode")
    town = serializers.CharField(source="address.town")
    latitude = serializers.FloatField()
    longitude = serializers.FloatField()
    exactness = serializers.ChoiceField([exactness.value for exactness in Exactness])
    is_sure = serializers.BooleanField(help_text="Nothing else can be meant.")


class AddressViewSet(CarrierViewSet):
    pagination_class, filter_backends = None, ()

    @extend_schema(parameters=[AddressQuerySerializer], responses=MatchSerializer(many=True))
    def list(self, request: Request) -> Response:
        """Look an address up in the server's map. The likeliest match comes first."""
        address = Address(**self.validated(AddressQuerySerializer, request.query_params))
        if (book := store.address_book()) is None:
            raise Refused("This server has no map. Its operator can add one.")
        return Response(MatchSerializer(book.find(address), many=True).data)

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from . import services
from .api import CarrierViewSet
from .carrier import Carrier, Role, Work


class WorkSerializer(serializers.Serializer[Carrier]):
    kinds_of_work = serializers.MultipleChoiceField(
        choices=Work.choices, help_text="The menu shows only their planners. Empty: all."
    )


class WorkViewSet(CarrierViewSet):
    """What kind of work your carrier does."""

    serializer_class, role_to_write = WorkSerializer, Role.OWNER

    def retrieve(self, request: Request) -> Response:
        return Response({"kinds_of_work": self.membership.carrier.kinds_of_work})

    def update(self, request: Request) -> Response:
        carrier, chosen = self.membership.carrier, self.validated(WorkSerializer)["kinds_of_work"]
        carrier.kinds_of_work = [kind for kind in Work.values if kind in chosen]
        carrier.save(update_fields=["kinds_of_work"])
        services.audit(self.membership.user, "Changed the carrier's kinds of work.")
        return self.retrieve(request)


urlpatterns = [
    path("kinds-of-work/", WorkViewSet.as_view({"get": "retrieve", "put": "update"}), name="work")
]

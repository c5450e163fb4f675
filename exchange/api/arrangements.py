"""A partner's rules, the standing round, trials and monthly statements."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from exchange import coalitions, payments, standing_rounds, statements, trials
from exchange.models import Coalition, Offering, Partner, StandingRound
from planning.carriers.api import EXTENSION, CarrierViewSet
from planning.carriers.errors import Refused
from planning.carriers.models import Role
from planning.carriers.parsing import BoundedList
from planning.fleet import days

from .serializers import PaymentSerializer, Serializer, amount


class RulesSerializer(Serializer):
    offers = serializers.ChoiceField(Offering.choices, required=False)
    keeps_customers = BoundedList(child=serializers.CharField(max_length=100), required=False)
    refuses = BoundedList(child=serializers.CharField(), required=False, help_text="Their names.")
    least_gain = amount(min_value=0, required=False)
    hides_totals = serializers.BooleanField(required=False)
    allows_trials = serializers.BooleanField(required=False)

    def to_representation(self, own: Partner) -> dict[str, Any]:
        refused = own.coalition.partners.filter(carrier__in=own.refuses).select_related("carrier")
        return super().to_representation(own) | {"refuses": list(map(str, refused))}


class StandingRoundSerializer(Serializer):
    weekdays = serializers.RegexField(
        r"^1?2?3?4?5?6?7?$", default="12345", help_text="1 is Monday."
    )
    starts, offering_ends = serializers.TimeField(), serializers.TimeField()
    bidding_ends, confirmation_ends = serializers.TimeField(), serializers.TimeField()
    time_zone = serializers.CharField(source="set_by.time_zone", read_only=True)


class TrialDaySerializer(Serializer):
    day, is_done = serializers.DateField(), serializers.BooleanField()
    requests = serializers.IntegerField()
    cost_alone, gain = amount(allow_null=True), amount(allow_null=True)


class TrialSerializer(Serializer):
    since, until = (
        serializers.DateField(source="trial.since"),
        serializers.DateField(source="trial.until"),
    )
    iterations = serializers.IntegerField(
        min_value=0, max_value=10_000, required=False, write_only=True
    )
    is_done = serializers.BooleanField(read_only=True)
    cost_alone, gain = amount(read_only=True), amount(read_only=True)
    days = TrialDaySerializer(many=True, read_only=True)


class AskedMonthSerializer(Serializer):
    month = serializers.DateField(
        input_formats=["%Y-%m"], default=None, help_text="Such as 2027-01."
    )


class MonthLineSerializer(Serializer):
    round, day = serializers.UUIDField(source="round_id"), serializers.DateField(source="round.day")
    is_job = serializers.BooleanField(source="round.is_job")
    gain, net_payment = amount(), amount()


class MonthSerializer(Serializer):
    first, is_final, net_payment = serializers.DateField(), serializers.BooleanField(), amount()
    payments, statements = PaymentSerializer(many=True), MonthLineSerializer(many=True)


class OfACoalition(CarrierViewSet):
    role_to_write, pagination_class, filter_backends = Role.OWNER, None, ()

    @property
    def coalition(self) -> Coalition:
        return get_object_or_404(Coalition.joined(), pk=self.kwargs["id"])


class RulesViewSet(OfACoalition):
    serializer_class = RulesSerializer

    def retrieve(self, request: Request, id: UUID) -> Response:
        """What you offer, whom you will not work with, and the least gain that you confirm."""
        return Response(
            RulesSerializer(self.coalition.partners.get(carrier=self.membership.carrier)).data
        )

    def partial_update(self, request: Request, id: UUID) -> Response:
        coalition, rules = self.coalition, self.validated(RulesSerializer)
        if "refuses" in rules:
            others = coalition.partners.exclude(carrier=self.membership.carrier)
            ids = dict(others.values_list("carrier__name", "carrier"))
            if unknown := set(rules["refuses"]) - ids.keys():
                raise Refused(f"{min(unknown)} is no partner of yours in {coalition}.")
            rules["refuses"] = [str(ids[name]) for name in rules["refuses"]]
        return Response(
            RulesSerializer(coalitions.set_rules(coalition, self.membership.user, **rules)).data
        )


class StandingRoundViewSet(OfACoalition):
    serializer_class = StandingRoundSerializer

    def retrieve(self, request: Request, id: UUID) -> Response:
        """The round that starts by itself on each working day."""
        return Response(
            self.get_serializer(get_object_or_404(StandingRound, coalition=self.coalition)).data
        )

    def update(self, request: Request, id: UUID) -> Response:
        standing_rounds.arrange(
            self.coalition, self.membership.user, **self.validated(StandingRoundSerializer)
        )
        return self.retrieve(request, id)

    def destroy(self, request: Request, id: UUID) -> Response:
        standing_rounds.end(self.coalition, self.membership.user)
        return Response(status=status.HTTP_204_NO_CONTENT)


class TrialViewSet(OfACoalition):
    serializer_class, role_to_write = TrialSerializer, Role.DISPATCHER

    def list(self, request: Request, id: UUID) -> Response:
        """Your own results in the latest trials."""
        return Response(TrialSerializer(trials.results(self.coalition), many=True).data)

    def create(self, request: Request, id: UUID) -> Response:
        """Replay past days of the partners who consent. Nothing moves."""
        coalition, asked = self.coalition, self.validated(TrialSerializer)
        trial = trials.start(coalition, **asked.pop("trial"), **asked, by=self.membership.user)
        return Response(TrialSerializer(trials.Result.of(trial)).data, status.HTTP_201_CREATED)


class MonthViewSet(OfACoalition):
    def _month(self, id: UUID) -> payments.Month:
        coalition = get_object_or_404(Coalition.ever_joined(), pk=id)
        day = self.validated(AskedMonthSerializer, self.request.query_params.dict())["month"]
        return payments.Month.of(coalition, day or days.today())

    @extend_schema(parameters=[AskedMonthSerializer], responses=MonthSerializer)
    def retrieve(self, request: Request, id: UUID) -> Response:
        """The month's rounds and jobs netted, and whom to pay."""
        return Response(MonthSerializer(self._month(id)).data)

    @extend_schema(
        parameters=[AskedMonthSerializer, EXTENSION], responses={(200, "*/*"): OpenApiTypes.BINARY}
    )
    def export(self, request: Request, id: UUID, extension: str) -> HttpResponse:
        return statements.export_month(self._month(id), extension)


urlpatterns = [
    path(f"coalitions/<uuid:id>/{route}/", view.as_view({**actions}), name=f"coalitions-{name}")
    for route, name, view, actions in (
        ("rules", "rules", RulesViewSet, {"get": "retrieve", "patch": "partial_update"}),
        (
            "standing-round",
            "standing",
            StandingRoundViewSet,
            {"get": "retrieve", "put": "update", "delete": "destroy"},
        ),
        ("trials", "trials", TrialViewSet, {"get": "list", "post": "create"}),
        ("month", "month", MonthViewSet, {"get": "retrieve"}),
        ("month/export/<slug:extension>", "month-export", MonthViewSet, {"get": "export"}),
    )
]

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from exchange import payments, services
from exchange.carrier.bidding import MAX_PRICE
from exchange.forms import MAX_MARGIN_PERCENT
from exchange.mechanism.messages import Bid
from exchange.models import METHODS, Mode, OwnBids, OwnOffer, Phase, Round, Statement
from planning.carriers.parsing import BoundedDict, BoundedList

Serializer = serializers.Serializer[Any]
MAX_BIDS_A_CALL = 2000


def amount(decimals: int = 2, **options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(15, decimals, **options)


def counts(**options: Any) -> serializers.ListField:
    return BoundedList(child=serializers.IntegerField(min_value=0, max_value=10_000), **options)


class StartSerializer(Serializer):
    coalition = serializers.UUIDField()
    day = serializers.DateField(required=False, help_text="Default: tomorrow.")
    offering_ends = serializers.DateTimeField(required=False, help_text="Default: an hour a phase.")
    bidding_ends = serializers.DateTimeField(required=False)
    confirmation_ends = serializers.DateTimeField(required=False)
    method = serializers.ChoiceField(METHODS, required=False)
    seconds = serializers.IntegerField(min_value=1, max_value=services.MAX_SECONDS, required=False)
    iterations = serializers.IntegerField(min_value=0, max_value=10_000, required=False)


class SeatSerializer(Serializer):
    carrier = serializers.CharField()
    takes_part = serializers.BooleanField()
    is_ready = serializers.BooleanField()


class RoundSerializer(serializers.ModelSerializer[Round]):
    price_step = serializers.IntegerField(source="price_steps.count")
    seats = serializers.SerializerMethodField()
    co2_kg_saved = serializers.FloatField(allow_null=True)

    class Meta:
        model = Round
        fields = (
            *("id", "coalition", "day", "phase", "outcome", "method", "price_step", "seats"),
            *("offering_ends", "bidding_ends", "confirmation_ends"),
            *("saving", "hides_totals", "is_stable", "km_saved", "vehicles_saved", "co2_kg_saved"),
        )

    @extend_schema_field(SeatSerializer(many=True))
    def get_seats(self, round: Round) -> list[dict[str, Any]]:
        return [
            {
                "carrier": str(seat),
                "takes_part": not seat.sits_out,
                "is_ready": seat.is_ready(round.phase),
            }
            for seat in sorted(round.seats.all(), key=str)
        ]


class StopSerializer(Serializer):
    town = serializers.CharField()
    latitude = serializers.FloatField()
    longitude = serializers.FloatField()
    time_zone = serializers.CharField()
    opens = serializers.DateTimeField(allow_null=True)
    closes = serializers.DateTimeField(allow_null=True)
    minutes = amount()
    opening_hours = serializers.CharField(allow_blank=True)
    windows = serializers.CharField(allow_blank=True)
    visit = serializers.CharField(
        allow_blank=True, help_text="Stops with one mark spend their minutes once if made together."
    )


class LotSerializer(Serializer):
    pickup = StopSerializer()
    delivery = StopSerializer()
    weight_kg = amount(3, allow_null=True)
    volume_m3 = amount(3, allow_null=True)
    pallets = amount(3, allow_null=True)
    skills = serializers.ListField(child=serializers.CharField())
    loading_metres = amount(3, allow_null=True)


class CandidateSerializer(Serializer):
    reference = serializers.CharField()
    lot = LotSerializer()


class PoolEntrySerializer(Serializer):
    number = serializers.IntegerField()
    guide_price = serializers.FloatField(allow_null=True, help_text="Rounded off.")
    own_reference = serializers.CharField(allow_null=True)
    is_open = serializers.BooleanField(help_text="To your bids.")
    lot = LotSerializer()


class ChoiceSerializer(Serializer):
    mode = serializers.ChoiceField(Mode.choices, required=False)
    references = BoundedList(child=serializers.CharField(), required=False)
    vehicles = BoundedDict(child=serializers.IntegerField(min_value=0), required=False)
    remote_vehicles = counts(required=False, max_length=100, help_text="How many of each type.")
    margin_percent = serializers.FloatField(
        min_value=0, max_value=MAX_MARGIN_PERCENT, required=False
    )
    transfer_price = amount(min_value=0, max_value=MAX_PRICE, required=False)


class OfferSerializer(Serializer):
    mode = serializers.ChoiceField(Mode.choices)
    margin_percent = serializers.FloatField()
    transfer_price = amount(allow_null=True, help_text="Null while it is being worked out.")
    cost_alone = amount(allow_null=True, help_text="Of the `references`, as Groupage works it out.")
    has_late_bids = serializers.BooleanField(help_text="Automatic ones, which were not counted.")
    vehicle_counts = counts()
    references = serializers.SerializerMethodField()
    held_back = serializers.SerializerMethodField()

    def get_references(self, offer: OwnOffer) -> list[str]:
        return [row.reference for row in offer.workload.requests]

    def get_held_back(self, offer: OwnOffer) -> dict[str, str]:
        return {entry.reference: entry.reason for entry in offer.held_back}


class BidSerializer(Serializer):
    lots = BoundedList(child=serializers.IntegerField())
    vehicle = serializers.IntegerField(allow_null=True, help_text="Its place in the offer, from 1.")
    price = serializers.FloatField(required=False, help_text="Default: your own cost.")
    vehicles = serializers.IntegerField(default=1)

    def to_representation(self, bid: Bid) -> dict[str, Any]:
        return {
            "lots": sorted(index + 1 for index in bid.requests),
            "vehicle": None if bid.vehicle_type is None else bid.vehicle_type + 1,
            "price": bid.price,
            "vehicles": bid.vehicles,
        }


class BidsSerializer(Serializer):
    bids = BoundedList(child=BidSerializer(), min_length=1, max_length=MAX_BIDS_A_CALL)


class BatchSerializer(Serializer):
    id = serializers.UUIDField()
    source = serializers.ChoiceField(OwnBids.Source.choices)  # type: ignore[assignment]
    bids = BidSerializer(many=True)


class ReadySerializer(Serializer):
    phase = serializers.ChoiceField(Phase.choices, help_text="The phase that you are done with.")
    km_saved = serializers.FloatField(min_value=-(10**7), max_value=10**7, required=False)
    vehicles_saved = serializers.IntegerField(min_value=-(10**6), max_value=10**6, required=False)


class PlacedSerializer(RoundSerializer):
    warnings = serializers.ListField(child=serializers.CharField(), help_text="Of bids below cost.")

    class Meta(RoundSerializer.Meta):
        fields = (*RoundSerializer.Meta.fields, "warnings")  # type: ignore[assignment]


class PaymentSerializer(Serializer):
    partner = serializers.CharField()
    amount = amount(help_text="To you. Below zero, you pay.")


class StatementSerializer(serializers.ModelSerializer[Statement]):
    won = BidSerializer(many=True)
    cost_alone = amount(allow_null=True, help_text="Of what you offered, by your own rates.")
    real_gain = amount(help_text="By your own costs, whatever you have stated.")
    payments = serializers.SerializerMethodField(help_text="Once the round has settled.")

    class Meta:
        model = Statement
        fields = (
            *("transfer_price", "won_price", "gain", "net_payment", "own_cost", "won", "run_id"),
            *("cost_alone", "real_gain", "payments"),
        )

    @extend_schema_field(PaymentSerializer(many=True))
    def get_payments(self, statement: Statement) -> Any:
        return PaymentSerializer(payments.of_round(statement.round), many=True).data

"""That the ledger equals the accepted plans, worked out from the plans themselves."""

from collections import defaultdict
from decimal import Decimal

from exchange.models import Statement
from planning.accounts.models import Charge, Haul
from planning.consolidation.models import Sailing
from planning.dispatch.models import Call, Order, Tour
from planning.fleet.models import Booking
from planning.network.models import Account, Leg, Request, RequestEvent
from planning.runs.models import Run

IN_HAND = ("planned", "under_way")


def total(charges):
    return Decimal(sum(charge.cents for charge in charges)) / 100


def equals_the_accepted_plans():
    charges, requests = list(Charge.standing()), Request.objects.in_bulk()
    by_source, by_request = defaultdict(list), defaultdict(list)
    for charge in charges:
        by_source[charge.source].append(charge)
        by_request[charge.request_id].append(charge)
    routes_add_up(by_source, by_request, requests)
    tours_add_up(by_source)
    what_is_bought_is_posted(charges)
    for sailing in Sailing.objects.all():
        assert total(by_source[sailing.pk]) == sailing.trip_cost + sailing.truck_cost, sailing
    for statement in Statement.objects.filter(round__phase="settled"):
        own = by_source[statement.round_id]
        income = total(charge for charge in own if charge.kind == "income")
        assert income - (total(own) - income) == statement.net_payment
    accounts_are_the_sums(charges, by_request, requests)


def routes_add_up(by_source, by_request, requests):
    for haul in Haul.objects.all():
        assert total(by_source[haul.pk]) * 100 == haul.cents, haul
    by_reference = {request.reference: request for request in requests.values()}
    for run in Run.objects.filter(pk__in=Booking.objects.values("commitment")):
        booked = set(Booking.objects.filter(commitment=run.pk).values_list("number", "start"))
        for route in (r for r in run.typed_result.routes if (r.number, r.departure) in booked):
            named = (by_reference[reference] for reference in route.references)
            for request in (r for r in named if r.commitment == run.pk and r.status in IN_HAND):
                [own] = (c for c in by_request[request.pk] if c.kind == "route" and not c.is_spent)
                assert total(by_source[own.source]) == route.cost, request


def tours_add_up(by_source):
    """For vehicles that cost by the km, and by the day."""
    for tour in Tour.objects.filter(pk__in=Call.objects.values("tour")).select_related("vehicle"):
        calls, vehicle = list(tour.calls), tour.vehicle
        for call in calls:
            posted = {charge.request_id: charge.name for charge in by_source[call.route_id]}
            assert posted.get(call.request_id) == str(tour), f"{call} is not posted"
        hauls = list(Haul.objects.filter(pk__in=[call.route_id for call in calls]))
        if len(hauls) == 1 and not hauls[0].past and not tour.is_stale and tour.km_home:
            km = Decimal(sum(call.km for call in calls) + tour.km_home)
            cost = (vehicle.fixed_cost or 0) + vehicle.cost_per_km * km
            assert abs(total(by_source[hauls[0].pk]) - cost) <= Decimal("0.01"), tour


def what_is_bought_is_posted(charges):
    runs = set(Run.objects.values_list("pk", flat=True))  # The oldest plans made no orders.

    def posted(kind):
        own = (c for c in charges if c.kind == kind and not c.is_spent and c.source not in runs)
        return {(c.source, c.request_id): total([c]) for c in own}

    fares = {(leg.movement_id, leg.request_id): leg.fare for leg in Leg.objects.all()}
    assert posted("departure") == fares
    orders = Order.objects.filter(is_cancelled=False)
    assert posted("subcontract") == {(o.pk, o.request_id): o.price for o in orders}


def accounts_are_the_sums(charges, by_request, requests):
    accounts = {account.request_id: account for account in Account.objects.all()}
    for pk, request in requests.items():
        own = [c for c in charges if c.order_id == pk] if request.is_split else by_request[pk]
        costs = [charge for charge in own if charge.kind != "income"]
        cost = accounts[pk].cost if pk in accounts else None
        if request.status in ("open", "cancelled", "offered") and not request.is_split:
            lasting = (c.is_spent or c.kind == "departure" for c in costs)
            assert all(lasting), f"{request} is {request.status}, and has {costs}"
        if cost is not None:
            assert cost == total(costs) and request.status not in ("open", "offered"), request
        elif request.status in (*IN_HAND, "subcontracted"):
            has_lost_its_way = request.is_split or request.setback or "failed" in _story(request)
            assert has_lost_its_way or None in (c.cents for c in costs), _story(request)


def _story(request):
    events = RequestEvent.objects.filter(request=request).values_list("kind", flat=True)
    return f"{request} has no cost after {', '.join(events)}, by {request.fulfilment}"

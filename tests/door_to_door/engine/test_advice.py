from dataclasses import replace

import pytest

from planning.door_to_door.advice import NoAdvice, Way
from planning.door_to_door.engine import advising
from planning.door_to_door.engine.network import Network
from planning.door_to_door.queries import Policy, Query
from tests.solvers.door_to_door.worlds import HOUR, Carrier, Rule, Trip

from .support import (
    PAPER_QUERY,
    at,
    departure,
    figures,
    network_of,
    network_of_world,
    paper_network,
    places_of,
)

QUERY = Query("A", "C", at(6), at(12))


def described(option):
    return [
        (leg.move.name, round(leg.miss_probability, 9), leg.fallback and leg.fallback.name)
        for leg in option.legs
    ]


def test_an_itinerary_has_the_fallback_for_each_connection_that_can_be_missed():
    advice = advising.advise(paper_network(Policy(late_cost=500)), PAPER_QUERY)
    assert described(advice.options[advice.chosen]) == [
        ("T12-2", 0, None),
        ("T24-2", 0.02, "T23-3"),
        ("T45-2", 0.04, "T45-3"),
        ("T57-1", 0, None),
    ]


def test_lateness_and_cancellation_both_count_as_missing_and_the_likelier_names_the_fallback():
    trips = [
        Trip(0, 1, 0, HOUR, 10, delays=((0, 0.8), (9 * HOUR, 0.2)), cancelled=0.1),
        Trip(1, 2, 2 * HOUR, 3 * HOUR, 10, cancelled=0.5),
        Trip(1, 2, 4 * HOUR, 5 * HOUR, 20),
    ]
    network = network_of_world(Carrier(trips, [0] * 3, [Rule()] * 3, 500.0))
    [option] = advising.advise(network, Query("0", "2", at(0), at(9))).options
    assert described(option) == [("S0", 0.1, "Recovery service"), ("S1", 0.6, "S2")]
    assert option.legs[0].fallback.way == Way.RECOVERY


def test_weight_sets_price_and_co2_and_rules_out_small_departures():
    network = network_of(
        departure("van", "AC", 6, 8, capacity_kg=499),
        departure("truck", "AC", 7, 9, cost=30, cost_per_kg="0.1", co2_kg_per_tonne=8),
        departure("just fits", "AC", 8, 9, cost=90, capacity_kg=500),
    )
    options, _ = advising.options(network, replace(QUERY, weight_kg=500))
    assert [(o.move.name, o.move.price, o.move.co2_kg) for o in options] == [
        ("truck", 80, 4),
        ("just fits", 90, 0),
    ]


@pytest.mark.parametrize(("minutes", "on_time"), [(60, 1), (61, 0)])
def test_handling_delays_a_connection_but_neither_pickup_nor_delivery(minutes, on_time):
    places = places_of("ABC", handling_minutes=dict.fromkeys("ABC", minutes))
    dated = [departure("1", "AB", 6, 7), departure("2", "BC", 8, 12), departure("3", "BC", 9, 13)]
    [option], _ = advising.options(Network(places, dated, None, Policy(1)), QUERY)
    assert option.move.on_time_probability == on_time


def test_a_departure_to_a_dead_end_is_listed_but_neither_chosen_nor_on_the_front():
    network = network_of(departure("astray", "AD", 6, 7), departure("direct", "AC", 7, 8))
    advice = advising.advise(network, QUERY)
    assert [leg.move.way for leg in advice.options[0].legs] == [Way.DEPARTURE, Way.RECOVERY]
    assert ([option.is_pareto for option in advice.options], advice.chosen) == ([False, True], 1)


def test_a_cheaper_departure_after_the_deadline_is_no_option():
    dated = departure("today", "AC", 12, 13, cost=90), departure("later", "AC", 13, 14, cost=1)
    options, chosen = advising.options(network_of(*dated), QUERY)
    assert ([option.move.name for option in options], chosen) == (["today"], 0)


def test_each_promise_is_the_advice_for_its_deadline():
    network = paper_network(Policy(late_cost=500))
    promises = advising.advise(network, PAPER_QUERY).promises
    assert [promise.deadline for promise in promises] == [at(hour) for hour in range(11, 24)]
    for promise in promises:
        options, chosen = advising.options(network, replace(PAPER_QUERY, due=promise.deadline))
        assert (promise.expected_cost, promise.on_time_probability) == figures(options[chosen])


WINDOW = "between 2027-01-11 06:00 UTC and 2027-01-11 12:00 UTC"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"origin": None}, "Say where the freight is picked up."),
        ({"origin": "X"}, "There is no location “X”."),
        ({"destination": "Y"}, "There is no location “Y”."),
        ({"destination": "A"}, "A is both the origin and the destination."),
        (
            {"due": at(5)},
            "The deadline, 2027-01-11 05:00 UTC, is before the pickup, 2027-01-11 06:00 UTC.",
        ),
        ({"origin": "D"}, f"No departure leaves D {WINDOW}."),
        ({"destination": "D"}, f"There is no route from A to D that starts {WINDOW}."),
        (
            {"destination": None},
            f"There is no route from A to the destination that starts {WINDOW}.",
        ),
        ({"weight_kg": 1200.5}, "No route from A to C has the capacity for 1,200.5 kg."),
    ],
)
def test_a_query_with_no_answer_names_the_cause(change, message):
    network = network_of(
        departure("1", "AB", 6, 7),
        departure("2", "BC", 8, 9, capacity_kg=1000),
        departure("too late", "DC", 13, 14),
    )
    with pytest.raises(NoAdvice) as raised:
        advising.advise(network, replace(QUERY, **change))
    assert str(raised.value) == message


def test_the_local_strategy_may_see_no_way_where_the_planner_does():
    network = network_of(
        departure("out", "AB", 6, 7),
        departure("back", "BA", 8, 9),
        departure("on", "AC", 13, 14),
    )
    assert advising.advise(network, QUERY).options[0].legs[-1].move.name == "on"
    with pytest.raises(NoAdvice, match="local strategy sees no departure"):
        advising.options(network, QUERY, local=True)

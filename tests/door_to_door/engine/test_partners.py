"""Carriers that share only profiles decide as one planner with all their data would."""

import random
from dataclasses import replace
from itertools import pairwise, permutations

import pytest

from planning.door_to_door.advice import Way
from planning.door_to_door.engine import advising
from planning.door_to_door.queries import PartnerProfile, Policy, ProfilePoint, Query
from tests.solvers.door_to_door.reference import HOURS_LATE, Central
from tests.solvers.door_to_door.worlds import HOUR, random_carrier

from .support import at, departure, figures, network_of, network_of_world


def settle(networks, query, hand_overs):
    """Repeats all steps until no profile changes. Returns the profiles that each carrier gets."""
    received, before = [[] for _ in networks], None
    while received != before:
        before = received
        made = [
            advising.profiles(network, query, profiles, {place for _, place, _ in hand_overs})
            for network, profiles in zip(networks, before, strict=True)
        ]
        received = [[] for _ in networks]
        for giver, place, taker in hand_overs:
            received[giver].append(PartnerProfile(str(taker), place, made[taker][place]))
    return received


@pytest.mark.parametrize("seed", range(25))
def test_the_fixed_point_equals_the_central_computation(seed):
    chance = random.Random(seed)
    carriers = [random_carrier(chance, trips=20) for _ in range(3)]
    hand_overs = [
        (giver, place, taker)
        for giver, taker in permutations(range(3), 2)
        for place in chance.sample(range(4), 2)
    ]
    central = Central(carriers, 10 * HOUR, hand_overs)
    networks = [network_of_world(carrier) for carrier in carriers]
    query = Query(None, "4", at(0), at(10), weight_kg=1000)
    received = settle(networks, query, [(g, str(place), t) for g, place, t in hand_overs])

    assert any(partner.profile for profiles in received for partner in profiles)
    for partner in (partner for profiles in received for partner in profiles):
        assert all(one[1:] != other[1:] for one, other in pairwise(partner.profile))
        for hour in range(13):
            point = next((point[1:] for point in partner.profile if point.until >= at(hour)), None)
            offer = central.offer(int(partner.partner), int(partner.place), hour * HOUR)
            assert point == (None if offer is None else pytest.approx(offer[:HOURS_LATE]))

    for holder, network in enumerate(networks):
        if any(trip.departs <= 10 * HOUR for trip in central.useful(holder, 0, 0)):
            options, _ = advising.options(network, replace(query, origin="0"), received[holder])
            for option in (option for option in options if option.move.way == Way.DEPARTURE):
                trip = carriers[holder].trips[int(option.move.name.removeprefix("S"))]
                assert figures(option) == pytest.approx(central.taking(holder, trip)[:2])


def test_freight_returns_to_the_carrier_that_held_it_first():
    trucker = network_of(
        departure("to the airport", "AB", 6, 7, cost=10),
        departure("last mile", "CD", 12, 13, late=15, on_time_probability="0.8", cost=20),
    )
    airline = network_of(departure("flight", "BC", 8, 11, cost=300))
    query = Query("A", "D", at(6), at(14))
    received = settle([trucker, airline], query, [(0, "B", 1), (1, "C", 0)])
    [option] = advising.advise(trucker, query, received[0]).options
    assert figures(option) == pytest.approx((330, 0.8))
    assert [(leg.move.way, leg.move.origin, leg.move.price) for leg in option.legs] == [
        (Way.DEPARTURE, "A", 10),
        (Way.PARTNER, "B", 320),
    ]


def offering(partner, place, *points):
    profile = tuple(ProfilePoint(at(hour), price, on_time, 0) for hour, price, on_time in points)
    return PartnerProfile(partner, place, profile)


def test_a_profile_never_just_passes_on_a_partners_offer():
    partner = offering("P", "A", (9, 1, 1))
    query = Query(None, None, at(0), at(12))
    assert advising.profiles(network_of(), query, [partner], ["A", "X"]) == {"A": (), "X": ()}


def test_each_partner_at_the_origin_is_one_option_at_the_figures_for_the_pickup():
    partners = [
        offering("P", "A", (5, 1, 1), (7, 50, 0.9), (9, 1, 1)),
        offering("Q", "A", (8, 60, 1)),
    ]
    advice = advising.advise(network_of(), Query("A", None, at(6), at(12)), partners)
    assert [(o.move.name, o.move.departure, *figures(o)) for o in advice.options] == [
        ("P", at(7), 50, 0.9),
        ("Q", at(8), 60, 1),
    ]
    assert advice.chosen == 1


def test_a_tie_does_not_depend_on_who_answered_first():
    partners = [offering(name, "A", (8, 60, 1)) for name in "PQ"]
    network, query = network_of(), Query("A", None, at(6), at(12))
    assert advising.advise(network, query, partners) == advising.advise(
        network, query, partners[::-1]
    )


@pytest.mark.parametrize(("per_hour", "name"), [(4, "P"), (5, "own")])
def test_a_partners_late_share_counts_as_a_day_late(per_hour, name):
    """10% of 24 hours is worth the 10 saved at up to 4.17 an hour."""
    network = network_of(departure("own", "AB", 6, 7, cost=60), policy=Policy(0, per_hour))
    partners = [offering("P", "A", (8, 50, 0.9))]
    options, chosen = advising.options(network, Query("A", "B", at(6), at(12)), partners)
    assert options[chosen].move.name == name


def test_with_partners_the_promise_curve_claims_nothing_for_earlier_deadlines():
    network, query = network_of(), Query("A", None, at(6), at(12))
    partners = [offering("P", "A", (8, 50, 0.9))]
    first, *later = advising.advise(network, query, partners).promises
    assert first == advising.promise(network, query, partners)
    assert (first.deadline, first.is_understated) == (at(12), False)
    assert {promise.is_understated for promise in later} == {True}
    assert advising.promise(network, query, []) is None

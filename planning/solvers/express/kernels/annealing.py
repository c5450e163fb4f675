"""Annealing by ejection: a shipment takes a route, and those in its way find others.

No movement is overloaded between moves.
"""

import math
from typing import NamedTuple

from planning.solvers.compiled.chance import Random, below, uniform
from planning.solvers.compiled.compiling import entry_point, inlined, kernel

from ..problem import MAX_LEGS, NONE, Integers
from .costing import fits
from .seating import MOST_CHANGES, Menu, Seating, has_room, is_overloaded, switch, take_back

# Each one ejected needs a second change to find another route, and refilling needs the rest.
MOST_EJECTING_CHANGES = MOST_CHANGES // 3
CHAIN_CHANCE = 0.5
LONGEST_CHAIN = 2
FOCUS_CHANCE = 0.3
LONGEST_WALK = 3


class Climate(NamedTuple):
    temperature: float
    # Counting tolls in part rewards leaving dear room free, until a shipment can make use of it.
    toll_weight: float
    losers: Integers  # Shipments, each as often as it is far from its cheapest route.


@inlined
def any_rider(menu: Menu, seating: Seating, movement: int, random: Random) -> int:
    seat = menu.first_bidder[movement] + below(random, seating.rider_count[movement])
    return seating.riders[seat] // MAX_LEGS


@inlined
def promising_choice(first: int, end: int, random: Random) -> int:
    return first + int((end - first) * uniform(random) ** 2)


@inlined
def choice_near(menu: Menu, seating: Seating, shipment: int, random: Random) -> int:
    """One of its own, or of a shipment in its way, or of one in that one's way, and so on."""
    number = promising_choice(menu.first[shipment], menu.first[shipment + 1], random)
    for _ in range(below(random, LONGEST_WALK + 1)):
        choice = menu.choices[number]
        movement = choice.route[below(random, choice.legs)]
        if not choice.legs or not seating.rider_count[movement]:
            break
        rider = any_rider(menu, seating, movement, random)
        number = promising_choice(menu.first[rider], menu.first[rider + 1], random)
    return number


@kernel
def force(menu: Menu, seating: Seating, number: int, changes: int, random: Random) -> int:
    """Makes the choice, and ejects others to their fallbacks. Gives up if they are too many.

    Returns the new count of changes, which is 0 once all have been taken back.
    """
    choice = menu.choices[number]
    changes = switch(menu, seating, number, changes)
    for movement in choice.route[: choice.legs]:
        while is_overloaded(seating, movement):
            if changes >= MOST_EJECTING_CHANGES:
                take_back(menu, seating, changes)
                return 0
            rider = any_rider(menu, seating, movement, random)
            if rider != choice.shipment:
                changes = switch(menu, seating, menu.fallback[rider], changes)
    return changes


@inlined
def reseat_ejected(menu: Menu, seating: Seating, changes: int, random: Random) -> int:
    """Each takes its first choice with room, or now and then forces its way onto a better one."""
    done, chain = 1, 0
    while done < changes:
        shipment, before = seating.changes[done].shipment, seating.changes[done].before
        done += 1
        if seating.chosen[shipment] != menu.fallback[shipment] or before == menu.fallback[shipment]:
            continue
        number = first = menu.first[shipment]
        while not has_room(menu, seating, number):
            number += 1
        if number > first and chain < LONGEST_CHAIN and uniform(random) < CHAIN_CHANCE:
            wanted = promising_choice(first, number, random)
            if wanted != before:
                changes, chain = force(menu, seating, wanted, changes, random), chain + 1
                continue
        if number != menu.fallback[shipment]:
            changes = switch(menu, seating, number, changes)
    return changes


@inlined
def best_bidder(menu: Menu, seating: Seating, movement: int, entrant: int) -> int:
    """The choice through `movement` that has room and saves most, or NONE."""
    best, most_saved = NONE, 0.0
    for entry in range(menu.first_bidder[movement], menu.first_bidder[movement + 1]):
        bidder = menu.bidders[entry]
        saved = seating.paid[bidder.shipment] - bidder.cost
        if (
            saved > most_saved
            and bidder.shipment != entrant
            and fits(menu.size, bidder.shipment, seating.room, movement)
            and has_room(menu, seating, bidder.choice)
        ):
            best, most_saved = bidder.choice, saved
    return best


@inlined
def refill(menu: Menu, seating: Seating, changes: int) -> int:
    """Offers the room that the changes have freed to all but the shipment that began them."""
    done, entrant = 0, seating.changes[0].shipment
    while done < changes:
        left = menu.choices[seating.changes[done].before]
        done += 1
        for movement in left.route[: left.legs]:
            while changes < MOST_CHANGES:
                number = best_bidder(menu, seating, movement, entrant)
                if number == NONE:
                    break
                changes = switch(menu, seating, number, changes)
    return changes


@inlined
def rise(menu: Menu, seating: Seating, changes: int, toll_weight: float) -> float:
    total = 0.0
    for change in seating.changes[:changes]:
        before, after = menu.choices[change.before], menu.choices[change.after]
        total += after.cost - before.cost + toll_weight * (after.toll - before.toll)
    return total


@entry_point
def anneal(menu: Menu, seating: Seating, climate: Climate, moves: int, random: Random) -> None:
    for _ in range(moves):
        if uniform(random) < FOCUS_CHANCE:
            loser = climate.losers[below(random, len(climate.losers))]
            number = choice_near(menu, seating, loser, random)
        else:
            number = menu.draws[below(random, len(menu.draws))]
        if seating.chosen[menu.choices[number].shipment] == number:
            continue
        changes = force(menu, seating, number, 0, random)
        changes = refill(menu, seating, reseat_ejected(menu, seating, changes, random))
        allowance = -climate.temperature * math.log(1 - uniform(random))
        if rise(menu, seating, changes, climate.toll_weight) > allowance:
            take_back(menu, seating, changes)

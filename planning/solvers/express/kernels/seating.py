"""A plan as one choice for each shipment, with changes that can be taken back.

Only movements whose room is contested appear in a choice's route. Every shipment has a fallback
that needs none of them, so there is always somewhere to put it.
"""

from typing import NamedTuple

import numpy as np

from planning.solvers.compiled.compiling import entry_point, inlined
from planning.solvers.compiled.records import Records, record

from ..problem import MAX_LEGS, VOLUME, WEIGHT, Floats, Integers
from .costing import fits

CHOICE = np.dtype(
    [
        ("cost", float),
        ("toll", float),
        ("shipment", np.int32),
        ("legs", np.int32),
        ("route", np.int32, MAX_LEGS),
    ],
    align=True,
)
# A choice as it is listed under a movement, with what decides quickly against it.
BIDDER = record(cost=float, choice=np.int32, shipment=np.int32)
CHANGE = record(shipment=int, before=int, after=int)
MOST_CHANGES = 96


class Menu(NamedTuple):
    choices: Records  # A shipment's are together, the most promising first.
    first: Integers  # By shipment: where its choices begin.
    fallback: Integers
    size: Floats
    bidders: Records  # The choices that use a movement are together.
    first_bidder: Integers  # By movement.
    draws: Integers  # Choices to try, each as often as it deserves.


class Seating(NamedTuple):
    chosen: Integers  # By shipment.
    paid: Floats  # By shipment: what its choice costs.
    room: Floats
    # A movement's riders are listed from its `Menu.first_bidder` on, as shipment × MAX_LEGS + leg.
    riders: Integers
    rider_count: Integers
    seat: Integers  # By rider: its place in that list.
    changes: Records  # Since the last plan that was kept.


@inlined
def has_room(menu: Menu, seating: Seating, number: int) -> bool:
    """For the choice, once its shipment has given up the room that it holds."""
    choice = menu.choices[number]
    held = menu.choices[seating.chosen[choice.shipment]]
    for leg in range(choice.legs):
        if not fits(menu.size, choice.shipment, seating.room, choice.route[leg]):
            is_aboard = False
            for held_leg in range(held.legs):
                is_aboard |= held.route[held_leg] == choice.route[leg]
            if not is_aboard:
                return False
    return True


@inlined
def is_overloaded(seating: Seating, movement: int) -> bool:
    return seating.room[movement, WEIGHT] < 0 or seating.room[movement, VOLUME] < 0


@inlined
def alight(menu: Menu, seating: Seating, shipment: int) -> None:
    choice = menu.choices[seating.chosen[shipment]]
    for leg in range(choice.legs):
        movement, seat = choice.route[leg], seating.seat[shipment * MAX_LEGS + leg]
        seating.room[movement, WEIGHT] += menu.size[shipment, WEIGHT]
        seating.room[movement, VOLUME] += menu.size[shipment, VOLUME]
        seating.rider_count[movement] -= 1
        last = seating.riders[menu.first_bidder[movement] + seating.rider_count[movement]]
        seating.riders[seat], seating.seat[last] = last, seat


@inlined
def board(menu: Menu, seating: Seating, number: int) -> None:
    choice = menu.choices[number]
    shipment = choice.shipment
    seating.chosen[shipment], seating.paid[shipment] = number, choice.cost
    for leg in range(choice.legs):
        movement, rider = choice.route[leg], shipment * MAX_LEGS + leg
        seating.room[movement, WEIGHT] -= menu.size[shipment, WEIGHT]
        seating.room[movement, VOLUME] -= menu.size[shipment, VOLUME]
        seat = menu.first_bidder[movement] + seating.rider_count[movement]
        seating.riders[seat], seating.seat[rider] = rider, seat
        seating.rider_count[movement] += 1


@inlined
def switch(menu: Menu, seating: Seating, number: int, changes: int) -> int:
    """Makes the choice, room or no room. Returns the new count of changes."""
    shipment = menu.choices[number].shipment
    change = seating.changes[changes]
    change.shipment, change.before, change.after = shipment, seating.chosen[shipment], number
    alight(menu, seating, shipment)
    board(menu, seating, number)
    return changes + 1


@inlined
def take_back(menu: Menu, seating: Seating, changes: int) -> None:
    for number in range(changes - 1, -1, -1):
        alight(menu, seating, seating.changes[number].shipment)
        board(menu, seating, seating.changes[number].before)


@entry_point
def board_all(menu: Menu, seating: Seating) -> None:
    for number in seating.chosen:
        board(menu, seating, number)

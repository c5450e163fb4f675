"""Express and door to door on one carrier's timetable, and an airline that goes on from it."""

from planning.door_to_door import acceptance, agreements, milestones
from planning.door_to_door.models import Shipment
from planning.door_to_door.preferences import set_preference
from planning.door_to_door.services import options_for
from planning.express import disruptions, rolling
from planning.express.models import Movement
from planning.network.models import Location, Service
from planning.runs.models import Run
from planning.runs.services import withdraw
from planning.tables.export import to_csv
from tests.door_to_door.support import HEADER, POSITIONS, agree, settle
from tests.express.support import planned_batch
from tests.support import load, member

from .support import accepted, add, at, finished, report, withdrawn

# Name, from, to, the two hours, cost, and the chance of being on time or else the late hour.
TRUCKS = (
    ("T1", "WORKS", "AIR", 6, 8, 100, 0.8, 9),
    ("T2", "WORKS", "AIR", 11, 13, 60, None, None),
    ("T3", "WORKS", "AIR", 14, 16, 60, None, None),
    ("N1", "AIR", "SHOP", 13.5, 15, 200, None, None),
    ("N2", "AIR", "SHOP", 17, 19, 100, None, None),
    ("N3", "AIR", "SHOP", 20, 22, 100, None, None),
)
FLIGHTS = (("F1", "AIR", "FAR", 13, 17, 700, 0.9, 19),)


def play(clock):
    clock.move_to(at(4))
    who, airline = member("Example Lines", "lines"), member("Example Air", "air")
    with airline.scope:
        _stock(["AIR", "FAR"], FLIGHTS)
    with who.scope:
        _stock(POSITIONS, TRUCKS)
    agree(who, "AIR", airline, "AIR")
    with who.scope:
        agreements.propose(Location.objects.get(code="SHOP"), who.user)
        set_preference(who.user, late_cost=5000)
        _book_express(who)
        _ship_door_to_door(who, clock)
        clock.move_to(at(11.5))
        return _leave_pending(who)


def _stock(codes, services):
    sites = [(code, POSITIONS[code], 9, "UTC") for code in codes]
    load(Location, to_csv([("code", "latitude", "longitude", "time_zone"), *sites]))
    rows = [
        (name, start, end, at(leaves), at(arrives), cost, chance, late and at(late), 500)
        for name, start, end, leaves, arrives, cost, chance, late in services
    ]
    load(Service, to_csv([(*HEADER, "capacity_kg"), *rows]))


def _book_express(who):
    add("E-delivered", "WORKS", "AIR", 5, 9, 40)
    add("E-stranded", "WORKS", "SHOP", 5, 15.5, 70)
    add("E-delayed", "AIR", "SHOP", 16, 20, 30)
    add("E-planned", "WORKS", "AIR", 13, 17, 90)
    add("E-cancelled", "WORKS", "AIR", 13, 17, 10)
    withdrawn(planned_batch(who, at(24)), who)
    accepted(planned_batch(who, at(24)), who)
    report("E-cancelled", "cancelled")


def _options(who, request):
    run = options_for(request, who.user)
    settle()
    return finished(run)


def _book(who, run, name):
    names = [option.move.name for option in run.typed_result.advice.options]
    acceptance.book_option(run, names.index(name), who.user)
    return run


def _shipment(reference):
    return Shipment.with_places().get(request__reference=reference)


def _record(who, reference, *events):
    for event in events:
        milestones.record(_shipment(reference), event, who.user)
        settle()


def _ship_door_to_door(who, clock):
    for name, destination, ready, service in (
        ("delivered", "AIR", 5, "T1"),
        ("waiting", "SHOP", 5, "T1"),
        ("handed-over", "FAR", 5, "T1"),
        ("moving", "SHOP", 10, "T2"),
        ("booked", "AIR", 13, "T3"),  # As is E-planned.
        ("cancelled", "AIR", 13, "T3"),
    ):
        request = add(f"D-{name}", "WORKS", destination, ready, 23, 90)
        _book(who, _options(who, request), service)
    report("D-cancelled", "cancelled")

    for hour, events in ((6, ("picked_up", "departed")), (8, ("arrived",))):
        clock.move_to(at(hour))
        for name in ("delivered", "waiting", "handed-over"):
            _record(who, f"D-{name}", *events)
    clock.move_to(at(8.5))
    report("E-delivered", "delivered")
    _record(who, "D-delivered", "delivered")
    _book(who, Run.objects.get(pk=_shipment("D-handed-over").run_id), "Example Air")
    _record(who, "D-handed-over", "departed")
    clock.move_to(at(11))
    _record(who, "D-moving", "departed")


def _leave_pending(who):
    disruptions.disrupt(Movement.objects.get(service="N2"), who.user, delay_minutes=30)
    repair = disruptions.disrupt(Movement.objects.get(service="N1"), who.user, cancelled=True)
    pending = {"express repair": finished(repair)}
    add("E-pending", "AIR", "SHOP", 19.5, 23, 20)
    pending["express"] = planned_batch(who, at(24))
    rolling.switch_on(who.user)

    request = add("D-pending", "WORKS", "AIR", 13, 23, 20)
    withdraw(_book(who, _options(who, request), "T3"), who.user)
    pending["door to door"] = _options(who, request)
    pending["door to door, onward"] = Run.objects.get(pk=_shipment("D-waiting").run_id)
    return pending

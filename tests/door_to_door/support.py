"""A trucker from its works to an airport and on to a shop, and an airline beyond that airport."""

from datetime import UTC, datetime, time, timedelta

from planning.door_to_door import acceptance, agreements, milestones, services, tasks
from planning.door_to_door.models import Shipment, Step
from planning.network.models import Location, Request, Service
from planning.runs.models import Run
from planning.tables.export import to_csv
from tests.support import DAY, load, work

POSITIONS = {"WORKS": 50, "AIR": 51, "FAR": 55, "SHOP": 56}
HEADER = (
    "service",
    "origin",
    "destination",
    "departure",
    "arrival",
    "cost",
    "on_time_probability",
    "late_arrival",
)


def at(hours):
    return datetime.combine(DAY, time.min, UTC) + timedelta(hours=hours)


def stock(codes, services, mark=""):
    """A service is name, from, to, its two hours and cost, and maybe a chance and a late hour."""
    sites = [(code + mark, POSITIONS[code], 9, "UTC") for code in codes]
    load(Location, to_csv([("code", "latitude", "longitude", "time_zone"), *sites]))
    rows = [
        (
            name + mark,
            start + mark,
            end + mark,
            at(leaves),
            at(arrives),
            cost,
            *risk[:1],
            *map(at, risk[1:]),
        )
        for name, start, end, leaves, arrives, cost, *risk in services
    ]
    load(Service, to_csv([HEADER, *rows]))


ALL_THE_WAY = (
    ("T1", "WORKS", "AIR", 6, 8, 100, 0.8, 11),
    ("T2", "WORKS", "AIR", 9, 11, 60),
    ("N1", "AIR", "SHOP", 9, 15, 200),
    ("N2", "AIR", "SHOP", 12, 19, 100),
)


def stock_trucker(services=ALL_THE_WAY):
    stock(POSITIONS, services)
    columns = ("reference", "origin", "destination", "ready", "due", "weight_kg", "customer")
    load(Request, to_csv([columns, ("X", "WORKS", "SHOP", at(6), at(18), 100, "ClientYY")]))


def place_id(who, code):
    with who.scope:
        return Location.objects.get(code=code).pk


def agree(first, first_code, second, second_code):
    with first.scope:
        secret = agreements.propose(Location.objects.get(code=first_code), first.user)
    with second.scope:
        agreements.agree(secret, Location.objects.get(code=second_code), second.user)


def work_steps():
    while step := Step.objects.filter(state="waiting").first():
        tasks.take_step(step.pk)


def settle():
    """Two passes, since a run that finds no way in time starts another."""
    for _ in range(2):
        work_steps()
        work()


def ask(who, late_cost=None):
    with who.scope:
        run = services.options_for(Request.objects.get(reference="X"), who.user, late_cost)
        settle()
        return Run.objects.get(pk=run.pk)


def figures(run):
    moves = [option.move for option in run.typed_result.advice.options]
    return {m.name: (round(m.expected_cost, 6), round(m.on_time_probability, 6)) for m in moves}


def book(who, run, name=None):
    advice = run.typed_result.advice
    index = [option.move.name for option in advice.options].index(name) if name else advice.chosen
    with who.scope:
        return acceptance.book_option(run, index, who.user)


def shipment(who):
    with who.scope:
        return Shipment.with_places().get()


def latest_run(who):
    with who.scope:
        return Run.objects.get(pk=shipment(who).run_id)


def record(who, event, hours):
    with who.scope:
        milestones.record(shipment(who), event, who.user, at(hours))
    settle()
    return shipment(who)

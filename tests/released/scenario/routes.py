"""A haulier with a row in each kind of record, and routes planned in every way."""

from planning.carriers.services import create_token, invite
from planning.network.models import (
    Distance,
    Location,
    PastLeg,
    PastLoad,
    Subcontractor,
    Trip,
    Vehicle,
)
from planning.records.kinds import KINDS
from planning.routes.by_hand.services import Move, make_move
from planning.routes.services import start_planning
from planning.runs import services as runs
from planning.tables.export import to_csv
from planning.uploads import services as uploads
from tests.routes.vroom.support import solved
from tests.support import load, member

from .support import accepted, add, at, day, finished, report, withdrawn

LOCATIONS = """code,name,latitude,longitude,time_zone
DEPOT,Bremen,53.08,8.80,Europe/Berlin
HH,Hamburg,53.55,9.99,Europe/Berlin
OS,Osnabrück,52.28,8.05,Europe/Berlin"""
VEHICLES = """name,count,start,end,shift_start,shift_end,capacity_kg,cost_per_km,fixed_cost
Truck,2,DEPOT,DEPOT,05:00,22:00,1000,1.15,40"""


def play(clock):
    clock.move_to(at(-8))
    who = member("Example Haulage", "haulage")
    member("Example Haulage", "haulage-viewer", "viewer")
    with who.scope:
        create_token(who.membership, "Office")
        invite("newcomer@example.org", "dispatcher", who.user)
        load(Location, LOCATIONS)
        load(Vehicle, VEHICLES)
        for model in (Distance, Subcontractor, Trip, PastLeg, PastLoad):
            load(model, to_csv([model.table.header, *model.table.examples]))
        solved(who)
        _upload(who)
        _today(who, clock)
        return _days_to_come(who)


def _plan(who, later):
    return start_planning(who.user, day(later), seconds=600, iterations=300)


def _upload(who):
    kind = next(kind for kind in KINDS if kind.model is Location)
    content = b"Yard,latitude,longitude,time_zone\nH,52.37,9.73,Europe/Berlin"
    upload = uploads.keep(kind, "sites.csv", content, who.user, {"column.Yard": "code"})
    assert uploads.process(upload, who.user, imports=True).is_imported
    # Only a large file gets a run by itself, and that would swell the backup.
    upload = uploads.keep(kind, "more.csv", content.replace(b"H,52", b"H2,51"), who.user, {})
    task = uploads.Task(upload.pk, imports=False)
    upload.run = runs.start(uploads.PLANNER.key, f"Preview of {upload}", task, 0, who.user)
    upload.save()
    finished(upload.run)


def _today(who, clock):
    for name in ("planned", "under-way", "delivered", "cancelled"):
        add(f"R-{name}", "DEPOT", "HH", 6, 18, customer="Müller Beispiel", revenue="210.50")
    add("R-subcontracted", "DEPOT", "OS", 6, 18, 5000, subcontract_price="480.25")
    add("R-sub-delivered", "DEPOT", "OS", 6, 18, 5000, subcontract_price=470)
    add("R-unserved", "DEPOT", "OS", 6, 18, 5000)
    accepted(finished(_plan(who, 0)), who)
    clock.move_to(at(7))
    report("R-cancelled", "cancelled")
    report("R-under-way", "under_way")
    report("R-delivered", "under_way")
    clock.move_to(at(10))
    report("R-delivered", "delivered")
    report("R-sub-delivered", "delivered")


def _days_to_come(who):
    add("R-by-hand", "DEPOT", "OS", 30, 42)
    moved = make_move(finished(_plan(who, 1)), Move("R-by-hand", "Truck #2", pin=True), who.user)
    accepted(moved, who)

    add("R-pending", "HH", "OS", 54, 66)
    move = Move("R-pending", "Truck #2")
    first = withdrawn(finished(_plan(who, 2)), who)
    withdrawn(make_move(first, move, who.user), who)
    pending = {"routes": finished(_plan(who, 2)), "by hand": make_move(first, move, who.user)}
    runs.stop(_plan(who, 2))
    return pending

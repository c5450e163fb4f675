"""A courier on a straight road: the places are an hour's drive apart, and a stop takes no time."""

from datetime import UTC, datetime, time, timedelta

from django.utils import timezone

from planning.dispatch import stop_reports, upkeep, watching
from planning.dispatch.day import Day
from planning.dispatch.models import Board
from planning.network.models import Location, Request, Vehicle
from planning.runs.services import accept
from tests.support import DAY, NEXT_DAY, load, work

LOCATIONS = "code,latitude,longitude,time_zone\n" + "\n".join(
    f"{code},0,{0.4496 * step},UTC" for step, code in enumerate("DABC")
)
VEHICLES = """name,count,start,end,shift_start,shift_end,capacity_kg,cost_per_km
Van,2,D,D,06:00,22:00,1000,1"""


def at(hour, minute=0):
    return datetime.combine(DAY, time(0), UTC) + timedelta(hours=hour, minutes=minute)


def stock(vehicles=VEHICLES):
    load(Location, LOCATIONS)
    load(Vehicle, vehicles)


def add(reference, origin, destination, ready=6, due=20, weight_kg=100, **more):
    cells = {"reference": reference, "origin": origin, "destination": destination}
    cells |= {"ready": at(ready).isoformat(), "due": at(due).isoformat(), "weight_kg": weight_kg}
    cells |= more
    load(Request, ",".join(cells) + "\n" + ",".join(map(str, cells.values())))
    return Request.objects.get(reference=reference)


def add_for_tomorrow(reference, origin, destination, ready=8, due=20, **more):
    return add(reference, origin, destination, 24 + ready, 24 + due, **more)


def send(who, path="amendments", status=201, **body):
    """About tomorrow, through the API."""
    reply = who.api().post(f"/api/v1/{path}/", {"day": NEXT_DAY} | body, format="json")
    assert reply.status_code == status, reply.text
    return reply.json()


def proposal():
    """What the board shows once the workers have caught up."""
    watching.look()
    work()
    watching.look()
    return watching.pending(Board.current())


def settle():
    if run := proposal():
        accept(run, None)
    return run


def day():
    return Day(Board.current(), timezone.now())


def tours(date=None):
    """The stops to go: a capital letter is a pickup."""
    return {
        unit.name: " ".join(
            (str.upper if s.call.is_pickup else str.lower)(s.call.request.reference)
            for s in unit.to_do
        )
        for unit in (upkeep.day_as_it_stands(date) if date else day()).units
        if unit.to_do
    }


def done(reference, action="pickup", **options):
    return stop_reports.record_at_stop(reference, action, "completed", **options)


def status(reference):
    return Request.objects.get(reference=reference).status

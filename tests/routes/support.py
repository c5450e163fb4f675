"""Vehicles and orders for the fixture `firm`, in a week that begins on MONDAY."""

from datetime import UTC, datetime, time, timedelta

from planning.network.models import Request, Vehicle
from planning.routes.services import start_planning
from planning.runs.models import Run
from tests.support import DAY, load, work

MONDAY = DAY - timedelta(days=DAY.weekday())
HEADER = "name,start,end,shift_start,shift_end,capacity_kg,fixed_cost,cost_per_km,driving_rules"
VAN, TRUCK = "Van,P0,P0,06:00,18:00,1000,50,1,", "Truck,P0,P0,,,1000,50,1,eu"
DAY_TRUCK = "Truck,P0,P0,06:00,19:00,1000,50,1,eu"


def on(day, hour=0):
    return datetime.combine(MONDAY, time(0), UTC) + timedelta(days=day, hours=hour)


def fleet(*rows, more=""):
    load(Vehicle, "\n".join([HEADER + more, *rows]))


def order(reference, hours, ready=None, due=None, **more):
    ready, due = (at and at.isoformat() for at in (ready, due))
    way = {"origin": "P0", "destination": f"P{hours}", "ready": ready, "due": due}
    cells = {"reference": reference, "weight_kg": 1000, **way, **more}
    load(Request, ",".join(cells) + "\n" + ",".join(str(v or "") for v in cells.values()))


def planned(firm, first=0, last=None, **options):
    until = None if last is None else on(last).date()
    run = start_planning(firm.user, on(first).date(), iterations=600, until=until, **options)
    work()
    return Run.objects.get(pk=run.pk)

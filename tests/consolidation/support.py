"""A small corridor, and containers for it."""

from datetime import timedelta

from planning.consolidation import corridors, load_lists, policies
from planning.consolidation.inputs import Training
from planning.consolidation.models import Corridor, Sailing
from planning.consolidation.serializers import CorridorSerializer, as_draft
from planning.network.models import Location, Request
from planning.runs import services as runs
from planning.runs.models import Run
from planning.solvers.consolidation.problem import Method
from tests.support import DAY, load, work

NAME = "Heron barge"
MONDAY = DAY + timedelta(days=7 - DAY.weekday())
PLACES = """code,name,latitude,longitude,time_zone
INL,Inland port,52.25,6.77,Europe/Amsterdam
TA,Alder quay,51.9,4.5,Europe/Amsterdam
TB,<b>Birch</b> quay,51.9,4.3,Europe/Amsterdam
TC,Cedar quay,51.95,4.05,Europe/Amsterdam"""
CORRIDOR = {
    "name": NAME,
    "origin": "INL",
    "capacity": 3,
    "transit_hours": 12,
    "terminals": [
        {"location": "TA", "truck_price": 500, "km": 0, "share": 0.3},
        {"location": "TB", "truck_price": 600, "km": 10, "share": 0.7},
    ],
    "trip_model": {"fixed": 50, "per_stop": 200, "per_km": 30},
    "arrivals": {
        "freights_per_day": {"1": 0.6, "2": 0.4},
        "release_days": {"0": 1},
        "window_days": {"0": 0.2, "1": 0.3, "2": 0.5},
    },
}


def corridor(**changes):
    load(Location, PLACES)
    serializer = CorridorSerializer(data=CORRIDOR | changes)
    serializer.is_valid(raise_exception=True)
    stored = Corridor.objects.filter(name=NAME).first() or Corridor()
    return corridors.save(stored, as_draft(serializer.validated_data), None)


def book(**containers):
    """Each has its terminal, and the days from MONDAY on which it may leave first and last."""
    rows = [
        f"{reference},INL,{terminal},{MONDAY + timedelta(first)} 08:00,"
        f"{MONDAY + timedelta(last + 1)} 07:00,=1+1"
        for reference, (terminal, first, last) in containers.items()
    ]
    load(Request, "\n".join(["reference,origin,destination,ready,due,customer", *rows]))


def finished(run):
    work()
    return Run.objects.get(pk=run.pk)


def trained(corridor, method=Method.EXACT, **options):
    return finished(policies.start_training(Training(corridor.terms(), method, **options), None))


def in_force(corridor, *how, **options):
    run = trained(corridor, *how, **options)
    runs.accept(run, None)
    return run


def listed(corridor, days=0):
    return finished(load_lists.start(corridor, None, MONDAY + timedelta(days)))


def ways(run):
    return {entry.reference: entry.way for entry in run.typed_result.entries}


def objects():
    arrivals = {"freights_per_day": {"1": 1}, "release_days": {"0": 1}, "window_days": {"0": 1}}
    barge = corridor(arrivals=arrivals)
    book(BOX=("TA", 0, 0))
    found = {"corridor": barge.pk, "policy": trained(barge).pk, "load list": listed(barge).pk}
    runs.accept(listed(barge), None)
    return found | {"sailing": Sailing.objects.get().pk}

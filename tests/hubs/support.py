"""Two depots 500 km apart, with a van or two at each, and a trunk each way at 21:00 UTC."""

from planning.hubs import repairs, scanning, services
from planning.network.models import Hub, Location, Movement, Request, Service, Vehicle
from planning.runs.services import accept
from planning.tables.export import to_csv
from tests.door_to_door.support import at
from tests.lifecycle.support import finished, named
from tests.support import DAY, load

TABLES = {
    "locations": """code,name,latitude,longitude,time_zone
WEST,West depot,50,0,UTC
EAST,East depot,50,7,UTC
MILL,Mill,50.2,0,UTC
FARM,Farm,50.3,0,UTC
SHOP,Shop,50.2,7,UTC
INN,Inn,49.8,7,UTC
""",
    "vehicles": """name,count,start,end,shift_start,shift_end,capacity_kg,fixed_cost,cost_per_km
West van,2,WEST,WEST,06:00,18:00,1000,50,1
East van,2,EAST,EAST,06:00,18:00,1000,50,1
""",
    "timetable": """service,origin,destination,departure,arrival,weekdays,capacity_kg,cost
T1,WEST,EAST,21:00,03:00,daily,1000,10
T2,EAST,WEST,21:00,03:00,daily,1000,10
""",
    "hubs": "location,transfer_minutes\nWEST,60\nEAST,60\n",
}


def stock():
    for model in (Location, Vehicle, Service, Hub):
        load(model, TABLES[model.table.name])


def order(reference, origin="MILL", destination="SHOP", due=36, **more):
    cells = {"reference": reference, "origin": origin, "destination": destination, "ready": at(14)}
    cells |= {"due": at(due), "weight_kg": 100} | more
    load(Request, to_csv([list(cells), list(cells.values())]))
    return named(reference)


def proposed(who, **options):
    return finished(services.start_planning(who.user, DAY, seconds=60, iterations=400, **options))


def accepted(who):
    accept(run := proposed(who), who.user)
    return run


def repair():
    return finished(repairs.pending())


def trunk(service="T1", leaves=21):
    return Movement.with_loads().get(service=service, scheduled=at(leaves))


def hub(code):
    return Hub.with_places().get(identity=code)


def scan(code, reference, way="in", onto=""):
    return scanning.scan(hub(code), reference, way, str(onto)).message


def setbacks(reference):
    return [leg.setback for leg in named(reference).legs]


def statuses(reference):
    whole = named(reference)
    return [each.status for each in (whole, *whole.legs)]

"""Two carriers that have a little of everything, and are partners in the exchange and at a hub."""

from datetime import UTC, datetime, time, timedelta

from planning.carriers.models import Carrier
from planning.consolidation import corridors
from planning.consolidation.models import Corridor
from planning.consolidation.serializers import CorridorSerializer, as_draft
from planning.network.models import Location, Service, Vehicle
from tests.consolidation.support import CORRIDOR, MONDAY
from tests.door_to_door.support import agree
from tests.exchange.support import partners
from tests.support import load, member

START = datetime.combine(MONDAY, time(5), UTC)
END = START + timedelta(days=7)
TOWNS = ("D", "A", "B", "C")
PLACES = """code,latitude,longitude,time_zone,handling_minutes
D,50,8.0,UTC,5
A,50,8.3,UTC,5
B,50.2,8.3,UTC,5
C,50.2,8.0,Europe/Berlin,5
WORKS,52,9,UTC,0
HUB,53,9,Europe/Berlin,30
SHOP,54,9,UTC,0
FAR,56,9,UTC,0
INL,52.25,6.77,Europe/Amsterdam,0
TA,51.9,4.5,Europe/Amsterdam,0
TB,51.9,4.3,Europe/Amsterdam,0"""
VEHICLES = """name,count,start,end,shift_start,shift_end,capacity_kg,cost_per_km
Van,2,{0},{0},06:00,21:00,300,1"""
TIMETABLE = "service,origin,destination,departure,arrival,weekdays,capacity_kg,capacity_m3,cost\n"
TRUNK = """T1,WORKS,HUB,07:00,10:00,daily,200,3,50
T2,WORKS,HUB,12:00,15:00,daily,150,3,40
N1,HUB,SHOP,11:00,13:00,daily,200,3,50
N2,HUB,SHOP,17:00,19:00,daily,150,3,40"""
ONWARD = """F1,HUB,FAR,12:00,15:00,daily,200,3,70
F2,HUB,FAR,18:00,21:00,daily,200,3,60"""


def build():
    west, east = member("Western Example", "west"), member("Eastern Example", "east")
    Carrier.objects.update(time_zone="UTC")
    for who, depot, services in ((west, "D", TRUNK), (east, "B", ONWARD)):
        who.carrier.refresh_from_db()
        with who.scope:
            load(Location, PLACES)
            load(Vehicle, VEHICLES.format(depot))
            load(Service, TIMETABLE + services)
    with west.scope:
        barge = CorridorSerializer(data=CORRIDOR)
        barge.is_valid(raise_exception=True)
        corridors.save(Corridor(), as_draft(barge.validated_data), None)
    agree(west, "HUB", east, "HUB")
    partners(west, east)
    return west, east

from .basics import Fulfilment, Location, Request, Status, Subcontractor, Vehicle
from .legs import Distance
from .record import Record, amount
from .schedules import InstantOrClock, PastLeg, PastLoad, Scheduled, Service, Trip
from .uploads import Habit, Upload

__all__ = [
    "Distance",
    "Fulfilment",
    "Habit",
    "InstantOrClock",
    "Location",
    "PastLeg",
    "PastLoad",
    "Record",
    "Request",
    "Scheduled",
    "Service",
    "Status",
    "Subcontractor",
    "Trip",
    "Upload",
    "Vehicle",
    "amount",
]

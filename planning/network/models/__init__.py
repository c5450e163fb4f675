from .basics import Fulfilment, Location, Request, Status, Subcontractor, Vehicle
from .legs import Distance
from .record import Record, Upload, amount
from .schedules import InstantOrClock, PastLeg, PastLoad, Scheduled, Service, Trip

__all__ = [
    "Distance",
    "Fulfilment",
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
